package window

import (
	"cmp"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"beamstudio/assets"
	"beamstudio/core/design"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/inspector"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/plotview"
	"beamstudio/plotting"
)

// exhibit is a built-in design, read.
type exhibit struct {
	assets.Example
	source document.Source
}

// exhibits returns the built-in designs that have a goal, or with none all of them, in the order of the goals.
func exhibits(goal design.GoalKind) (list []exhibit) {
	for _, example := range assets.Examples() {
		if source, err := document.Parse(example.Text, example.ID); err == nil && (goal == "" || source.Design.Goal.Kind == goal) {
			list = append(list, exhibit{example, source})
		}
	}
	slices.SortStableFunc(list, func(a, b exhibit) int {
		return cmp.Compare(inspector.Goals.Index(a.source.Design.Goal.Kind), inspector.Goals.Index(b.source.Design.Goal.Kind))
	})
	return list
}

// showGallery lists the built-in designs, and shows the chosen one's pattern as it is solved.
func (s *Studio) showGallery() {
	const listWidth, pictureWidth = 420, 500
	shown, chosen := exhibits(""), 0
	picture, about := plotview.New(s), look.Text("").Wrapped(pictureWidth-12)
	preview := document.New(document.Config{Post: s.Post, Synthesize: s.config.Synthesize})
	preview.OnOutcome = func() { picture.SetFigure(plotting.Default(patternOf(preview))) }
	line := func(i int) (string, fyne.Resource) { return look.Typeset(shown[i].Title), theme.DocumentIcon() }
	list := form.NewList(func() int { return len(shown) }, line, func(i int) {
		chosen = i
		about.SetText(look.Typeset(shown[i].About))
		picture.ResetZoom()
		preview.Replace(shown[i].source)
	})
	restart := func() {
		list.UnselectAll()
		list.Refresh()
		list.Select(0)
		s.canvas().Focus(list)
	}

	goal, goals := design.GoalKind(""), form.Offer(design.GoalKind(""), "Every goal")
	for _, option := range inspector.Goals {
		if slices.ContainsFunc(shown, func(e exhibit) bool { return e.source.Design.Goal.Kind == option.Value }) {
			goals = append(goals, option)
		}
	}
	filter := form.Pick(goals, &goal, func() {
		shown = exhibits(goal)
		restart()
	})
	filter.Sync()
	content := look.Row(12,
		look.Column(6, filter, look.Sized(listWidth, 428, container.NewStack(look.NewPatch(look.Paper, 4), list))),
		look.Column(8, look.Sized(pictureWidth, 340, picture), look.Sized(pictureWidth, 112, container.NewVScroll(look.Column(0, about)))))
	modal.Show(s.canvas(), "Examples", content, modal.Action{Label: "Cancel", Do: preview.Close}, modal.Action{Label: "Open", Do: func() {
		preview.Close()
		s.openExample(shown[chosen].Example, nil)
	}})
	restart()
}
