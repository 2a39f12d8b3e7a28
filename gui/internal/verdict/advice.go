package verdict

import (
	"fmt"
	"math"
	"slices"
	"strings"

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

// addNotice shows what the last edit did unasked.
func (p *Panel) addNotice() {
	k := p.desk
	note := look.Note("", width-12).Inked(theme.ColorNameForeground)
	card := container.NewStack(look.NewPatch(theme.ColorNameSelection, 6), look.Inset(6, 6, note))
	p.form.Object(card, func() { note.SetText(k.Notice()) }).When(func() bool { return k.Notice() != "" })
}

func (p *Panel) addWarnings() {
	note := look.Note("", width).Inked(theme.ColorNameWarning)
	p.form.Object(note, func() { note.SetText(strings.Join(p.warnings(), "\n")) }).
		When(func() bool { return len(p.warnings()) > 0 })
}

func (p *Panel) warnings() []string {
	all := slices.Clone(p.desk.FileWarnings())
	if result := p.desk.Result(); result != nil {
		for _, warning := range result.Warnings {
			all = append(all, look.Typeset(wording.Reword(warning)))
		}
	}
	return all
}
