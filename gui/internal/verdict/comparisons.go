package verdict

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"beamstudio/gui/internal/compare"
	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/imports"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/sheet"
	"beamstudio/gui/internal/studies"
	"beamstudio/plotting/report"
)

func (p *Panel) addComparisons(set *compare.Set, analyses *studies.Studies, importer *imports.Importer) {
	k := p.desk
	add := form.MenuButton("Add", theme.ContentAddIcon(), func() []*fyne.MenuItem {
		return []*fyne.MenuItem{
			k.Item("Pin this result", nil, set.Pin),
			k.Item("A classical taper…", nil, analyses.ChooseTaper),
			k.Item("A weight table…", nil, importer.ChooseWeights),
		}
	})
	list := &comparisonList{Container: look.Column(4), desk: k, set: set}
	p.form.Object(widget.NewSeparator())
	p.form.Object(look.Cells([]float32{0, 62}, look.Strong("Compare with"), add.Flat()))
	p.form.Object(list.Container, list.sync)
	set.Added.Listen(func() { p.scroller.Expose(list.Container) })
}

// comparisonList is a row for each comparison.
type comparisonList struct {
	*fyne.Container
	desk      *desk.Desk
	set       *compare.Set
	labels    []string
	summaries []*look.Label
}

func (l *comparisonList) sync() {
	all := l.set.All()
	if !slices.EqualFunc(all, l.labels, func(c compare.Comparison, label string) bool { return c.Label == label }) {
		l.labels = nil
		l.summaries = nil
		l.Objects = nil
		for _, c := range all {
			l.addRow(c)
		}
		defer l.Refresh()
	}
	for i, c := range all {
		l.summaries[i].SetText(c.Describe(l.desk.Result()))
	}
}

func (l *comparisonList) addRow(c compare.Comparison) {
	name := look.Text(look.Typeset(c.Label))
	name.Elastic = true
	summary := look.Note("", width-32)
	row := look.Cells([]float32{0, 28}, look.Column(0, name, summary))
	if !c.Implicit {
		row.Add(form.MenuButton("", theme.MoreVerticalIcon(), func() []*fyne.MenuItem {
			return []*fyne.MenuItem{
				l.desk.Item("Use these weights", nil, func() { l.set.Borrow(c.Label) }),
				l.desk.Item("Remove", nil, func() { l.set.Remove(c.Label) }),
			}
		}).Flat())
	}
	l.labels = append(l.labels, c.Label)
	l.summaries = append(l.summaries, summary)
	l.Objects = append(l.Objects, row)
}

func (p *Panel) addSpread(set *compare.Set, analyses *studies.Studies) {
	rows := sheet.NewFigures(width)
	dismiss := look.Flat("", theme.CancelIcon(), func() { set.SetSpread(nil, nil) })
	p.form.Nested(func(f *form.Form) {
		f.Object(widget.NewSeparator())
		f.Object(look.Cells([]float32{0, 28}, look.Strong("Tolerance analysis"), dismiss))
		f.Object(rows.Container, func() { rows.Set(report.SpreadRows(set.Spread())) })
		f.Wide(form.Button("Export the band…", nil, p.desk.Command(analyses.ExportBand)))
		set.Analysed.Listen(func() { p.scroller.Expose(f.Container) })
	}).When(func() bool { return set.Spread() != nil })
}
