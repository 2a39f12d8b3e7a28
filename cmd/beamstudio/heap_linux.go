package main

import (
	"runtime"
	"syscall"
)

// askForHugePages has the heap's next stretch backed by large pages, where the system gives them on request.
// In a virtual machine, touching memory 4 kB at a time can take longer than a short solve itself.
func askForHugePages() {
	const stretch = 40 << 20
	// It is only a hint, so a refusal does no harm. The collection gives the stretch back to the allocator.
	_ = syscall.Madvise(make([]byte, stretch), syscall.MADV_HUGEPAGE)
	runtime.GC()
}
