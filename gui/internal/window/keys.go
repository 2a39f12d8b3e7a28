package window

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/help"
	"beamstudio/gui/internal/modal"
)

func ctrl(key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault}
}

func ctrlShift(key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault | fyne.KeyModifierShift}
}

// bare only shows a key in a menu: the toolkit makes no shortcut of it, so typedKey acts on it.
func bare(key fyne.KeyName) fyne.Shortcut { return &desktop.CustomShortcut{KeyName: key} }

// typedKey acts on the keys that need no modifier.
func (s *Studio) typedKey(key *fyne.KeyEvent) {
	k := s.desk
	if dialog := modal.Top(k.Canvas()); dialog != nil {
		dialog.Key(key)
		return
	}
	switch key.Name {
	case fyne.KeyEscape:
		s.escape()
	case fyne.KeyDelete, fyne.KeyBackspace:
		k.Command(s.views.Delete)()
	case fyne.KeyF1:
		k.Command(func() { help.Show(k.Canvas(), help.GettingStarted) })()
	case fyne.KeyF5:
		k.Command(k.Doc.Solve)()
	}
	for i, tool := range tools {
		if tool.key == key.Name {
			k.Command(func() { k.SetTool(edit.Tool(i)) })()
		}
	}
}

// escape gives up the most immediate thing: a drag, a tool, a solve, or else the selection.
func (s *Studio) escape() {
	k := s.desk
	dragged := k.CancelDrag()
	switch {
	case dragged:
	case k.Tools.Tool != edit.Select:
		k.SetTool(edit.Select)
	case k.Doc.Outcome().Solving:
		k.Doc.Stop()
	default:
		s.views.Deselect()
	}
}
