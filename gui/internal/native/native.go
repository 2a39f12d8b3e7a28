// Package native asks for files with the desktop's own dialog, which only returns paths and touches no file.
package native

import (
	"context"
	"fmt"
	"os"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver"
)

// Request is what a dialog is to ask.
type Request struct {
	Title        string
	Parent       string // the Handle of the window that asks
	Folder, Name string
	Extensions   []string // with their dots, the preferred one first; nil lists every file
	Saving, Many bool
}

// Dialog asks for files, and waits for the answer: no paths if the user cancels. It must not be called on the
// window's goroutine. An error means that the desktop could not ask.
type Dialog func(context.Context, Request) ([]string, error)

// Desktop returns the desktop's dialog. It is nil where there is none, or if the environment has
// BEAMSTUDIO_FILE_DIALOG=own.
func Desktop() Dialog {
	if os.Getenv("BEAMSTUDIO_FILE_DIALOG") == "own" {
		return nil
	}
	return desktopDialog()
}

// listed returns the extensions that a dialog lists at first: for saving, only that of the chosen format.
func (r Request) listed() []string {
	if r.Saving && len(r.Extensions) > 0 {
		return r.Extensions[:1]
	}
	return r.Extensions
}

// Handle returns the desktop's name for a window, over which it centres its dialog; empty if there is none.
func Handle(w fyne.Window) (handle string) {
	if window, ok := w.(driver.NativeWindow); ok {
		window.RunNative(func(platform any) {
			if x11, ok := platform.(driver.X11WindowContext); ok && x11.WindowHandle != 0 {
				handle = fmt.Sprintf("x11:%x", x11.WindowHandle)
			}
		})
	}
	return handle
}
