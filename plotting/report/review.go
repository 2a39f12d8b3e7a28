package report

import (
	"cmp"
	"io"
	"slices"
	"time"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/table"
	"beamstudio/core/format/weightfile"
	"beamstudio/core/mask"
	"beamstudio/core/study"
	"beamstudio/plotting"
)

// Review is a design-review report: the specification, the verdict on each part of the mask, the plots,
// the numbered layout with its figures, and the weight table.
type Review struct {
	Design *design.Design
	Result *core.Result

	// The rest is optional.
	Program   string        // its name and version, for the foot of each page
	Date      time.Time     // zero is now
	Rivals    []Rival       // compared with the result, after a hardware design's own
	Spread    *study.Spread // a tolerance analysis, with its band where Tolerance puts it by default
	Clearance float64       // as study.ReviewLayout takes it
	Normalise weightfile.Normalisation
}

// Write writes the report as a PDF.
func (v Review) Write(w io.Writer) error {
	d, r := v.Design, v.Result
	weights, err := weightfile.Table(d, r.Weights, WithCodes(weightfile.Options{Normalise: v.Normalise}, r))
	if err != nil {
		return err
	}
	driven := r.Weights
	if r.Figures.Driven == 0 {
		driven = nil
	}
	layout, err := study.ReviewLayout(d, driven, v.Clearance)
	if err != nil {
		return err
	}
	v.Rivals = slices.Concat(HardwareRivals(r), v.Rivals)
	title, program := cmp.Or(d.Name, "Untitled design"), cmp.Or(v.Program, "Beam Studio")
	p := newPages(program + " design review: " + title)
	p.doc.SetTitle(title, true)
	p.doc.SetCreator(program, true)
	date := v.Date
	if date.IsZero() {
		date = time.Now()
	}
	p.doc.SetCreationDate(date)
	p.paragraph(title, 18, true, ink)
	p.paragraph("Design review of "+date.Format("2 January 2006, 15:04 MST")+", written by "+program, 9, false, faint)
	v.verdict(p, LayoutWarnings(layout, r.Mask))
	p.noteMissingLetters()
	v.plots(p)
	v.layout(p, layout)
	v.weights(p, weights)
	return p.doc.Output(w)
}

func (v Review) verdict(p *pages, layoutWarnings []string) {
	d, r := v.Design, v.Result
	headline, detail := Verdict(d, r)
	shade := good
	if !r.Status.Met() {
		shade = bad
	}
	p.paragraph(headline, 13, true, shade)
	p.paragraph(detail, 10, false, ink)
	for _, warning := range slices.Concat(r.Warnings, layoutWarnings) {
		p.paragraph("Warning: "+warning, 10, false, bad)
	}
	p.heading("Specification", 60)
	p.rows(specification(d, len(r.Weights)))

	checks := Checks(r)
	g := grid{header: CheckHeader(), size: 9, marked: func(row int) bool { return !checks[row].Met }}
	for _, check := range checks {
		g.cells = append(g.cells, check.Cells())
	}
	p.heading("The mask, as measured on these weights", 60)
	p.table(g)

	p.heading("Figures of merit", 160)
	if len(v.Rivals) == 0 {
		p.rows(Figures(d, r))
	} else {
		cells := Comparison(d, r, v.Rivals)
		p.table(grid{header: cells[0], cells: cells[1:], size: 9})
	}
	if v.Spread != nil {
		p.heading("With errors", 80)
		p.rows(SpreadRows(v.Spread))
	}
}

// LineAlongU returns the line along u through a point.
func LineAlongU(at mask.Point) plotting.Line {
	return plotting.Line{From: mask.Point{X: -1, Y: at.Y}, To: mask.Point{X: 1, Y: at.Y}}
}

func (v Review) plots(p *pages) {
	r := v.Result
	shown, centre := Pattern(r, v.Rivals), r.Figures.Peak
	banded := shown
	if v.Spread != nil {
		banded.Band, centre.Y = Band(v.Spread), v.Spread.At[0].Y
	}
	p.heading("Pattern", 290)
	if r.Mask.Domain.IsCut() {
		p.figures(250, plotting.Cut{Pattern: banded})
		p.figures(220, plotting.Polar{Pattern: shown})
	} else {
		alongV := plotting.Line{From: mask.Point{X: centre.X, Y: -1}, To: mask.Point{X: centre.X, Y: 1}}
		p.figures(290, plotting.Map{Pattern: shown})
		p.figures(190, plotting.Cut{Pattern: banded, Along: LineAlongU(centre)}, plotting.Cut{Pattern: shown, Along: alongV})
	}
	if !r.Mask.Domain.IsCut() {
		p.heading("Pattern in three dimensions", 260)
		p.figures(260, plotting.NewSolid(shown))
	}
	p.heading("Weights", 190)
	p.figures(190, plotting.Weights{Trace: shown.Trace, Compare: shown.Compare})
}

func (v Review) layout(p *pages, l *study.Layout) {
	height := 175 + 185*min(1, l.Size.Y/max(l.Size.X, 1e-12))
	p.heading("Layout", height)
	p.figures(height, LayoutFigure(l, v.Result.Weights))
	p.rows(LayoutRows(l))
	if l.Grating != nil && len(l.Grating.Lobes) > 0 {
		p.heading("Grating lobes", 190)
		p.figures(190, GratingFigure(l.Grating))
	}
}

func (v Review) weights(p *pages, t *table.Table) {
	p.heading("Weight table", 260)
	for _, note := range t.Notes {
		p.paragraph(note, 8, false, faint)
	}
	p.table(numberGrid(t))
}
