package verdict

import (
	"fmt"
	"math"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/wording"
)

// relaxation returns the round rise of the ceilings that is just enough to make a mask possible, or 0.
func relaxation(r *core.Result) float64 {
	const spare = 0.02 // dB: twice the tolerance to which a limit is met, so that the raised mask is not on the edge
	if r == nil || r.RelaxDB == nil || r.Status.Met() {
		return 0
	}
	return math.Ceil((*r.RelaxDB+spare)*10) / 10
}

// addRelaxation adds the cure for an impossible mask. The verdict gives the shortfall, so the button has no number.
func (p *Panel) addRelaxation() {
	k := p.desk
	button := widget.NewButton("Raise the ceilings just enough", k.Command(func() {
		if db := relaxation(k.Result()); db > 0 {
			k.Edit("Raise the ceilings", func(d *design.Design) { *d = *d.Relaxed(db) })
			k.Status.Say(fmt.Sprintf("Raised the ceilings by the next round number, %.1f dB.", db))
		}
	}))
	button.Importance = widget.HighImportance
	p.form.Object(button).When(func() bool { return relaxation(k.Result()) > 0 })
}

// addAdoption adds the button that makes the layout of a search the design's own array.
func (p *Panel) addAdoption() {
	k := p.desk
	found := func() bool {
		r := k.Result()
		searched := k.Design().DesignsLayout() || k.Design().Goal.Kind == design.Elements
		return searched && r != nil && (len(r.Positions) > 0 || slices.Contains(r.Weights, 0))
	}
	button := widget.NewButton("Adopt this layout", k.Command(func() {
		if r := k.Result(); found() {
			k.Rework("Adopt the layout", func(d *design.Design) { *d = *d.Adopted(r.Positions, r.Weights) })
		}
	}))
	p.form.Object(button).When(found)
}

// addNotice shows what the last edit did unasked.
func (p *Panel) addNotice() {
	k := p.desk
	note := look.Note("", width-12).Inked(theme.ColorNameForeground)
	card := container.NewStack(look.NewPatch(theme.ColorNameSelection, 6), look.Inset(6, 6, note))
	p.form.Object(card, func() { note.SetText(k.Notice()) }).When(func() bool { return k.Notice() != "" })
}

// advice is a row of the panel: a warning or, if it has a cure's label, the button that answers one.
type advice struct{ warning, cure string }

// advise returns the warnings, each followed by its cures, after the cures for the verdict itself.
func (p *Panel) advise() []advice {
	var all []advice
	var said []string
	var cures []core.Cure
	if result := p.desk.Result(); result != nil {
		said = result.Warnings
		cures = result.Cures
	}
	for _, cure := range cures {
		if !slices.Contains(said, cure.For) {
			all = append(all, advice{cure: cure.Label})
		}
	}
	for _, warning := range slices.Concat(p.desk.FileWarnings(), said) {
		all = append(all, advice{warning: warning})
		for _, cure := range cures {
			if cure.For == warning {
				all = append(all, advice{warning, cure.Label})
			}
		}
	}
	return all
}

func (p *Panel) addWarnings() {
	list := look.Column(4)
	var shown []advice
	p.form.Object(list, func() {
		all := p.advise()
		if slices.Equal(all, shown) {
			return
		}
		shown = all
		list.Objects = nil
		for _, a := range all {
			list.Objects = append(list.Objects, p.adviceRow(a))
		}
		list.Refresh()
	}).When(func() bool { return len(p.advise()) > 0 })
}

func (p *Panel) adviceRow(a advice) fyne.CanvasObject {
	if a.cure == "" {
		return look.Note(look.Typeset(wording.Reword(a.warning)), width).Inked(theme.ColorNameWarning)
	}
	return look.WrappedButton(look.Typeset(wording.Reword(a.cure)), width, p.desk.Command(func() { p.cure(a) }))
}

// cure applies a cure of the present result, as one step of the history. A result that has gone has none.
func (p *Panel) cure(a advice) {
	result := p.desk.Result()
	if result == nil {
		return
	}
	for _, cure := range result.Cures {
		if cure.Label == a.cure && (a.warning == "" || cure.For == a.warning) {
			p.desk.Rework(cure.Label, cure.Apply)
			return
		}
	}
}
