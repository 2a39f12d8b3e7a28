package view

import (
	"cmp"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/plotting"
)

// sliderStops is how many frequencies the slider offers in a band whose files do not set them.
const sliderStops = 41

// conditionBar is the strip under a pattern that picks one frequency of a band, and one beam of a scan.
type conditionBar struct {
	*form.Form
	patterns *Patterns
	view     *View

	slider      *widget.Slider
	frequencies []float64
	beams       []mask.Point
}

func newConditionBar(v *Patterns, w *View) *conditionBar {
	b := &conditionBar{Form: form.NewBar(), patterns: v, view: w, slider: widget.NewSlider(0, 1)}
	b.addSlider()
	b.addStepper()
	b.Hide()
	return b
}

func (b *conditionBar) addSlider() {
	k, chosen := b.patterns.kit, &b.patterns.condition
	hertz := func() float64 { return cmp.Or(chosen.FrequencyHz, k.Design().FrequencyHz) }
	choose := func(hertz float64) {
		chosen.FrequencyHz = hertz
		b.view.refresh()
	}
	b.slider.OnChanged = func(stop float64) { choose(b.frequencies[min(int(stop), len(b.frequencies)-1)]) }
	label := look.Text("")
	centre := form.Button("Centre", nil, func() { choose(0) }).Flat().EnabledWhen(func() bool { return chosen.FrequencyHz != 0 })
	row := look.Row(2, look.Inset(4, 0, look.Muted("Frequency")), look.Sized(130, 0, b.slider), look.Sized(76, 0, label), centre)
	b.Object(row, centre.Sync, func() {
		label.SetText(plotting.Frequency(hertz()))
		stop, _ := slices.BinarySearch(b.frequencies, hertz())
		b.slider.Max = float64(len(b.frequencies) - 1)
		b.slider.Value = min(float64(stop), b.slider.Max)
		b.slider.Refresh()
	}).When(func() bool { return len(b.frequencies) > 1 })
}

func (b *conditionBar) addStepper() {
	chosen := &b.patterns.condition
	step := func(label string, icon fyne.Resource, by int) *form.Pushbutton {
		return form.Button(label, icon, func() {
			chosen.Beam = (chosen.Beam + by + len(b.beams)) % len(b.beams)
			b.patterns.kit.SetTool(edit.Select)
			b.view.refresh()
		}).Flat()
	}
	label := look.Text("")
	row := look.Row(2, step("", theme.NavigateBackIcon(), -1), label, step("Next", theme.NavigateNextIcon(), 1))
	b.Object(row, func() {
		label.SetText(fmt.Sprintf("Beam %d of %d", chosen.Beam+1, len(b.beams)))
		row.Refresh()
	}).When(func() bool { return len(b.beams) > 1 })
}

// choose returns a pattern under the chosen condition, and offers the choices that it has.
func (b *conditionBar) choose(p plotting.Pattern) plotting.Pattern {
	d, chosen := b.patterns.kit.Design(), &b.patterns.condition
	if p.Viewer != nil {
		b.frequencies = p.Viewer.Frequencies(sliderStops)
		b.beams = p.Viewer.Beams()
	}
	if d.Band == (design.Band{}) {
		b.frequencies = nil
	}
	if len(d.Scan) == 0 {
		b.beams = nil
	}
	if len(b.frequencies) < 2 || !d.Band.Holds(chosen.FrequencyHz) {
		chosen.FrequencyHz = 0
	}
	if chosen.Beam >= len(b.beams) {
		chosen.Beam = 0
	}
	if offered := len(b.frequencies) > 1 || len(b.beams) > 1; offered != b.Visible() {
		look.Reveal(b.Container, offered)
		b.view.body.Refresh()
	}
	b.Sync()
	p.Condition = *chosen
	p.Condition.Cross = chosen.Cross && d.Mask.Polarisation != ""
	return p
}

// under returns a plot with the strip beneath it.
func (b *conditionBar) under(plot fyne.CanvasObject) fyne.CanvasObject {
	return container.NewBorder(nil, b.Container, nil, nil, plot)
}

// addCrossChoice lets a view that colours one component of the field show the other.
func (v *Patterns) addCrossChoice(w *View) {
	w.bar.Sized(0, form.Flag("Cross-polar", &v.condition.Cross, w.refresh)).When(v.polarised)
}

func (v *Patterns) polarised() bool { return v.kit.Design().Mask.Polarisation != "" }
