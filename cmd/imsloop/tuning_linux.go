package main

import (
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Where Linux gives huge pages only on request, Go makes none, and takes a page fault for each 4 KiB of its heap.
// A request holds only for memory that the runtime has already mapped, so both functions first make the heap grow.
// Should the kernel refuse, or the runtime lay its heap out otherwise, they change nothing but the speed.

// useHugePages suits a command that goes through a heap of this size again and again.
func useHugePages(heap int) {
	_ = unix.Madvise(make([]byte, heap), unix.MADV_HUGEPAGE)
	runtime.GC() // which gives the room back
}

// startOnHugePages suits a command that may be over before the first collection. The runtime maps whole chunks,
// so a block of just over one, which is never touched, leaves nearly two free behind it.
func startOnHugePages() {
	const chunk, page = 4 << 20, 8 << 10
	block := make([]byte, chunk+page)
	end := uintptr(unsafe.Pointer(unsafe.SliceData(block))) + chunk + page
	_, _, _ = unix.RawSyscall(unix.SYS_MADVISE, end, 2*chunk, unix.MADV_HUGEPAGE)
}
