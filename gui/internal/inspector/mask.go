package inspector

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/wording"
)

// PresetItems returns the menu of the masks to start from.
func (in *Inspector) PresetItems() []*fyne.MenuItem {
	var items []*fyne.MenuItem
	for _, preset := range edit.Presets() {
		item := fyne.NewMenuItem(preset.Name, func() {
			in.host.Rework(preset.Name, preset.Apply)
			in.host.Select(edit.Item{})
		})
		item.Disabled = preset.CutsOnly && !in.design().Mask.Domain.IsCut()
		items = append(items, item)
	}
	return items
}

func (in *Inspector) maskSummary() string {
	m := in.design().Mask
	counted := func(n int, thing string) string { return when(n > 0, fmt.Sprint(n, " ", thing, when(n > 1, "s"))) }
	return summary("empty", counted(len(m.Beams), "beam"), counted(len(m.Regions), "region"), counted(len(m.Nulls), "null"))
}

func (in *Inspector) maskForm(f *form.Form) {
	f.Row("Directions", form.Choice(wording.Domains, func() mask.Domain { return in.design().Mask.Domain },
		func(to mask.Domain) {
			in.host.Rework("Change directions", func(d *design.Design) { edit.SetDomain(d, to) })
		}))
	in.list = &maskList{in: in, form: f.Inner(0)}
	f.Object(in.list.form.Container, in.list.sync)
	f.Wide(
		form.MenuButton("Add", theme.ContentAddIcon(), func() (items []*fyne.MenuItem) {
			for tool := edit.Ceiling; tool <= edit.PlaceNull; tool++ {
				items = append(items, fyne.NewMenuItem(tool.String(), func() {
					var added edit.Item
					in.host.Rework("Add "+strings.ToLower(tool.String()), func(d *design.Design) { added = edit.Add(d, tool) })
					in.host.Select(added)
				}))
			}
			return append(items, fyne.NewMenuItemSeparator(), fyne.NewMenuItem("Ceiling on the sidelobes", func() {
				var added edit.Item
				in.host.Rework("Add a ceiling on the sidelobes", func(d *design.Design) { added = edit.AddSidelobes(d) })
				in.host.Select(added)
			}))
		}),
		form.MenuButton("Presets", theme.MenuDropDownIcon(), in.PresetItems))
	const padding = 6
	details := f.Inner(padding)
	in.detailsForm(details)
	f.Object(container.NewStack(look.NewPatch(theme.ColorNameButton, 6),
		look.Inset(padding, padding, details.Container)), details.Sync).
		When(func() bool { return in.host.Selected().In(in.design().Mask) })
}

// maskList is a row of numbers for each part of the mask. A long list is shown a page at a time.
type maskList struct {
	in    *Inspector
	form  *form.Form
	shown []edit.Item
	total int
	onCut bool
	sized []bool // whether each row on show has fields for its shape
	// describers bring each row's name and colour up to date.
	describers []func()
}

const (
	pageLength = 16
	nameWidth  = 78
)

func (l *maskList) sync() {
	m := l.in.design().Mask
	items := edit.Items(m)
	first := max(slices.Index(items, l.in.host.Selected()), 0) / pageLength * pageLength
	page := items[first:min(first+pageLength, len(items))]
	var sized []bool
	for _, it := range page {
		sized = append(sized, it.Kind != edit.Region || edit.Draggable(m.Regions[it.Index].Shape))
	}
	sameRows := slices.Equal(page, l.shown) && slices.Equal(sized, l.sized)
	if !sameRows || l.onCut != m.Domain.IsCut() || l.total != len(items) {
		l.shown = page
		l.sized = sized
		l.onCut = m.Domain.IsCut()
		l.total = len(items)
		l.build(items, first)
	}
	l.form.Sync()
}

func (l *maskList) build(items []edit.Item, first int) {
	l.form.Clear()
	l.describers = nil
	titles := []string{"", "u", "v", "size", "dB"}
	if l.onCut {
		titles = []string{"", "at, from (°)", "to (°)", "level (dB)"}
	}
	header := look.Cells([]float32{nameWidth})
	for _, title := range titles {
		header.Add(look.Inset(2, 0, look.Note(title, 0)))
	}
	l.form.Object(header)
	for _, item := range l.shown {
		l.row(item)
	}
	if len(items) > pageLength {
		turn := func(label string, to int) form.Control {
			return form.Button(label, nil, func() { l.in.host.Select(items[to]) }).
				EnabledWhen(func() bool { return to >= 0 && to < len(items) })
		}
		l.form.Wide(turn("Earlier", first-pageLength), turn("Later", first+pageLength))
	}
	l.form.Refresh()
}

