// Package gui is Beam Studio's window.
package gui

import (
	"errors"
	"os"
	"path/filepath"
	"sync/atomic"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"beamstudio/assets"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/hush"
	"beamstudio/gui/internal/window"
)

func init() { hush.End() }

// Run opens the window on the design at path or, with none, on an example, and returns when it is closed.
// It must be called from the main goroutine. Where no window can be opened, the error says why.
func Run(path string) (err error) {
	screen, err := probeScreen()
	if err != nil {
		return err
	}
	about := assets.App()
	app.SetMetadata(fyne.AppMetadata{
		ID: about.ID, Name: about.Name, Version: about.Version, Build: about.Build,
		Icon:       fyne.NewStaticResource("icon.png", assets.Icon),
		Migrations: map[string]bool{"fyneDo": true},
	})
	var ended atomic.Bool // after which the toolkit would run posted work on the caller's goroutine
	config := document.Config{Post: func(do func()) {
		if !ended.Load() {
			fyne.Do(do)
		}
	}}
	if dir, err := os.UserConfigDir(); err == nil {
		config.RecoveryDir = filepath.Join(dir, "beamstudio", "recovery")
	}
	application := app.NewWithID(about.ID)
	studio := window.New(application, config)
	defer func() { // also on a signal or a panic
		ended.Store(true)
		err = errors.Join(err, studio.Suspend())
	}()
	application.Lifecycle().SetOnStarted(func() {
		studio.Fit(screen)
		studio.Start(path)
	})
	studio.Window().ShowAndRun()
	return nil
}
