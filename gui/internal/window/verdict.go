package window

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/inspector"
	"beamstudio/gui/internal/look"
	"beamstudio/plotting/report"
)

// verdict is the right panel: whether the mask holds, and the figures of merit.
type verdict struct {
	object              fyne.CanvasObject
	scroller            *look.Scroller
	comparisons, spread fyne.CanvasObject // parts to scroll to

	s      *Studio
	form   *form.Form
	labels []report.Row    // of the last figures, kept without their values while there are none
	goal   design.GoalKind // that the first of them names
}

const verdictWidth = 224

func newVerdict(s *Studio) *verdict {
	v := &verdict{s: s, form: form.New(verdictWidth, 0)}
	f := v.form
	result := func() *core.Result { return s.doc.Outcome().Result }

	headline, detail, stripe := look.Heading(""), look.Note("", verdictWidth-22), look.NewPatch(look.Faint, 2)
	progress := look.NewProgress()
	// Two lines of detail are always left room for, so that the figures stay put during a drag.
	words := look.Column(3, headline, container.NewStack(look.Sized(0, 32, look.Text("")), look.Column(4, detail, progress.Container)))
	card := container.NewStack(look.NewPatch(look.Paper, 6), look.Cells([]float32{4}, stripe, look.Inset(4, 7, words)))
	f.Object(card, func() {
		o := s.doc.Outcome()
		title, text, colour := s.describeOutcome(o)
		headline.Inked(colour).SetText(title)
		detail.SetText(look.Typeset(inspector.Reword(text)))
		stripe.SetColour(colour)
		if look.Reveal(progress.Container, o.Solving); o.Solving {
			progress.Set(o.Done)
		}
	})

	relax := widget.NewButton("", s.command(s.relax))
	relax.Importance = widget.HighImportance
	f.Object(relax, func() { relax.SetText(fmt.Sprintf("Raise the ceilings by %.1f dB", relaxation(result()))) }).
		When(func() bool { return relaxation(result()) > 0 })
	warnings := look.Note("", verdictWidth).Inked(theme.ColorNameWarning)
	f.Object(warnings, func() { warnings.SetText(strings.Join(v.warnings(), "\n")) }).When(func() bool { return len(v.warnings()) > 0 })

	figures := newFigureList(verdictWidth)
	f.Object(look.Inset(0, 4, figures.Container), func() { figures.set(v.figures()) })
	v.addComparisons()
	v.addSpread()
	v.scroller = look.NewScroller(look.Inset(10, 8, f.Container))
	v.object = look.Sized(verdictWidth+20, 100, v.scroller.Container)
	return v
}

func (v *verdict) sync() { v.form.Sync() }

func (v *verdict) warnings() []string {
	all := slices.Clone(v.s.layout().warnings)
	if result := v.s.doc.Outcome().Result; result != nil {
		for _, warning := range result.Warnings {
			all = append(all, look.Typeset(inspector.Reword(warning)))
		}
	}
	return all
}

func (v *verdict) figures() []report.Row {
	if result := v.s.doc.Outcome().Result; result != nil {
		rows := report.Figures(v.s.design(), result)
		v.labels, v.goal = slices.Clone(rows), v.s.design().Goal.Kind
		for i := range v.labels {
			v.labels[i].Value = "…"
		}
		return rows
	}
	if v.s.doc.Outcome().Solving {
		if len(v.labels) > 0 && v.goal != v.s.design().Goal.Kind {
			v.labels[0].Label = "Goal"
		}
		return v.labels
	}
	return nil
}

func (s *Studio) describeOutcome(o document.Outcome) (title, detail string, colour fyne.ThemeColorName) {
	switch {
	case s.doc.Fault() != nil:
		return "Cannot be solved yet", inspector.Explain(s.doc.Fault()), theme.ColorNameWarning
	case o.Solving && (o.Stage == "" || o.Stage == "solving"):
		return "Solving…", fmt.Sprintf("About %.0f %% done", 100*o.Done), theme.ColorNamePrimary
	case o.Solving:
		return "Solving…", look.Capitalised(o.Stage), theme.ColorNamePrimary
	case o.Failure != nil:
		return "The solve failed", look.Capitalised(inspector.Explain(o.Failure)), theme.ColorNameError
	case o.Result != nil:
		if title, detail = report.Verdict(s.design(), o.Result); o.Lender != "" {
			detail = "These are the weights of " + o.Lender + ". Solve brings back the design's own."
		}
		if o.Result.Status.Met() {
			return title, detail, theme.ColorNameSuccess
		}
		return title, detail, theme.ColorNameError
	case o.Stopped:
		return "Stopped", "There are no verified weights. Press Solve to start again.", look.Faint
	default:
		return "Not solved", "Press Solve, or turn Live on.", look.Faint
	}
}

