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
	"beamstudio/internal/sizing"
)

func (in *Inspector) maskSummary() string {
	m := in.design().Mask
	counted := func(n int, thing string) string { return when(n > 0, fmt.Sprint(n, " ", thing, when(n > 1, "s"))) }
	return summary("empty", counted(len(m.Beams), "beam"), counted(len(m.Regions), "region"), counted(len(m.Nulls), "null"))
}

func (in *Inspector) maskForm(f *form.Form) {
	in.directionRows(f)
	in.scaleRow(f)
	in.list = &maskList{in: in, form: f.Inner(0)}
	f.Object(in.list.form.Container, in.list.sync)
	f.Note(in.certificateNote)
	f.Wide(
		form.MenuButton("Add", theme.ContentAddIcon(), in.addItems),
		form.MenuButton("Presets", theme.MenuDropDownIcon(), in.PresetItems))
	const padding = 6
	details := f.Inner(padding)
	in.detailsForm(details)
	f.Object(container.NewStack(look.NewPatch(theme.ColorNameButton, 6),
		look.Inset(padding, padding, details.Container)), details.Sync).
		When(func() bool { return in.host.Selected().In(in.design().Mask) })
}

// addItems returns the menu of the parts that can be added to the mask.
func (in *Inspector) addItems() (items []*fyne.MenuItem) {
	offer := func(label string, add func(*design.Design) edit.Item) {
		items = append(items, fyne.NewMenuItem(label, func() {
			var added edit.Item
			in.host.Rework("Add "+strings.ToLower(label), func(d *design.Design) { added = add(d) })
			in.host.Select(added)
		}))
	}
	for tool := edit.Ceiling; tool <= edit.PlaceNull; tool++ {
		offer(tool.String(), func(d *design.Design) edit.Item { return edit.Add(d, tool) })
	}
	items = append(items, fyne.NewMenuItemSeparator())
	offer("Ceiling on the sidelobes", edit.AddSidelobes)
	if in.polarised() {
		offer("Cross-polar ceiling", edit.AddCrossPolar)
	}
	return items
}

// listed is all that the form of a row of the list depends on.
type listed struct {
	item   edit.Item
	shape  mask.ShapeKind
	titles [4]string // of its numbers; the last may be empty
	level  bool      // it has a field for a level
}

func (in *Inspector) listing(it edit.Item) listed {
	d := in.design()
	m, level := d.Mask, "level ("+in.levelUnit()+")"
	row := listed{item: it, level: it.Kind != edit.Null}
	if it.Kind == edit.Region {
		row.shape = m.Regions[it.Index].Shape.Kind
	}
	if it == (edit.Item{Kind: edit.Beam}) && d.Goal.Kind == design.Gain { // the goal finds its level
		row.level = false
	}
	pair := coordinateTitles[sizing.Notation(m)]
	switch spot := row.shape == "" || row.shape == mask.Sidelobes; {
	case m.Domain.IsCut():
		row.titles = [4]string{"at, from (°)", "to (°)", level}
	case edit.Angular(row.shape):
		row.titles = [4]string{"from (°)", "to (°)", level}
	case spot && sizing.InAngles(m):
		row.titles = [4]string{pair[0] + " (°)", pair[1] + " (°)", level}
	default:
		row.titles = [4]string{"u", "v", "size", in.levelUnit()}
	}
	return row
}

func (row listed) columns() []string {
	return slices.DeleteFunc(row.titles[:], func(title string) bool { return title == "" })
}

// maskList is a row of numbers for each part of the mask. A long list is shown a page at a time.
type maskList struct {
	in    *Inspector
	form  *form.Form
	shown []listed
	total int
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
	var page []listed
	for _, it := range items[first:min(first+pageLength, len(items))] {
		page = append(page, l.in.listing(it))
	}
	if !slices.Equal(page, l.shown) || l.total != len(items) {
		l.shown = page
		l.total = len(items)
		l.build(items, first)
	}
	l.form.Sync()
}

func (l *maskList) build(items []edit.Item, first int) {
	l.form.Clear()
	l.describers = nil
	for i, row := range l.shown {
		if i == 0 || row.titles != l.shown[i-1].titles {
			header := look.Cells([]float32{nameWidth}, layout.NewSpacer())
			for _, title := range row.columns() {
				header.Add(look.Inset(2, 0, look.Note(title, 0)))
			}
			l.form.Object(header)
		}
		l.row(row)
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

func (l *maskList) row(row listed) {
	in, item := l.in, row.item
	swatch := look.NewPatch(look.Faint, 2)
	title := look.Text("")
	caption := look.Note("", 0)
	title.Elastic, caption.Elastic = true, true
	backing := look.NewPatch(theme.ColorNameSelection, 4)
	words := container.New(layout.NewCustomPaddedVBoxLayout(-4), layout.NewSpacer(), title, caption, layout.NewSpacer())
	name := container.NewStack(backing, look.Flat("", nil, func() { in.host.Select(item) }),
		look.Cells([]float32{4}, look.Inset(0, 3, swatch), words))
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
	l.line(item, syncer{name, describer}, l.fields(row))
	if row.shape == mask.Sector {
		label := look.Inset(8, 0, look.Note("elevation", 0))
		l.line(item, syncer{label, func() {}}, append(in.elevationFields(tableOf(item), regionShape(item)), nil))
	}
}

// line adds a line of an item's numbers, after a name. A nil field leaves a gap.
func (l *maskList) line(item edit.Item, name syncer, fields []*form.Field) {
	line := look.Cells([]float32{nameWidth}, name.CanvasObject)
	controls := []form.Control{name}
	for _, field := range fields {
		if field == nil {
			line.Add(layout.NewSpacer())
			continue
		}
		field.OnFocus = func() { l.in.host.Select(item) }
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
	case len(r.Upper) > 0 && r.Component == mask.Cross:
		title = "Cross"
	case len(r.Upper) > 0:
		title = "Ceiling"
	case len(r.Target) > 0:
		title, colour = "Target", look.Objective
	case r.Objective:
		title, colour = "Minimise", look.Objective
	}
	shape := when(r.Shape.Kind != mask.Span && !r.Outside, strings.ReplaceAll(string(r.Shape.Kind), "_", " "))
	if r.Shape.Kind == mask.Sector {
		shape = "azimuth"
	}
	gaps := when(len(r.Except) > 0, "with gaps")
	return fmt.Sprint(item.Index+1, " ", title), summary("", when(r.Outside, "outside"), shape, gaps, r.Name), colour
}

func regionShape(it edit.Item) shapeOf {
	return func(d *design.Design) *mask.Shape { return &item(d.Mask.Regions, it.Index).Shape }
}

// fields returns a row's numbers, one for each of its columns; nil leaves a gap.
func (l *maskList) fields(row listed) []*form.Field {
	in, it := l.in, row.item
	fields := make([]*form.Field, len(row.columns()))
	level := &fields[len(fields)-1]
	if it.Kind == edit.Region {
		copy(fields, in.shapeFields(tableOf(it), regionShape(it)))
		*level = in.mainLevel(it)
		return fields
	}
	fields[0] = in.direction(it, 0)
	if !in.design().Mask.Domain.IsCut() {
		fields[1] = in.direction(it, 1)
	}
	if row.level {
		*level = form.Number(typed(in, "gain", tableOf(it),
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
