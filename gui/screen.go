package gui

import (
	"errors"
	"io"
	"log"
	"os"
	"runtime"

	"fyne.io/fyne/v2"
	"github.com/go-gl/glfw/v3.3/glfw"
)

const useSolve = "`beamstudio solve DESIGN` needs no window"

var (
	errNoDisplay = errors.New("there is no display to open a window on; " + useSolve)
	errNoOpenGL  = errors.New("this display has no OpenGL 2, which the window needs and remote desktops often lack; " +
		"install a software renderer (Mesa: libgl1-mesa-dri on Debian), or note that " + useSolve)
)

// probeScreen opens a hidden window, and returns the room that the screen has for one.
// Where that fails, the toolkit would panic or exit without a word that a user could act on.
func probeScreen() (room fyne.Size, err error) {
	if runtime.GOOS != "windows" && runtime.GOOS != "darwin" && os.Getenv("DISPLAY") == "" {
		return room, errNoDisplay
	}
	defer log.SetOutput(log.Writer())
	log.SetOutput(io.Discard)
	failure := errNoDisplay
	defer func() {
		if recover() != nil { // GLFW's binding only logs a failed start, and panics at the next call
			err = failure
		}
	}()
	if glfw.Init() != nil {
		return room, failure
	}
	// The connection stays open for the toolkit: an X server that loses its last client restarts, and refuses the next.
	defer glfw.DefaultWindowHints()
	glfw.WindowHint(glfw.Visible, glfw.False)
	failure = errNoOpenGL
	glfw.WindowHint(glfw.ContextVersionMajor, 2)
	probe, err := glfw.CreateWindow(16, 16, "", nil, nil)
	if err != nil || probe == nil {
		return room, failure
	}
	defer probe.Destroy()

	room = fyne.NewSize(1280, 720)
	if monitor := glfw.GetPrimaryMonitor(); monitor != nil {
		_, _, width, height := monitor.GetWorkarea()
		room = fyne.NewSize(float32(width), float32(height))
	}
	return room, nil
}
