package dense

import (
	"os"
	"syscall"
	"unsafe"
)

// askForHugePages has a large stretch of memory backed by large pages, where the system gives them on request.
// Touching it 4 kB at a time can take longer than the arithmetic on it.
func askForHugePages(data []float64) {
	const least = 4 << 20 // bytes
	page := os.Getpagesize()
	if size := 8 * len(data); size >= least {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&data[0])), size)  //nolint:gosec // the same memory
		skip := int(-uintptr(unsafe.Pointer(&data[0])) % uintptr(page)) //nolint:gosec // only the address is read
		_ = syscall.Madvise(bytes[skip:], syscall.MADV_HUGEPAGE)        // it is only a hint, so a refusal does no harm
	}
}
