// Package gallery is the dialog of the built-in designs.
package gallery

import (
	"cmp"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"beamstudio/assets"
	"beamstudio/core/design"
	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/plotview"
	"beamstudio/gui/internal/view"
	"beamstudio/gui/internal/wording"
	"beamstudio/plotting"
)

// exhibit is a built-in design, read.
type exhibit struct {
	assets.Example
	source document.Source
}

func (e exhibit) goal() design.GoalKind { return e.source.Design.Goal.Kind }

// exhibits returns the built-in designs, in the order of their goals.
func exhibits() []exhibit {
	var list []exhibit
	for _, example := range assets.Examples() {
		if source, err := document.Parse(example.Text, example.ID); err == nil {
			list = append(list, exhibit{example, source})
		}
	}
	slices.SortStableFunc(list, func(a, b exhibit) int {
		return cmp.Compare(wording.Goals.Index(a.goal()), wording.Goals.Index(b.goal()))
	})
	return list
}

// gallery is the open dialog.
type gallery struct {
	desk       *desk.Desk
	all, shown []exhibit
	goal       design.GoalKind // of those shown; empty for all
	chosen     int

	list    *form.List
	picture *plotview.Plot
	about   *look.Label
	preview *document.Document
}

// Show lists the built-in designs, and shows the chosen one's pattern as it is solved. Open is given its name.
func Show(k *desk.Desk, open func(name string)) {
	const gap, filterHeight, aboutHeight = 12, 36, 120
	size := fyne.NewSize(932, 464).Min(modal.Room(k.Canvas()))
	listWidth := 0.45 * size.Width
	pictureWidth := size.Width - listWidth - gap

	g := &gallery{desk: k, all: exhibits(), picture: plotview.New(k), about: look.Text("").Wrapped(pictureWidth - gap)}
	g.preview = document.New(document.Config{Post: k.Post, Synthesize: k.Config.Synthesize})
	g.preview.OnOutcome = func() { g.picture.SetFigure(plotting.Default(view.PatternOf(g.preview))) }
	g.list = form.NewList(func() int { return len(g.shown) }, g.line, g.choose)
	filter := form.Pick(g.goals(), &g.goal, g.filter)
	filter.Sync()

	list := container.NewStack(look.NewPatch(look.Paper, 4), g.list)
	content := look.Row(gap,
		look.Column(6, filter, look.Sized(listWidth, size.Height-filterHeight, list)),
		look.Column(8,
			look.Sized(pictureWidth, size.Height-aboutHeight-8, g.picture),
			look.Sized(pictureWidth, aboutHeight, container.NewVScroll(look.Column(0, g.about)))))
	modal.Show(k.Canvas(), "Examples", content,
		modal.Action{Label: "Cancel", Do: g.preview.Close},
		modal.Action{Label: "Open", Do: func() {
			g.preview.Close()
			open(g.shown[g.chosen].ID)
		}})
	g.filter()
}

// goals returns the goals that some example has.
func (g *gallery) goals() form.Options[design.GoalKind] {
	goals := form.Offer(design.GoalKind(""), "Every goal")
	for _, option := range wording.Goals {
		if slices.ContainsFunc(g.all, func(e exhibit) bool { return e.goal() == option.Value }) {
			goals = append(goals, option)
		}
	}
	return goals
}

func (g *gallery) filter() {
	g.shown = slices.DeleteFunc(slices.Clone(g.all), func(e exhibit) bool { return g.goal != "" && e.goal() != g.goal })
	g.list.UnselectAll()
	g.list.Refresh()
	g.list.Select(0)
	g.desk.Canvas().Focus(g.list)
}

func (g *gallery) line(i int) (string, fyne.Resource) {
	return look.Typeset(g.shown[i].Title), theme.DocumentIcon()
}

func (g *gallery) choose(i int) {
	g.chosen = i
	g.about.SetText(look.Typeset(g.shown[i].About))
	g.picture.ResetZoom()
	g.preview.Replace(g.shown[i].source)
}
