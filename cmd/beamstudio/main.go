// Beamstudio designs the weights of antenna arrays, in a window or on the command line.
package main

import (
	"context"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"

	"github.com/pbnjay/memory"
)

func main() {
	signal.Ignore(syscall.SIGPIPE) // a summary piped into head must not end the program before its files are written
	if installed := memory.TotalMemory(); installed > 0 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(installed / 4 * 3)) // or the heap may grow to twice what a large solve needs
	}
	// The ballast is never touched, so it costs no memory. It spares a short solve most of its collections.
	ballast := make([]byte, 24<<20)
	status := run(context.Background(), os.Args[1:], os.Stdout, os.Stderr)
	runtime.KeepAlive(ballast)
	os.Exit(status)
}

// interruptible returns a context that ends at the first Ctrl-C. A second one ends the program at once.
func interruptible(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}
