package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"runtime"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"beamstudio/core"
)

// console is where a command speaks: results on standard output, and all else on standard error.
type console struct {
	out, err io.Writer
	columns  int // of the terminal on standard error, or 0 where it is not one
	started  time.Time
	bar      *progressbar.ProgressBar
	warnings []string // all that warn has said, for a command's JSON
}

func newConsole(out, err io.Writer) *console {
	c := &console{out: out, err: err, started: time.Now()}
	if file, ok := err.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		c.columns, _, _ = term.GetSize(int(file.Fd()))
	}
	return c
}

const (
	barSteps = 1000
	barDelay = 200 * time.Millisecond // quicker work shows no bar
)

// progress shows a bar, on a terminal only.
func (c *console) progress(stage string, fraction float64) {
	if c.columns < 40 || time.Since(c.started) < barDelay {
		return
	}
	if c.bar == nil {
		c.bar = progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(c.err), progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
			progressbar.OptionThrottle(50*time.Millisecond), progressbar.OptionShowDescriptionAtLineEnd(),
			progressbar.OptionUseANSICodes(runtime.GOOS != "windows"))
	}
	c.bar.Describe(fmt.Sprintf("%.*s", c.columns-32, stage))
	_ = c.bar.Set(min(max(int(fraction*barSteps), 0), barSteps-1)) // a bar that cannot be drawn is no failure of the work
}

// options reports a synthesis to the bar.
func (c *console) options() core.Options {
	if c.columns == 0 {
		return core.Options{}
	}
	return core.Options{Progress: func(p core.Progress) { c.progress(p.Stage, p.Fraction) }}
}

// counter reports a study to the bar.
func (c *console) counter(parts string) func(done, total int) {
	return func(done, total int) {
		c.progress(fmt.Sprintf("%d of %d %s", done, total, parts), float64(done)/float64(total))
	}
}

func (c *console) clearProgress() {
	if c.bar != nil {
		_ = c.bar.Clear()
		c.bar = nil
	}
}

// note writes a line to standard error.
func (c *console) note(format string, values ...any) {
	c.clearProgress()
	fmt.Fprintf(c.err, format+"\n", values...)
}

func (c *console) warn(warnings []string) {
	c.warnings = append(c.warnings, warnings...)
	for _, warning := range warnings {
		c.note("warning: %s", warning)
	}
}

func (c *console) warnf(format string, values ...any) {
	c.warn([]string{fmt.Sprintf(format, values...)})
}

// printJSON writes one object to standard output.
func (c *console) printJSON(object any) error {
	c.clearProgress()
	encoder := json.NewEncoder(c.out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(object)
}
