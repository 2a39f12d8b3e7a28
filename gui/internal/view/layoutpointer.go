package view

import (
	"slices"

	"fyne.io/fyne/v2/driver/desktop"
	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/design"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/plotview"
	"beamstudio/plotting"
)

// grips returns the handles of the areas to keep out of.
func (l *Layout) grips(f plotting.Frame) []edit.Grip {
	if l.kit.Doc.Fault() != nil {
		return nil
	}
	return l.editor(f).KeepOutGrips(l.kit.Design().Placement.KeepOut)
}

// Press implements plotview.Editor.
func (l *Layout) Press(f plotting.Frame, press plotview.Press) *plotview.Drag {
	follow := func(gesture edit.Gesture) *plotview.Drag {
		return l.kit.follow(gesture, edit.Pointer{At: press.At, Free: press.Shift}, func() {})
	}
	for _, grip := range l.grips(f) {
		if grip.Holds(press.At) {
			return follow(grip.Gesture)
		}
	}
	e := l.editor(f)
	index, onElement := e.ElementAt(press.At)
	var kept []int
	if press.Shift {
		kept = l.chosen
	}
	switch {
	case !l.editable():
		return nil
	case l.painting && onElement:
		return follow(e.Paint(press.At, press.Shift))
	case l.adding && !onElement:
		return follow(e.Add())
	case !onElement && press.Double:
		return nil
	case !onElement:
		return &plotview.Drag{Boxed: func(box r2.Box) { l.boxed(e.Within(box), kept) }}
	case !slices.Contains(l.chosen, index):
		l.choose(slices.Sorted(slices.Values(append(kept, index))))
	}
	return follow(e.Move(append([]int{index}, l.chosen...), press.At))
}

// boxed makes a subarray of the elements in a box, or else selects them beside those that are kept.
func (l *Layout) boxed(within, kept []int) {
	switch {
	case !l.painting:
		l.choose(slices.Compact(slices.Sorted(slices.Values(slices.Concat(kept, within)))))
	case len(within) > 0:
		l.kit.Edit("Paint subarray", func(d *design.Design) { edit.GroupElements(d, within) })
	}
}

// Cursor implements plotview.Editor.
func (l *Layout) Cursor(f plotting.Frame, at r2.Vec) desktop.Cursor {
	onGrip := slices.ContainsFunc(l.grips(f), func(g edit.Grip) bool { return g.Holds(at) })
	_, onElement := l.editor(f).ElementAt(at)
	switch {
	case onGrip:
		return desktop.PointerCursor
	case !l.editable():
		return desktop.DefaultCursor
	case l.painting || l.adding && !onElement:
		return desktop.CrosshairCursor
	case onElement:
		return desktop.PointerCursor
	default:
		return desktop.DefaultCursor
	}
}

// Marks implements plotview.Editor. The figure itself rings the chosen elements, which may be thousands.
func (l *Layout) Marks(f plotting.Frame) []plotview.Mark {
	var marks []plotview.Mark
	for _, grip := range l.grips(f) {
		marks = append(marks, plotview.Mark{At: grip.At})
	}
	return marks
}
