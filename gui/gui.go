// Package gui is Beam Studio's window.
package gui

import (
	"errors"
	"os"
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"beamstudio/assets"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/hush"
	"beamstudio/gui/internal/mailbox"
	"beamstudio/gui/internal/native"
	"beamstudio/gui/internal/window"
)

func init() { hush.End() }

// Run opens the window on the design at path, and returns when it is closed. In place of a path it takes the name
// of a built-in example, or nothing for the usual one.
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
	box := mailbox.New(fyne.Do)
	config := document.Config{Post: box.Post}
	if dir, err := os.UserConfigDir(); err == nil {
		config.RecoveryDir = filepath.Join(dir, "beamstudio", "recovery")
	}
	application := app.NewWithID(about.ID)
	studio := window.New(application, config)
	studio.UseFileDialog(native.Desktop())
	box.OnPanic = studio.Trouble
	defer func() { // also on a signal or a panic
		box.Close()
		err = errors.Join(err, studio.Suspend())
	}()
	application.Lifecycle().SetOnStarted(func() {
		studio.Fit(screen)
		studio.Start(path)
	})
	studio.Window().ShowAndRun()
	return nil
}
