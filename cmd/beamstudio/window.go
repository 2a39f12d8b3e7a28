//go:build !nogui

package main

import (
	"os"

	"beamstudio/gui"
)

func openWindow(path string) error {
	// Under X11 this names the window's class, by which a dock finds the desktop entry and its icon.
	_ = os.Setenv("RESOURCE_NAME", "beamstudio") // fails only for a malformed name
	askForHugePages()
	return gui.Run(path)
}
