//go:build nogui

package main

import "errors"

func openWindow(string) error {
	return errors.New("this build has no window; use `beamstudio solve DESIGN` instead")
}
