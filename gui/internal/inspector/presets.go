package inspector

import (
	"slices"

	"fyne.io/fyne/v2"

	"beamstudio/core/design"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/internal/preset"
)

// PresetItems returns the menu of the masks to start from: those that act at once, those that ask, and the envelopes.
func (in *Inspector) PresetItems() []*fyne.MenuItem {
	var items []*fyne.MenuItem
	presets := preset.All()
	for i, p := range presets {
		if before := presets[max(i-1, 0)]; before.Envelope != p.Envelope || asks(before) != asks(p) {
			items = append(items, fyne.NewMenuItemSeparator())
		}
		item := fyne.NewMenuItem(p.Title, func() { in.applyPreset(p) })
		if asks(p) {
			item = fyne.NewMenuItem(p.Title+"…", func() { in.askPreset(p) })
		}
		item.Disabled = !p.Suits(in.design().Mask.Domain)
		items = append(items, item)
	}
	return items
}

func asks(p preset.Preset) bool { return len(p.Numbers) > 0 }

func (in *Inspector) askPreset(p preset.Preset) {
	f := form.New(400, 120)
	f.Note(form.Fixed(look.Typeset(p.About)))
	for _, n := range p.Numbers {
		field := form.Bounded(&n.Value, n.Low, n.High)
		if n.IfZero != "" {
			field = form.Optional(form.Variable(&n.Value)).Hint(n.IfZero)
		}
		f.Row(n.Label, field.Unit(n.Unit))
	}
	f.Note(form.Fixed(when(p.Envelope, preset.NoCertificate)))
	in.host.Ask(p.Title, "Apply", f, func() { in.applyPreset(p) })
}

func (in *Inspector) applyPreset(p preset.Preset) {
	applied := in.design().Clone()
	if err := p.Apply(applied); err != nil {
		in.host.Fail("The preset was not applied", err)
		return
	}
	in.host.Rework(p.Title, func(d *design.Design) { *d = *applied })
	in.host.Select(edit.Item{})
}

// certificateNote stands under a mask for as long as it has a region that is named after an envelope.
func (in *Inspector) certificateNote() string {
	return when(slices.ContainsFunc(in.design().Mask.Regions, preset.IsEnvelope), preset.NoCertificate)
}
