package view

import (
	"context"

	"fyne.io/fyne/v2/driver/desktop"
	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/plotview"
	"beamstudio/plotting"
)

// solid is the view of the pattern in three dimensions.
type solid struct {
	*View
	kit        *Kit
	plot       *plotview.Plot
	conditions *conditionBar

	surface plotting.Solid
	eye     plotting.View
	// While the pattern is being sampled, any number of changes to it become one more sampling.
	sampling, stale bool
}

func newSolid(v *Patterns) *View {
	plot := plotview.New(v.kit)
	s := &solid{View: newView("3-D", plot), kit: v.kit, plot: plot, eye: plotting.DefaultView()}
	plot.Editor = s
	plot.CoarseInDrag = true
	s.conditions = newConditionBar(v, s.View)
	s.body = s.conditions.under(plot)
	s.draw = s.sample
	s.hint = form.Fixed("Drag to turn the pattern, and turn the wheel to zoom. Double-click to see it as at first.")
	s.offered = func() bool { return !v.kit.Design().Mask.Domain.IsCut() }
	s.exported = func(*plotview.Plot) *plotview.Plot {
		s.show(plotting.NewSolid(s.conditions.choose(s.kit.pattern()))) // the one on show may still be a draft's
		return plot
	}
	v.addCrossChoice(s.View)
	return s.View
}

// sample finds the present pattern's surface in the background.
func (s *solid) sample() {
	if !edit.Drawable(s.kit.Design().Mask) {
		s.plot.SetEmpty(undrawable)
		return
	}
	p := s.conditions.choose(s.kit.pattern())
	s.stale = s.sampling
	if s.sampling {
		return
	}
	s.sampling = true
	work := func(context.Context) (plotting.Solid, error) { return plotting.NewSolid(p), nil }
	desk.Derive(s.kit.Desk, new(desk.Latest), work, func(surface plotting.Solid, err error) {
		s.sampling = false
		if err != nil {
			s.kit.Trouble(err)
		} else {
			s.show(surface)
		}
		if s.stale {
			s.refresh()
		}
	})
}

func (s *solid) show(surface plotting.Solid) {
	s.surface = surface
	s.look(s.eye)
}

func (s *solid) look(from plotting.View) {
	s.eye = from
	s.surface.View = from
	s.plot.SetFigure(s.surface)
}

// Press implements plotview.Editor: a drag turns the surface.
func (s *solid) Press(_ plotting.Frame, press plotview.Press) *plotview.Drag {
	if press.Double {
		s.look(plotting.DefaultView())
		return nil // the plot then shows all
	}
	start := s.eye
	return &plotview.Drag{
		Move:   func(at r2.Vec, _ bool) { s.look(start.Turned(r2.Sub(at, press.At))) },
		Cancel: func() { s.look(start) },
	}
}

// Cursor implements plotview.Editor.
func (*solid) Cursor(plotting.Frame, r2.Vec) desktop.Cursor { return desktop.PointerCursor }

// Marks implements plotview.Editor.
func (*solid) Marks(plotting.Frame) []plotview.Mark { return nil }