// relaxation returns the round rise of the ceilings that is just enough to make a mask possible, or 0.
func relaxation(r *core.Result) float64 {
	if r == nil || r.RelaxDB == nil || r.Status.Met() {
		return 0
	}
	return math.Ceil((*r.RelaxDB+0.02)*10) / 10
}

func (s *Studio) relax() {
	if db := relaxation(s.doc.Outcome().Result); db > 0 {
		s.Edit("Raise the ceilings", func(d *design.Design) { *d = *d.Relaxed(db) })
	}
}

func (v *verdict) addComparisons() {
	s, f := v.s, v.form
	f.Object(widget.NewSeparator())
	add := form.MenuButton("Add", theme.ContentAddIcon(), func() []*fyne.MenuItem {
		return []*fyne.MenuItem{
			s.item("Pin this result", nil, s.pinResult),
			s.item("A classical taper…", nil, s.chooseTaper),
			s.item("A weight table…", nil, s.chooseWeights),
		}
	})
	f.Object(look.Cells([]float32{0, 62}, look.Strong("Compare with"), add.Flat()))
	list := look.Column(4)
	var labels []string
	var summaries []*look.Label
	v.comparisons = list
	f.Object(list, func() {
		all := s.allComparisons()
		if !slices.EqualFunc(all, labels, func(c comparison, label string) bool { return c.label == label }) {
			labels, summaries, list.Objects = nil, nil, nil
			for _, c := range all {
				row, summary := s.comparisonRow(c)
				labels, summaries, list.Objects = append(labels, c.label), append(summaries, summary), append(list.Objects, row)
			}
			defer list.Refresh()
		}
		for i, c := range all {
			summaries[i].SetText(c.describe(s.doc.Outcome().Result))
		}
	})
}

func (v *verdict) addSpread() {
	s, rows := v.s, newFigureList(verdictWidth)
	v.form.Nested(func(f *form.Form) {
		v.spread = f.Container
		f.Object(widget.NewSeparator())
		f.Object(look.Cells([]float32{0, 28}, look.Strong("Tolerance analysis"), look.Flat("", theme.CancelIcon(), func() {
			s.spread = nil
			s.showOutcome()
		})))
		f.Object(rows.Container, func() { rows.set(report.SpreadRows(s.currentSpread())) })
		f.Wide(form.Button("Export the band…", nil, s.command(s.exportBand)))
	}).When(func() bool { return s.currentSpread() != nil })
}

// figureList is rows of a name and a value. A value that has no room beside its name goes under it.
type figureList struct {
	*fyne.Container
	width float32
}

func newFigureList(width float32) *figureList { return &figureList{look.Column(4), width} }

func (l *figureList) set(rows []report.Row) {
	for len(l.Objects) < len(rows) {
		value := look.Text("").Wrapped(l.width)
		value.Trailing = true
		l.Objects = append(l.Objects, container.New(pair(l.width), look.Muted("").Wrapped(l.width), value))
	}
	for i, object := range l.Objects {
		if look.Reveal(object, i < len(rows)); i < len(rows) {
			line := object.(*fyne.Container)
			line.Objects[0].(*look.Label).SetText(rows[i].Label)
			line.Objects[1].(*look.Label).SetText(look.Typeset(rows[i].Value))
			line.Layout.Layout(line.Objects, line.Size())
		}
	}
}

// pair is the layout of one row of a figureList, at its width.
type pair float32

func (p pair) drop(objects []fyne.CanvasObject) float32 {
	if name := objects[0].MinSize(); name.Width+objects[1].MinSize().Width+8 > float32(p) {
		return name.Height
	}
	return 0
}

func (p pair) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(float32(p), p.drop(objects)+objects[1].MinSize().Height)
}

func (p pair) Layout(objects []fyne.CanvasObject, _ fyne.Size) {
	objects[0].Resize(objects[0].MinSize())
	objects[1].Resize(fyne.NewSize(float32(p), objects[1].MinSize().Height))
	objects[1].Move(fyne.NewPos(0, p.drop(objects)))
}
