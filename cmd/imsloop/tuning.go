package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
	"time"
)

// leastHeap is the size that the heap may reach before it is collected. Most commands never get there,
// and the others make much garbage beside little that lives, so the usual pace would collect twice as often.
const leastHeap = 24 << 20

// extraHeap is how far beyond leastHeap the heap may get. It does so by one heapStep at each collection that follows
// the last within hurried, since to touch new memory costs a short or idle command more than to collect.
var extraHeap atomic.Uint64

const (
	heapStep = 8 << 20
	hurried  = 250 * time.Millisecond
)

// What a command that makes much garbage, and keeps little of it, may add to the heap.
const (
	extraForCalls   = 72 << 20
	extraForMutants = 136 << 20
)

func expectGarbage(extra int) {
	extraHeap.Store(uint64(extra))
	useHugePages(leastHeap + extra)
}

// paceCollector keeps the heap from being collected below leastHeap. The user's GOGC wins.
func paceCollector() {
	if os.Getenv("GOGC") == "" {
		paceUntilNextCollection(0, usualGlobals, 0)
	}
}

// usualGlobals stands in for their size until the first collection, since to ask would slow the start.
const usualGlobals = 6 << 20

func paceUntilNextCollection(live, globals, extra uint64) {
	debug.SetGCPercent(growthPercent(leastHeap+extra, live, globals))
	runtime.AddCleanup(new([32]byte), func(last time.Time) {
		if live > 0 && time.Since(last) < hurried {
			extra = min(extra+heapStep, extraHeap.Load())
		}
		sizes := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/globals:bytes"}}
		metrics.Read(sizes)
		paceUntilNextCollection(sizes[0].Value.Uint64(), sizes[1].Value.Uint64(), extra)
	}, time.Now())
}

// growthPercent is the GOGC that gives a heap of some size, or of twice the live heap if that is more.
// The runtime lets the heap grow by that share of the live heap and the globals, and to no less than that share of 4 MB.
func growthPercent(heap, live, globals uint64) int {
	return int(100 * (max(heap, 2*live) - live) / max(live+globals, 4<<20))
}

// useOneThread suits a command whose work is one event loop. With more, the runtime wakes another thread
// for every datagram, only for it to find nothing to do. The user's GOMAXPROCS wins.
func useOneThread() (restore func()) {
	if os.Getenv("GOMAXPROCS") != "" {
		return func() {}
	}
	runtime.GOMAXPROCS(1)
	return runtime.SetDefaultGOMAXPROCS
}
