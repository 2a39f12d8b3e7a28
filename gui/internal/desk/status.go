package desk

import (
	"fmt"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/look"
)

// Status is the line at the foot of the window: a message, what lies under the pointer, and the time of the solve.
type Status struct {
	fyne.CanvasObject
	message, readOut, timing *look.Label
	headline                 *look.Label
	cells                    *fyne.Container
	warning                  bool
}

func newStatus() *Status {
	s := &Status{message: look.Muted(""), readOut: look.Text(""), timing: look.Muted("")}
	for _, label := range []*look.Label{s.message, s.readOut, s.timing} {
		label.Elastic = true
		label.Trailing = label != s.message
	}
	s.headline = look.Strong("")
	s.headline.Trailing = true
	s.headline.Hide()
	s.cells = look.Cells([]float32{0, 520, 110, 134}, s.message, s.readOut, s.timing, s.headline)
	s.CanvasObject = look.Inset(10, 3, look.Sized(1, 0, s.cells)) // it never widens the window
	s.readOut.Hide()
	return s
}

// Hint says what the pointer does, unless a warning is on show.
func (s *Status) Hint(text string) {
	if !s.warning {
		s.message.Inked(look.Faint).SetText(text)
	}
}

// Say tells what a command has done.
func (s *Status) Say(text string) {
	s.warning = false
	s.message.Inked(theme.ColorNameForeground).SetText(text)
}

// Warn tells of a failure, until the next Say.
func (s *Status) Warn(text string) {
	s.warning = true
	s.message.Inked(theme.ColorNameError).SetText(look.Capitalised(text))
}

// Text returns the message on show.
func (s *Status) Text() string { return s.message.Text }

// Warns reports whether the message is a warning.
func (s *Status) Warns() bool { return s.warning }

func (s *Status) showTiming(o document.Outcome) {
	switch {
	case o.Solving:
		s.timing.SetText("solving…")
	case o.Result == nil || o.Result.Elapsed == 0 || o.Lender != "":
		s.timing.SetText("")
	case o.Result.Elapsed < time.Second:
		s.timing.SetText(fmt.Sprintf("solved in %d ms", max(o.Result.Elapsed.Milliseconds(), 1)))
	default:
		s.timing.SetText(fmt.Sprintf("solved in %.1f s", o.Result.Elapsed.Seconds()))
	}
}

// point shows what lies under the pointer. The message has that room while there is nothing to show.
func (s *Status) point(text string) { s.fill(s.readOut, text) }

// Headline shows the verdict at the end of the line, or with no text nothing.
func (s *Status) Headline(text string, colour fyne.ThemeColorName) {
	if text != "" {
		s.headline.Inked(colour)
	}
	s.fill(s.headline, text)
}

// fill sets the text of a cell that takes no room while it is empty.
func (s *Status) fill(cell *look.Label, text string) {
	shown := cell.Visible()
	cell.Say(text)
	if cell.Visible() != shown {
		s.cells.Refresh()
	}
}
