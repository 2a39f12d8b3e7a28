// Package gallery is the dialog of the built-in designs.
package gallery

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"beamstudio/assets"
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

// line is a line of the list: the heading of a group, or one of its examples.
type line struct {
	heading string
	example assets.Example
}

// linesOf returns the engineers' jobs, or else the examples from the papers, each group under its heading.
func linesOf(jobs bool) []line {
	var lines []line
	for _, group := range assets.Groups() {
		if group.Jobs != jobs {
			continue
		}
		lines = append(lines, line{heading: group.Name})
		for _, example := range group.Examples {
			lines = append(lines, line{example: example})
		}
	}
	return lines
}

// gallery is the open dialog.
type gallery struct {
	desk   *desk.Desk
	lines  []line
	chosen int

	list    *form.List
	shelves map[bool]*widget.Button // by whether they show the jobs
	picture *plotview.Plot
	about   *look.Label
	preview *document.Document
}

// Show lists the built-in designs, and shows the chosen one's pattern as it is solved. Open is given its name.
func Show(k *desk.Desk, open func(name string)) {
	const gap, shelvesHeight, aboutHeight = 12, 36, 120
	size := fyne.NewSize(932, 510).Min(modal.Room(k.Canvas()))
	listWidth := 0.45 * size.Width
	pictureWidth := size.Width - listWidth - gap

	g := &gallery{desk: k, picture: plotview.New(k), about: look.Text("").Wrapped(pictureWidth - gap)}
	g.preview = document.New(document.Config{Post: k.Post, Synthesize: k.Config.Synthesize})
	g.preview.OnOutcome = func() { g.picture.SetFigure(plotting.Default(view.PatternOf(g.preview))) }
	g.list = form.NewList(func() int { return len(g.lines) }, g.describe, g.choose)
	g.shelves = map[bool]*widget.Button{
		true:  look.Flat("Engineers' jobs", nil, func() { g.fill(true) }),
		false: look.Flat("From the papers", nil, func() { g.fill(false) }),
	}

	list := container.NewStack(look.NewPatch(look.Paper, 4), g.list)
	content := look.Row(gap,
		look.Column(6, look.Row(4, g.shelves[true], g.shelves[false]), look.Sized(listWidth, size.Height-shelvesHeight, list)),
		look.Column(8,
			look.Sized(pictureWidth, size.Height-aboutHeight-8, g.picture),
			look.Sized(pictureWidth, aboutHeight, container.NewVScroll(look.Column(0, g.about)))))
	modal.Show(k.Canvas(), "Examples", content,
		modal.Action{Label: "Cancel", Do: g.preview.Close},
		modal.Action{Label: "Open", Do: func() {
			g.preview.Close()
			open(g.lines[g.chosen].example.ID)
		}})
	g.fill(true)
}

func (g *gallery) fill(jobs bool) {
	for showsJobs, button := range g.shelves {
		look.Choose(button, showsJobs == jobs)
	}
	g.list.UnselectAll()
	g.list.ScrollToTop()
	g.lines = linesOf(jobs)
	g.chosen = 0
	g.list.Refresh()
	g.list.Select(1)
	g.desk.Canvas().Focus(g.list)
}

// describe gives a heading no icon, by which the list sets it in bold.
func (g *gallery) describe(i int) (string, fyne.Resource) {
	if heading := g.lines[i].heading; heading != "" {
		return heading, nil
	}
	return look.Typeset(g.lines[i].example.Title), theme.DocumentIcon()
}

// choose shows an example. A heading passes the choice on: upward if it has come from just below.
func (g *gallery) choose(i int) {
	switch isHeading := g.lines[i].heading != ""; {
	case isHeading && i > 0 && i == g.chosen-1:
		g.list.Select(i - 1)
		return
	case isHeading:
		g.list.Select(i + 1)
		return
	}
	g.chosen = i
	example := g.lines[i].example
	source, err := document.Parse(example.Text, example.ID)
	if err != nil {
		g.picture.SetEmpty(err.Error())
		return
	}
	g.about.SetText(look.Typeset(wording.Reword(example.About)))
	g.picture.ResetZoom()
	g.preview.Replace(source)
}
