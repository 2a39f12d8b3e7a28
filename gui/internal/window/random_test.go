package window

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"beamstudio/core"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/modal"
)

var sessions = flag.Int("sessions", 4, "how many seeded sessions TestRandomUse plays")

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// fumble does one thing at random, of all that the window offers but for files and quitting.
func (u *user) fumble(random *rand.Rand) {
	switch plots := u.views.Current().Plots; {
	case u.sees("File name") || u.sees("Save your changes?"):
		modal.DismissAll(u.Canvas())
	case random.IntN(3) == 0 && len(plots) > 0 && !u.InDialog():
		u.Until("the plot is drawn", func() bool { return !u.drawing() })
		u.scribble(random)
	case random.IntN(4) == 0:
		item := oneOf(random, oneOf(random, u.Desk.Window.MainMenu().Items[1:6]...).Items...)
		if item.ChildMenu != nil {
			item = oneOf(random, item.ChildMenu.Items...)
		}
		if item.Action != nil && !item.Disabled {
			item.Action()
		}
	case random.IntN(5) == 0:
		u.key(oneOf(random, fyne.KeyEscape, fyne.KeyDelete, fyne.KeyReturn, "C", "F", "T", "M", "N", "B"))
	default:
		u.fiddle(random)
	}
	for top := u.Canvas().Overlays().Top(); top != nil && !u.InDialog(); top = u.Canvas().Overlays().Top() {
		u.Canvas().Overlays().Remove(top) // a menu that has dropped
	}
}

func (u *user) scribble(random *rand.Rand) {
	plot := u.views.Current().Plots[0]
	somewhere := func() fyne.PointEvent {
		return fyne.PointEvent{Position: fyne.NewPos(plot.Size().Width*random.Float32(), plot.Size().Height*random.Float32())}
	}
	if random.IntN(6) == 0 {
		plot.Scrolled(&fyne.ScrollEvent{PointEvent: somewhere(), Scrolled: fyne.NewDelta(0, oneOf[float32](random, -60, 60))})
	}
	plot.MouseMoved(&desktop.MouseEvent{PointEvent: somewhere()})
	plot.MouseDown(&desktop.MouseEvent{PointEvent: somewhere(), Button: desktop.MouseButtonPrimary})
	for range random.IntN(4) {
		plot.Dragged(&fyne.DragEvent{PointEvent: somewhere()})
	}
	plot.DragEnd()
}

func (u *user) fiddle(random *rand.Rand) {
	controls := slices.DeleteFunc(u.visible(), func(o fyne.CanvasObject) bool {
		_, focusable := o.(fyne.Focusable)
		return !focusable || words(o) == "Save"
	})
	switch c := oneOf(random, controls...).(type) {
	case *form.Field:
		u.Canvas().Focus(c)
		c.SetText(oneOf(random, "", "0", "1", "2", "7", "-20", "0,3", "-0.4", "95", "1e-9", "1e300", "x", "1-3", "10 -20; 30 -35"))
		if random.IntN(3) > 0 {
			u.key(fyne.KeyReturn)
		}
	case *form.Selector:
		c.SetSelected(oneOf(random, c.Options...))
	case fyne.Tappable:
		c.Tapped(&fyne.PointEvent{Position: fyne.NewPos(8, 12)})
	}
}

// Whatever is done, nothing panics, a result is that of the design on show, and undo leads back to the start.
func TestRandomUse(t *testing.T) {
	steps := 300
	if testing.Short() {
		steps = 40
	}
	for seed := range uint64(*sessions) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			u, random := newUser(t, document.Config{}), rand.New(rand.NewPCG(seed, 0))
			for step := range steps {
				u.fumble(random)
				u.Until("posted work is done", func() bool { return u.Pending() == 0 })
				o := u.Doc.Outcome()
				if u.Status.Warns() || o.Failure != nil && strings.Contains(o.Failure.Error(), "internal error") {
					t.Fatalf("step %d: %s; %v", step, u.Status.Text(), o.Failure)
				}
				if o.Result == nil || !o.Result.Status.Met() {
					continue
				}
				if checked, err := core.Check(t.Context(), u.Placed(), o.Result.Weights); err != nil || !checked.Status.Met() {
					t.Fatalf("step %d: weights on show as meeting the mask do not: %v\n%+v", step, err, u.Design())
				}
			}
			for undone := 0; u.Doc.UndoLabel() != ""; undone++ {
				if undone > 3*steps {
					t.Fatalf("undo is stuck at %q; in a dialog: %v; the focus is on %T", u.Doc.UndoLabel(), u.InDialog(), u.Canvas().Focused())
				}
				modal.DismissAll(u.Canvas()) // a command that was waiting for weights may open one at any step
				u.Undo()
			}
			if u.Doc.Modified() {
				t.Errorf("undoing everything leaves %+v", u.Design())
			}
		})
	}
}
