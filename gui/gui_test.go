//go:build linux

package gui

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
	"beamstudio/core/mask"
)

const bareLine = `format = 1
[array]
kind = "linear"
count = 32
spacing = 0.5
[mask]
domain = "broadside"
[[mask.beam]]
at = 0
[goal]
kind = "norm"
`

// TestRealWindow drives the built program on a display of its own, with a real pointer and keyboard.
func TestRealWindow(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds the program and opens its window")
	}
	for _, tool := range []string{"Xvfb", "xdotool"} {
		if _, err := exec.LookPath(tool); err != nil && os.Getenv("CI") == "" {
			t.Skipf("%s is missing; `make test` installs it", tool)
		}
	}
	program := filepath.Join(t.TempDir(), "beamstudio")
	if out, err := exec.Command("go", "build", "-buildvcs=false", "-o", program, "../cmd/beamstudio").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}

	t.Run("a drawn ceiling holds for the exported weights", func(t *testing.T) {
		d := newDesktop(t, program)
		d.open("line.toml")
		drawn := d.drawCeiling()
		d.xdotool("key", "ctrl+e")
		table := filepath.Join(d.home, "line-weights.csv")
		d.until("the weights are exported", func() { d.xdotool("key", "Return") }, func() bool { return exists(table) })
		checkWeights(t, table, drawn.Mask)
	})

	t.Run("work is recovered after a kill", func(t *testing.T) {
		d := newDesktop(t, program)
		killed := d.open("line.toml")
		drawn := d.drawCeiling()
		end(killed)
		d.open()
		d.until("the work is recovered", func() { d.xdotool("key", "Return") }, func() bool { return d.titled("* line.toml") })
		d.until("it is saved", func() { d.xdotool("key", "ctrl+s") }, func() bool { return d.titled("line.toml") })
		saved, result, err := designfile.Load(filepath.Join(d.home, "line.toml"))
		if err != nil || fmt.Sprint(saved.Mask) != fmt.Sprint(drawn.Mask) {
			t.Errorf("saved %+v with %v: %v", saved, result, err)
		}
	})

	t.Run("no display and no OpenGL each get one line", func(t *testing.T) {
		const stale = "unopenable" // fails as a display that has gone does, without reaching for one
		for display, cause := range map[string]string{"": "no display", stale: "no display", startDisplay(t, "-extension", "GLX"): "no OpenGL"} {
			out, err := (&desktop{home: t.TempDir(), display: display}).command(program).CombinedOutput()
			exit, failed := errors.AsType[*exec.ExitError](err)
			if !failed || exit.ExitCode() != 1 || bytes.Count(out, []byte("\n")) != 1 ||
				!bytes.Contains(out, []byte(cause)) || !bytes.Contains(out, []byte("beamstudio solve")) {
				t.Errorf("with %s: %v, %q", cause, err, out)
			}
		}
	})
}

