//go:build !nogui

package main

import "beamstudio/gui"

func openWindow(path string) error { return gui.Run(path) }
