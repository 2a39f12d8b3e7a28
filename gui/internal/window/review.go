package window

import (
	"context"
	"errors"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/study"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/inspector"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/plotview"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

// reviewView is the layout's review: the numbered layout or the grating-lobe diagram, and their figures.
type reviewView struct {
	*view
	s         *Studio
	clearance float64 // 0 is half a wavelength
	grating   bool
	rows      *figureList
	shown     []report.Row
	work      latest
}

func newReviewView(s *Studio) *reviewView {
	const width = 210
	plot := plotview.New(s)
	r := &reviewView{view: newView("Review", plot), s: s, rows: newFigureList(width)}
	r.show = r.measure
	r.table = func() [][]string {
		cells := [][]string{{"Figure", "Value"}}
		for _, row := range r.shown {
			cells = append(cells, []string{row.Label, row.Value})
		}
		return cells
	}
	plot.ReadOut = func(f plotting.Frame, at r2.Vec) string {
		if data := f.Data(at); r.grating {
			return "u = " + signed(data.X, 3) + ", v = " + signed(data.Y, 3)
		}
		return s.readLayout(f, at)
	}
	for _, option := range form.Offer(false, "Elements").With(true, "Grating lobes") {
		button := look.Flat(option.Label, nil, func() {
			r.grating = option.Value
			plot.ResetZoom()
			s.views.show()
		})
		r.bar.Object(button, func() { look.Choose(button, r.grating == option.Value) })
	}
	r.bar.Caption("Clearance")
	r.bar.Sized(104, form.Optional(func() float64 { return r.clearance }, func(clearance float64) error {
		if clearance < 0 {
			return errors.New("give a distance above 0")
		}
		r.clearance = clearance
		r.measure()
		return nil
	}).Hint("half-wave").UnitOf(s.lengthUnit))
	side := look.Column(10, r.rows.Container,
		widget.NewButton("Export the layout…", s.command(s.exportLayout)), widget.NewButton("Report as PDF…", s.command(s.exportReport)))
	r.body = panel(plot, container.NewVScroll(look.Inset(8, 6, side)), width+16)
	return r
}

// measure reviews the layout in the background. Without a current result, every element that is on counts as driven.
func (r *reviewView) measure() {
	d, clearance := r.s.design(), r.clearance
	var weights []complex128
	if result := r.s.doc.Outcome().Result; result != nil {
		weights = result.Weights
	}
	derive(r.s, &r.work, func(context.Context) (*study.Layout, error) { return study.ReviewLayout(d, weights, clearance) },
		func(layout *study.Layout, err error) {
			plot := r.plots[0]
			switch r.shown = nil; {
			case err != nil:
				plot.SetEmpty(inspector.Explain(err))
			case !r.grating:
				plot.SetFigure(report.LayoutFigure(layout, weights))
			case layout.Grating == nil:
				plot.SetEmpty("Grating lobes are worked out for elements that lie in one plane, at a known wavelength.")
			default:
				plot.SetFigure(report.GratingFigure(layout.Grating))
			}
			if err == nil {
				r.shown = report.LayoutRows(layout)
			}
			r.rows.set(r.shown)
		})
}
