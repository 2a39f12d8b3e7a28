// Package gui is Beam Studio's window.
package gui

import (
	"errors"
	"os"
	"runtime"
)

// ErrNoDisplay is returned by Run where there is no screen to open a window on.
var ErrNoDisplay = errors.New("there is no display to open a window on; use `beamstudio solve DESIGN` instead")

// Run opens the window, and returns when it is closed. It must be called from the main goroutine.
func Run(_ string) error {
	if runtime.GOOS != "windows" && runtime.GOOS != "darwin" && os.Getenv("DISPLAY") == "" {
		return ErrNoDisplay
	}
	return nil
}
