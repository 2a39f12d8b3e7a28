package view

import (
	"context"
	"errors"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/mask"
	"beamstudio/core/study"
	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/plotview"
	"beamstudio/gui/internal/readout"
	"beamstudio/gui/internal/sheet"
	"beamstudio/gui/internal/wording"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

// Review is the layout's review: the numbered layout or the grating-lobe diagram, and their figures.
type Review struct {
	*View
	kit       *Kit
	clearance float64 // 0 is half a wavelength
	grating   bool
	figures   *sheet.Figures
	rows      []report.Row
	work      desk.Latest
}

func newReview(k *Kit) *Review {
	const width = 210
	plot := plotview.New(k)
	r := &Review{View: newView("Review", plot), kit: k, figures: sheet.NewFigures(width)}
	plot.ReadOut = r.readOut
	r.draw = r.measure
	r.table = r.cells

	for _, option := range form.Offer(false, "Elements").With(true, "Grating lobes") {
		button := look.Flat(option.Label, nil, func() {
			r.grating = option.Value
			r.ResetZoom()
			r.refresh()
		})
		r.bar.Object(button, func() { look.Choose(button, r.grating == option.Value) })
	}
	clearance := form.Optional(func() float64 { return r.clearance }, r.setClearance)
	r.bar.Caption("Clearance")
	r.bar.Sized(104, clearance.Hint("half-wave").UnitOf(k.LengthUnit))

	side := look.Column(10, r.figures.Container,
		widget.NewButton("Export the layout…", k.Command(k.Export.OfferLayout)),
		widget.NewButton("Report as PDF…", k.Command(r.ExportReport)))
	r.body = besidePlot(plot, container.NewVScroll(look.Inset(8, 6, side)), width+16)
	return r
}

// ExportReport exports the design-review report, with the comparisons and the clearance that are on show.
func (r *Review) ExportReport() {
	comparisons := r.kit.Comparisons
	r.kit.Export.OfferReport(func() report.Review {
		return report.Review{Rivals: comparisons.ChosenRivals(), Spread: comparisons.Spread(), Clearance: r.clearance}
	})
}

func (r *Review) setClearance(clearance float64) error {
	if clearance < 0 {
		return errors.New("give a distance above 0")
	}
	r.clearance = clearance
	r.measure()
	return nil
}

func (r *Review) readOut(f plotting.Frame, at r2.Vec) string {
	if r.grating {
		return readout.UV(mask.Point(f.Data(at)))
	}
	return r.kit.readLayout(f, at)
}

func (r *Review) cells() [][]string {
	cells := [][]string{{"Figure", "Value"}}
	for _, row := range r.rows {
		cells = append(cells, []string{row.Label, row.Value})
	}
	return cells
}

// measure reviews the layout in the background. Without a current result, every element that is on counts as driven.
func (r *Review) measure() {
	d, clearance := r.kit.Placed(), r.clearance
	var weights []complex128
	if result := r.kit.Result(); result != nil {
		weights = result.Weights
	}
	review := func(context.Context) (*study.Layout, error) { return study.ReviewLayout(d, weights, clearance) }
	desk.Derive(r.kit.Desk, &r.work, review, func(reviewed *study.Layout, err error) {
		plot := r.Plots[0]
		switch {
		case err != nil:
			plot.SetEmpty(wording.Explain(err))
		case !r.grating:
			plot.SetFigure(r.kit.marked(report.LayoutFigure(reviewed, weights)))
		case reviewed.Grating == nil:
			plot.SetEmpty("Grating lobes are worked out for elements that lie in one plane, at a known wavelength.")
		default:
			plot.SetFigure(report.GratingFigure(reviewed.Grating))
		}
		r.rows = nil
		if err == nil {
			r.rows = report.LayoutRows(reviewed)
		}
		r.figures.Set(r.rows)
	})
}
