package report

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strconv"
	"time"

	"beamstudio/core"
	"beamstudio/core/array"
	"beamstudio/core/design"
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
	r := v.Result
	d := v.Design.Placed(r.Positions)
	options := WithCodes(weightfile.Options{Normalise: v.Normalise}, r)
	weights, err := weightfile.Table(d, r.Weights, options)
	if err != nil {
		return err
	}
	subarrays, err := weightfile.Subarrays(d, r.Weights, options)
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
	title := cmp.Or(d.Name, "Untitled design")
	program := cmp.Or(v.Program, "Beam Studio")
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
	p.noteMissingLetters(d.Array.ElementNames())
	v.plots(p)
	v.layout(p, layout)
	p.weightTables(weights, subarrays)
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
	p.rows(specification(d, r.Mask, len(r.Weights)))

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
	if len(r.Figures.Scan) > 0 {
		scan := grid{header: []string{"Beam", "Direction", "Gain"}, size: 9}
		for i, beam := range r.Figures.Scan {
			scan.cells = append(scan.cells, []string{strconv.Itoa(i + 1), r.Mask.Format(beam.At), gain(&r.Figures, beam.GainDBi)})
		}
		p.heading("The scan", 80)
		p.table(scan)
	}
	if v.Spread != nil {
		p.heading("With errors", 80)
		p.rows(append(SpreadRows(v.Spread), WorstTrialRows(r, v.Spread)...))
	}
}

// LineAlongU returns the line along u through a point.
func LineAlongU(at mask.Point) plotting.Line {
	return plotting.Line{From: mask.Point{X: -1, Y: at.Y}, To: mask.Point{X: 1, Y: at.Y}}
}

func (v Review) plots(p *pages) {
	r := v.Result
	shown := Pattern(r, v.Rivals)
	p.heading("Pattern", 290)
	if r.Mask.Domain.IsCut() {
		p.figures(250, plotting.Cut{Pattern: shown})
		p.figures(220, plotting.Polar{Pattern: shown})
	} else {
		p.figures(270, plotting.Map{Pattern: shown})
		p.figures(190, plotting.Cuts{Pattern: shown})
		p.figures(225, plotting.NewSolid(shown))
	}
	if v.Spread != nil {
		p.heading("Pattern with errors", 200)
		p.figures(200, SpreadCut(shown, v.Spread))
	}
	if beam := worstScannedBeam(r); beam > 0 {
		scanned := shown
		scanned.Condition.Beam = beam
		p.heading("Pattern at the worst of the scanned beams", 200)
		p.figures(200, plotting.Cuts{Pattern: scanned})
	}
	polarisationPlots(p, shown)
	p.heading("Weights", 190)
	p.figures(190, plotting.Weights{Trace: shown.Trace, Compare: shown.Compare})
}

// worstScannedBeam returns the beam with the least margin or, if that is the first, the scanned one with the least gain.
// It is 0 without a scan.
func worstScannedBeam(r *core.Result) (beam int) {
	if worst, ok := r.Report.Worst(); ok && worst.Beam > 0 {
		return worst.Beam
	}
	for i, scanned := range r.Figures.Scan {
		if beam == 0 || scanned.GainDBi < r.Figures.Scan[beam].GainDBi {
			beam = i
		}
	}
	return beam
}

// polarisationPlots adds the cross-polar map where a region limits it, and the axial ratio of a circular polarisation.
func polarisationPlots(p *pages, shown plotting.Pattern) {
	m := shown.Mask
	limitsCross := slices.ContainsFunc(m.Regions, func(r mask.Region) bool { return r.Component == mask.Cross })
	if limitsCross && !m.Domain.IsCut() {
		cross := shown
		cross.Condition.Cross = true
		p.heading("Cross-polar pattern", 250)
		p.figures(250, plotting.Map{Pattern: cross})
	}
	if m.Polarisation == array.RightHand || m.Polarisation == array.LeftHand {
		var ratios []plotting.Figure
		for _, cut := range plotting.PrincipalCuts(shown) {
			ratios = append(ratios, plotting.AxialRatio{Cut: cut})
		}
		p.heading("Axial ratio", 170)
		p.figures(170, ratios...)
	}
}

// flat is the depth, as a share of the aperture, under which a layout needs no second view.
const flat = 0.01

func (v Review) layout(p *pages, l *study.Layout) {
	figure := LayoutFigure(l, v.Result.Weights).Marked(v.Design)
	height := func(upward float64) float64 {
		return 175 + 185*min(1, upward/max(l.Size.X, math.SmallestNonzeroFloat64))
	}
	p.heading("Layout", height(l.Size.Y))
	p.figures(height(l.Size.Y), figure)
	if l.Size.Z > flat*l.Aperture {
		figure.Plan = true
		p.figures(height(l.Size.Z), figure)
	}
	p.rows(LayoutRows(l))
	if l.Grating != nil && len(l.Grating.Lobes) > 0 {
		p.heading("Grating lobes", 190)
		p.figures(190, GratingFigure(l.Grating))
	}
}