// checkWeights sums the pattern of an exported table itself, and holds it to a mask's ceilings.
func checkWeights(t *testing.T, table string, m mask.Mask) {
	t.Helper()
	text, err := os.ReadFile(table)
	if err != nil {
		t.Fatal(err)
	}
	var rows [][]string
	for line := range strings.Lines(string(text)) {
		if !strings.HasPrefix(line, "#") {
			rows = append(rows, strings.Split(strings.TrimSpace(line), ","))
		}
	}
	cell := func(row []string, name string) float64 {
		value, err := strconv.ParseFloat(row[slices.Index(rows[0], name)], 64)
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
	level := func(degrees float64) float64 {
		var field complex128
		for _, row := range rows[1:] {
			field += complex(cell(row, "real"), cell(row, "imaginary")) * cmplx.Rect(1, 2*math.Pi*cell(row, "x_wavelength")*math.Sin(degrees*math.Pi/180))
		}
		return 20 * math.Log10(cmplx.Abs(field))
	}
	if len(rows) != 33 || math.Abs(level(0)) > 1e-6 {
		t.Errorf("%d rows give a beam of %v dB", len(rows)-1, level(0))
	}
	for _, r := range m.Regions {
		peak, ceiling := math.Inf(-1), r.Upper[0].DB
		for angle := r.Shape.From; angle <= r.Shape.To; angle += 0.01 {
			peak = max(peak, level(angle))
		}
		// Equal weights reach −30 dB at best, so a ceiling under that is met only by solving for it.
		if ceiling > -32 || math.Abs(peak-ceiling) > 0.01 {
			t.Errorf("over %v…%v° the pattern reaches %v dB, under a ceiling of %v dB", r.Shape.From, r.Shape.To, peak, ceiling)
		}
	}
}

// desktop is a display, and a home folder that holds line.toml.
type desktop struct {
	t                              *testing.T
	program, home, display, window string
}

func newDesktop(t *testing.T, program string) *desktop {
	d := &desktop{t: t, program: program, home: t.TempDir(), display: startDisplay(t)}
	if err := os.WriteFile(filepath.Join(d.home, "line.toml"), []byte(bareLine), 0o600); err != nil {
		t.Fatal(err)
	}
	return d
}

func start(t *testing.T, cmd *exec.Cmd) {
	t.Helper()
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
}

func end(cmd *exec.Cmd) {
	_ = cmd.Process.Kill() // it may have ended already
	_ = cmd.Wait()
}

// startDisplay starts an X server on a free display, and returns its name once it is ready.
func startDisplay(t *testing.T, options ...string) string {
	t.Helper()
	server := exec.Command("Xvfb", append(options, "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp", "-noreset")...)
	ready, err := server.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	start(t, server)
	t.Cleanup(func() {
		_ = server.Process.Signal(syscall.SIGTERM) // so that it removes its socket
		_ = server.Wait()
	})
	number, err := bufio.NewReader(ready).ReadString('\n')
	if err != nil {
		t.Fatalf("Xvfb did not start: %v", err)
	}
	return ":" + strings.TrimSpace(number)
}

func (d *desktop) command(name string, arguments ...string) *exec.Cmd {
	cmd := exec.Command(name, arguments...)
	cmd.Dir = d.home
	cmd.Env = []string{"DISPLAY=" + d.display, "HOME=" + d.home, "PATH=" + os.Getenv("PATH"), "LANG=C.UTF-8", "FYNE_SCALE=1", "FYNE_DISABLE_DPI_DETECTION=1"}
	return cmd
}

// xdotool returns what the tool prints. A failure shows as a condition that never comes to hold.
func (d *desktop) xdotool(arguments ...string) string {
	out, _ := d.command("xdotool", arguments...).Output()
	return strings.TrimSpace(string(out))
}

// until waits for a condition. Input that comes before the window is ready for it is lost,
// so the action, which may be nil, is done again at ever longer intervals.
func (d *desktop) until(what string, act func(), holds func() bool) {
	d.t.Helper()
	began := time.Now()
	for next := time.Duration(0); !holds(); time.Sleep(50 * time.Millisecond) {
		waited := time.Since(began)
		if waited > 4*time.Minute {
			d.t.Fatalf("gave up waiting until %s; the title is %q", what, d.xdotool("getwindowname", d.window))
		}
		if act != nil && waited >= next {
			act()
			next = 2*time.Since(began) + 2*time.Second
		}
	}
}

func (d *desktop) titled(name string) bool {
	return strings.HasPrefix(d.xdotool("getwindowname", d.window), name)
}

func (d *desktop) open(arguments ...string) *exec.Cmd {
	d.t.Helper()
	cmd := d.command(d.program, arguments...)
	cmd.Stderr = os.Stderr
	start(d.t, cmd)
	d.t.Cleanup(func() { end(cmd) })
	d.until("the window opens", nil, func() bool {
		d.window = d.xdotool("search", "--all", "--onlyvisible", "--pid", strconv.Itoa(cmd.Process.Pid), "--name", "Beam Studio")
		return d.window != "" && (len(arguments) == 0 || d.titled(arguments[0]))
	})
	d.xdotool("mousemove", "--window", d.window, "700", "300") // with no window manager, the keys follow the pointer
	return cmd
}

// drawCeiling drags a ceiling from the sidelobes out past the plot's right edge, and waits for the solve.
// It returns the design as the window has autosaved it.
func (d *desktop) drawCeiling() (drawn *design.Design) {
	d.t.Helper()
	d.until("the drag changes the design", func() {
		gesture := []string{"key", "c"}
		for i, x := range []string{"800", "830", "900", "1025", "1026"} {
			gesture = append(gesture, "mousemove", "--window", d.window, x, "385", "sleep", "0.1")
			if i == 0 {
				gesture = append(gesture, "mousedown", "1")
			}
		}
		d.xdotool(append(gesture, "mouseup", "1")...)
	}, func() bool { return d.titled("* line.toml") })
	d.until("the whole drag is solved", nil, func() bool {
		copies, _ := filepath.Glob(filepath.Join(d.home, ".config", "beamstudio", "recovery", "[0-9]*.toml"))
		if len(copies) == 0 {
			return false
		}
		var result *designfile.Result
		drawn, result, _ = designfile.Load(copies[0])
		return result != nil && len(drawn.Mask.Regions) > 0 && drawn.Mask.Regions[0].Shape.To == 90
	})
	return drawn
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
