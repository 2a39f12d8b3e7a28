// Package verdict is the window's right panel: whether the mask holds, what to do if not, and the figures of merit.
package verdict

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"beamstudio/core/design"
	"beamstudio/gui/internal/compare"
	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/imports"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/sheet"
	"beamstudio/gui/internal/studies"
	"beamstudio/gui/internal/wording"
	"beamstudio/plotting/report"
)

// Panel is the panel.
type Panel struct {
	fyne.CanvasObject
	desk     *desk.Desk
	form     *form.Form
	scroller *look.Scroller

	labels []report.Row    // of the last figures, kept without their values while there are none
	goal   design.GoalKind // that the first of them names
}

const width = 224

// New returns the panel, which follows the desk's outcome.
func New(k *desk.Desk, comparisons *compare.Set, analyses *studies.Studies, importer *imports.Importer) *Panel {
	p := &Panel{desk: k, form: form.New(width, 0)}
	p.addCard()
	p.addRelaxation()
	p.addAdoption()
	p.addNotice()
	p.addWarnings()
	figures := sheet.NewFigures(width)
	p.form.Object(look.Inset(0, 4, figures.Container), func() { figures.Set(p.figures()) })
	p.addComparisons(comparisons, analyses, importer)
	p.addSpread(comparisons, analyses)

	p.scroller = look.NewScroller(look.Inset(10, 8, p.form.Container))
	p.CanvasObject = look.Sized(width+20, 100, p.scroller.Container)
	k.Reported.Listen(p.form.Sync)
	k.Leaving.Listen(func() { p.labels = nil })
	return p
}

func (p *Panel) addCard() {
	headline := look.Heading("")
	detail := look.Note("", width-22)
	stripe := look.NewPatch(look.Faint, 2)
	progress := look.NewProgress()
	// Two lines of detail are always left room for, so that the figures stay put during a drag.
	twoLines := look.Sized(0, 32, look.Text(""))
	words := look.Column(3, headline, container.NewStack(twoLines, look.Column(4, detail, progress.Container)))
	card := container.NewStack(look.NewPatch(look.Paper, 6), look.Cells([]float32{4}, stripe, look.Inset(4, 7, words)))
	p.form.Object(card, func() {
		summary := Summarise(p.desk.Doc)
		headline.Inked(summary.Colour).SetText(summary.Headline)
		detail.SetText(look.Typeset(wording.Reword(summary.Detail)))
		stripe.SetColour(summary.Colour)
		outcome := p.desk.Doc.Outcome()
		look.Reveal(progress.Container, outcome.Solving)
		progress.Set(outcome.Done)
	})
}

// Summary is how a design stands, in words.
type Summary struct {
	Headline, Detail string
	Colour           fyne.ThemeColorName
}

// Summarise says how a document's design stands.
func Summarise(doc *document.Document) Summary {
	switch o := doc.Outcome(); {
	case doc.Fault() != nil:
		return Summary{"Cannot be solved yet", wording.Explain(doc.Fault()), theme.ColorNameWarning}
	case o.Solving && (o.Stage == "" || o.Stage == "solving"):
		return Summary{"Solving…", fmt.Sprintf("About %.0f %% done", 100*o.Done), theme.ColorNamePrimary}
	case o.Solving:
		return Summary{"Solving…", look.Capitalised(o.Stage), theme.ColorNamePrimary}
	case o.Failure != nil:
		return Summary{"The solve failed", look.Capitalised(wording.Explain(o.Failure)), theme.ColorNameError}
	case o.Result != nil:
		return summariseResult(doc.Design(), o)
	case o.Stopped:
		return Summary{"Stopped", "There are no verified weights. Press Solve to start again.", look.Faint}
	default:
		return Summary{"Not solved", "Press Solve, or turn Live on.", look.Faint}
	}
}

func summariseResult(d *design.Design, o document.Outcome) Summary {
	s := Summary{Colour: theme.ColorNameError}
	s.Headline, s.Detail = report.Verdict(d, o.Result)
	if o.Lender != "" {
		s.Detail = "These are the weights of " + o.Lender + ". Solve brings back the design's own."
	}
	if o.Result.Status.Met() {
		s.Colour = theme.ColorNameSuccess
	}
	return s
}

func (p *Panel) figures() []report.Row {
	d, result := p.desk.Design(), p.desk.Result()
	if result != nil {
		rows := report.Figures(d, result)
		p.goal = d.Goal.Kind
		p.labels = slices.Clone(rows)
		for i := range p.labels {
			p.labels[i].Value = "…"
		}
		return rows
	}
	if !p.desk.Doc.Outcome().Solving {
		return nil
	}
	if len(p.labels) > 0 && p.goal != d.Goal.Kind {
		p.labels[0].Label = "Goal"
	}
	return p.labels
}