func (l *maskList) row(item edit.Item) {
	in := l.in
	swatch, title, caption := look.NewPatch(look.Faint, 2), look.Text(""), look.Note("", 0)
	title.Elastic, caption.Elastic = true, true
	backing := look.NewPatch(theme.ColorNameSelection, 4)
	words := container.New(layout.NewCustomPaddedVBoxLayout(-4), layout.NewSpacer(), title, caption, layout.NewSpacer())
	name := container.NewStack(backing, look.Flat("", nil, func() { in.host.Select(item) }),
		look.Cells([]float32{4}, look.Inset(0, 3, swatch), words))
	line := look.Cells([]float32{nameWidth}, name)
	describer := func() {
		if !item.In(in.design().Mask) {
			return // the section is closed, and its rows are out of date
		}
		heading, detail, colour := describe(in.design().Mask, item)
		if in.inConflict(item) {
			colour = theme.ColorNameError
		}
		title.SetText(heading)
		caption.Say(detail)
		swatch.SetColour(colour)
		look.Reveal(backing, in.host.Selected() == item)
	}
	l.describers = append(l.describers, describer)
	controls := []form.Control{syncer{name, describer}}
	for _, field := range l.fields(item) {
		if field == nil {
			line.Add(layout.NewSpacer())
			continue
		}
		field.OnFocus = func() { in.host.Select(item) }
		line.Add(field)
		controls = append(controls, field)
	}
	l.form.Line(line, controls...)
}

func (in *Inspector) inConflict(item edit.Item) bool {
	result := in.doc.Outcome().Result
	return result != nil && item.Kind == edit.Region &&
		slices.ContainsFunc(result.Conflicts, func(c core.Conflict) bool { return c.Region == item.Index })
}

// syncer makes a control of any object.
type syncer struct {
	fyne.CanvasObject
	sync func()
}

func (s syncer) Sync() { s.sync() }

func describe(m mask.Mask, item edit.Item) (title, caption string, colour fyne.ThemeColorName) {
	switch item.Kind {
	case edit.Beam:
		return fmt.Sprint("Beam ", item.Index+1), "", theme.ColorNameForeground
	case edit.Null:
		return fmt.Sprint("Null ", item.Index+1), "", look.Faint
	}
	r := &m.Regions[item.Index]
	title, colour = "Mean", look.Ceiling
	switch {
	case len(r.Lower) > 0 && len(r.Upper) > 0:
		title, colour = "Band", look.Floor
	case len(r.Lower) > 0:
		title, colour = "Floor", look.Floor
	case len(r.Upper) > 0:
		title = "Ceiling"
	case len(r.Target) > 0:
		title, colour = "Target", look.Objective
	case r.Objective:
		title, colour = "Minimise", look.Objective
	}
	shape := when(r.Shape.Kind != mask.Span && !r.Outside, strings.ReplaceAll(string(r.Shape.Kind), "_", " "))
	gaps := when(len(r.Except) > 0, "with gaps")
	return fmt.Sprint(item.Index+1, " ", title), summary("", when(r.Outside, "outside"), shape, gaps, r.Name), colour
}

// fields returns an item's row of numbers; nil leaves a gap.
func (l *maskList) fields(it edit.Item) []*form.Field {
	in, table := l.in, tableOf(it)
	if it.Kind == edit.Region {
		shape := func(d *design.Design) *mask.Shape { return &item(d.Mask.Regions, it.Index).Shape }
		return append(in.shapeFields(table, shape), in.mainLevel(it))
	}
	fields := []*form.Field{in.direction(it, 0), nil, nil}
	if !l.onCut {
		fields = []*form.Field{fields[0], in.direction(it, 1), nil, nil}
	}
	if it.Kind == edit.Beam {
		fields[len(fields)-1] = form.Number(typed(in, "gain", table,
			func(d *design.Design) *float64 { return &item(d.Mask.Beams, it.Index).GainDB }))
	}
	return fields
}

func tableOf(it edit.Item) string {
	return fmt.Sprintf("mask.%s[%d]",
		[...]string{edit.Region: "region", edit.Beam: "beam", edit.Null: "null"}[it.Kind], it.Index+1)
}

func coordinate(p *mask.Point, axis int) *float64 { return [...]*float64{&p.X, &p.Y}[axis] }

// change makes a typed change to a part of the mask, if it is still there.
func (in *Inspector) change(what string, it edit.Item, change func(m *mask.Mask)) error {
	if !it.In(in.design().Mask) {
		return nil
	}
	return in.try(what, tableOf(it), func(d *design.Design) { change(&d.Mask) })
}

func (in *Inspector) direction(it edit.Item, axis int) *form.Field {
	at := func() (p mask.Point) {
		if m := &in.design().Mask; it.In(*m) {
			p = *it.Spot(m)
		}
		return p
	}
	return form.Number(func() float64 { return *coordinate(new(at()), axis) }, func(value float64) error {
		to := at()
		*coordinate(&to, axis) = value
		return in.change("direction", it, func(m *mask.Mask) {
			if it.Kind == edit.Beam {
				edit.Steer(m, it.Index, to)
			} else {
				*it.Spot(m) = to
			}
		})
	})
}

func (in *Inspector) region(it edit.Item) *mask.Region {
	return item(in.design().Mask.Regions, it.Index)
}

// mainLevel is the one level that a row has room for: a band's middle, or else the region's first limit.
func (in *Inspector) mainLevel(it edit.Item) *form.Field {
	return form.Text(func() string {
		switch db, state := edit.MainLevel(in.region(it)); state {
		case edit.Level:
			return form.FormatNumber(db)
		case edit.Sloping:
			return "slope"
		default:
			return "least"
		}
	}, func(text string) error {
		db, err := form.ParseNumber(text)
		if err != nil {
			return err
		}
		return in.change("level", it, func(m *mask.Mask) { edit.SetMainLevel(&m.Regions[it.Index], db) })
	}).Numeric()
}
