package desk

import (
	"context"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
	"beamstudio/core/study"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/wording"
)

// Settle takes what is being typed. A button leaves the focus in a field, so every command does this first.
func (k *Desk) Settle() {
	if field, typing := k.Canvas().Focused().(*form.Field); typing {
		field.Commit()
		k.Canvas().Unfocus()
	}
}

// closeList closes an open drop-down list, which a shortcut would otherwise leave hanging over what it changes.
func (k *Desk) closeList() {
	if list, open := k.Canvas().Focused().(*widget.PopUpMenu); open {
		list.Dismiss()
	}
}

// Command wraps what a button, a menu or a key does. It does nothing while a dialog is open.
func (k *Desk) Command(do func()) func() {
	return func() {
		if k.InDialog() {
			return
		}
		k.closeList()
		k.CancelDrag()
		k.Settle()
		k.Canvas().Unfocus()
		do()
	}
}

// Item returns a menu's entry for a command. The shortcut may be nil.
// Shortcuts lie on these, since the canvas's own are dead while a field has the focus.
func (k *Desk) Item(label string, shortcut fyne.Shortcut, do func()) *fyne.MenuItem {
	return &fyne.MenuItem{Label: label, Shortcut: shortcut, Action: k.Command(do)}
}

// Edit makes one step of the history, after what is being typed.
func (k *Desk) Edit(label string, change func(*design.Design)) {
	k.Settle()
	k.Doc.Edit(label, change)
}

// Rework is Edit for a change that may also alter the goal or the pointing, which the user is then told.
func (k *Desk) Rework(label string, change func(*design.Design)) {
	k.Settle()
	before := k.Design()
	k.Doc.Edit(label, change)
	k.TellSideEffects(before)
}

// TellSideEffects gives notice of what has happened to the goal and the pointing since an earlier design.
func (k *Desk) TellSideEffects(before *design.Design) {
	if !edit.Drawable(before.Mask) || !edit.Drawable(k.Design().Mask) {
		return
	}
	if text := look.Typeset(wording.SideEffects(before, k.Design())); text != "" {
		k.notice = notice{k.Design(), text}
		k.Status.Say(text)
		k.Reported.Emit()
	}
}

// Notice returns what the last edit did unasked, if anything.
func (k *Desk) Notice() string {
	if k.notice.design != k.Design() {
		return ""
	}
	return k.notice.text
}

// Load is Edit for a change that has files read, which is done in the background.
// A file that cannot be read leaves the design as it was.
func (k *Desk) Load(label string, change func(*design.Design)) {
	k.Settle()
	trial := k.Design().Clone()
	change(trial)
	apply := func() { k.Doc.Edit(label, change) } // quick, since what has been read is cached
	Task[error]{
		Doing:  "Reading the files",
		Failed: "The files were not read",
		Work:   func(context.Context, study.Progress) (error, error) { return designfile.Resolve(trial), nil },
		Done: func(fault error) {
			if fault == nil {
				apply()
				return
			}
			k.Message("The files do not fit this design", wording.Explain(fault),
				modal.Cancel, modal.Action{Label: "Use them anyway", Do: apply})
		},
	}.Run(k)
}

// Selected returns the selected part of the mask.
func (k *Desk) Selected() edit.Item { return k.selected }

// Select selects a part of the mask, or with the zero Item nothing.
func (k *Desk) Select(item edit.Item) {
	if item == k.selected {
		return
	}
	// The details' fields are about to stand for another item. A row's field selects as it gains the focus.
	if field, typing := k.Canvas().Focused().(*form.Field); typing && field.OnFocus == nil {
		k.Settle()
	}
	k.selected = item
	k.Reselected.Emit()
}

// DeleteSelected deletes the selected part of the mask.
func (k *Desk) DeleteSelected() {
	item := k.selected
	k.Select(edit.Item{})
	k.Rework("Delete", func(d *design.Design) { edit.Delete(d, item) })
}

// MirrorSelected adds the selected region's image about the beam.
func (k *Desk) MirrorSelected() {
	if k.selected.Kind != edit.Region {
		k.Status.Say("Select a region to mirror first.")
		return
	}
	k.Edit("Mirror region", func(d *design.Design) { edit.MirrorRegion(&d.Mask, k.selected.Index) })
}

// SetTool chooses what a press on the plot does.
func (k *Desk) SetTool(tool edit.Tool) {
	k.Tools.Tool = tool
	k.ToolChanged.Emit()
}

// Undo takes back the last edit.
func (k *Desk) Undo() { k.travel("Undone", k.Doc.UndoLabel, k.Doc.Undo) }

// Redo makes the last undone edit again.
func (k *Desk) Redo() { k.travel("Redone", k.Doc.RedoLabel, k.Doc.Redo) }

// travel undoes or redoes. Text that is being typed is thrown away first, as a step of its own, and so is a drag.
func (k *Desk) travel(verb string, label func() string, step func()) {
	if field, focused := k.Canvas().Focused().(*form.Field); focused && field.Typing() {
		field.Revert()
		return
	}
	if k.InDialog() {
		return
	}
	dragged := k.CancelDrag()
	if dragged || label() == "" {
		return
	}
	k.closeList()
	message := verb + ": " + label()
	step()
	k.Status.Say(message)
}
