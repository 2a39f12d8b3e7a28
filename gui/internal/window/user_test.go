package window

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/looptest"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/plotview"
)

// user works a window on the toolkit's test driver, finding its controls by their words.
type user struct {
	*Studio
	*desk.Desk
	*looptest.Loop
	tb     testing.TB
	folder string // where the file pickers open
}

func newUser(tb testing.TB, config document.Config) *user {
	tb.Helper()
	app, loop := test.NewTempApp(tb), looptest.New(tb)
	config.Post = loop.Post
	studio := New(app, config)
	u := &user{studio, studio.desk, loop, tb, tb.TempDir()}
	app.Preferences().SetString(desk.FolderKey, u.folder)
	u.Desk.Window.Resize(fyne.NewSize(1280, 688))
	tb.Cleanup(u.Doc.Close)
	return u
}

func (u *user) drawing() bool {
	return slices.ContainsFunc(u.views.Current().Plots, (*plotview.Plot).Drawing)
}

// rest waits until the design is solved and drawn.
func (u *user) rest() document.Outcome {
	u.tb.Helper()
	u.Until("the window is at rest", func() bool { return !u.Doc.Outcome().Solving && !u.drawing() })
	return u.Doc.Outcome()
}

// visible lists what shows in the topmost dialog, or else in the window, in reading order.
func (u *user) visible() (objects []fyne.CanvasObject) {
	var walk func(fyne.CanvasObject)
	walk = func(object fyne.CanvasObject) {
		if !object.Visible() {
			return
		}
		objects = append(objects, object)
		var children []fyne.CanvasObject
		switch o := object.(type) {
		case *fyne.Container:
			children = o.Objects
		case fyne.Widget:
			children = test.WidgetRenderer(o).Objects()
		}
		for _, child := range children {
			walk(child)
		}
	}
	if dialog := modal.Top(u.Canvas()); dialog != nil {
		walk(dialog)
	} else {
		walk(u.Desk.Window.Content())
	}
	return objects
}

// words returns the text of a label, or of any kind of button or box to tick.
func words(object fyne.CanvasObject) string {
	if label, ok := object.(*look.Label); ok {
		return strings.ReplaceAll(label.Text, "\u00a0", " ")
	}
	_, tappable := object.(fyne.Tappable)
	if _, typable := object.(*form.Field); tappable && !typable {
		if text := reflect.ValueOf(object).Elem().FieldByName("Text"); text.Kind() == reflect.String {
			return text.String()
		}
	}
	return ""
}

func (u *user) sees(text string) bool {
	return slices.ContainsFunc(u.visible(), func(o fyne.CanvasObject) bool { return strings.Contains(words(o), text) })
}

func (u *user) await(text string) {
	u.tb.Helper()
	u.Until("the window says “"+text+"”", func() bool { return u.sees(text) })
}

// control returns the nth control of a type, from 0, at or after some words.
func control[T any](u *user, label string, nth int) T {
	u.tb.Helper()
	var found []T
	objects := u.visible()
	if first := slices.IndexFunc(objects, func(o fyne.CanvasObject) bool { return words(o) == label }); first >= 0 {
		for _, object := range objects[first:] {
			if c, ok := object.(T); ok {
				found = append(found, c)
			}
		}
	}
	if nth >= len(found) {
		u.tb.Fatalf("no such control at “%s”", label)
	}
	return found[nth]
}

func (u *user) tap(label string) {
	u.tb.Helper()
	target := control[fyne.Tappable](u, label, 0)
	target.Tapped(&fyne.PointEvent{Position: fyne.NewPos(8, target.(fyne.CanvasObject).Size().Height/2)})
}

// fill types over the fields after a label, and leaves each as Tab would.
func (u *user) fill(label string, texts ...string) {
	u.tb.Helper()
	for i, text := range texts {
		field := control[*form.Field](u, label, i)
		u.Canvas().Focus(field)
		field.SetText(text)
		u.Canvas().Unfocus()
	}
}

func (u *user) choose(label, option string) {
	u.tb.Helper()
	list := control[*form.Selector](u, label, 0)
	if !slices.Contains(list.Options, option) {
		u.tb.Fatalf("“%s” offers %q, and not %q", label, list.Options, option)
	}
	list.SetSelected(option)
}

func (u *user) menu(label string) {
	u.tb.Helper()
	for _, menu := range u.Desk.Window.MainMenu().Items {
		items := menu.Items
		for i := 0; i < len(items); i++ {
			if items[i].ChildMenu != nil {
				items = slices.Concat(items, items[i].ChildMenu.Items)
			} else if items[i].Label == label {
				items[i].Action()
				return
			}
		}
	}
	u.tb.Fatalf("no menu has “%s”", label)
}

func (u *user) key(name fyne.KeyName) {
	if focused := u.Canvas().Focused(); focused != nil {
		focused.TypedKey(&fyne.KeyEvent{Name: name})
	} else {
		u.typedKey(&fyne.KeyEvent{Name: name})
	}
}

// file answers the open file picker.
func (u *user) file(name string) {
	u.tb.Helper()
	u.await("File name")
	u.fill("File name", name)
	modal.Top(u.Canvas()).Accept()
}

// press puts the pointer down at some data of the open view. It returns the function that drags it on to others.
func (u *user) press(x, y float64) (moveTo func(x, y float64)) {
	plot := u.views.Current().Plots[0]
	u.Until("the plot is drawn", func() bool {
		_, ok := plot.Frame()
		return ok && !plot.Drawing()
	})
	frame, _ := plot.Frame()
	event := func(x, y float64) fyne.PointEvent {
		at := frame.Place(r2.Vec{X: x, Y: y})
		return fyne.PointEvent{Position: fyne.NewPos(float32(at.X), float32(at.Y))}
	}
	plot.MouseDown(&desktop.MouseEvent{PointEvent: event(x, y), Button: desktop.MouseButtonPrimary})
	return func(x, y float64) { plot.Dragged(&fyne.DragEvent{PointEvent: event(x, y)}) }
}

func (u *user) release() { u.views.Current().Plots[0].DragEnd() }

func (u *user) drag(fromX, fromY, toX, toY float64) {
	moveTo := u.press(fromX, fromY)
	moveTo((fromX+toX)/2, (fromY+toY)/2)
	moveTo(toX, toY)
	u.release()
}
