package main

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// useHugePages suits a command that goes through its heap again and again. Where Linux gives huge pages only on request,
// Go makes none. So the heap is grown here, untouched, the request is made, and the collector gets the room back.
func useHugePages(heap int) {
	_ = unix.Madvise(make([]byte, heap), unix.MADV_HUGEPAGE) // a kernel without them refuses
	runtime.GC()
}
