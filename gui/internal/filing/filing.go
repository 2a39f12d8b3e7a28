// Package filing opens and saves designs, and sees to it that no work is lost unasked.
package filing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"beamstudio/assets"
	"beamstudio/core/study"
	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/modal"
)

// Filer is the window's commands for the design's own file.
type Filer struct{ desk *desk.Desk }

// New returns the filer of a desk's document.
func New(k *desk.Desk) *Filer {
	f := &Filer{desk: k}
	k.Doc.OnFileChanged = f.fileChanged
	return f
}

const recentKey = "recent"

// Start opens a design file or, if there is no such file, the example of that name; with no name, the usual example.
// Then it offers any work that an earlier run left unsaved.
func (f *Filer) Start(name string) {
	if name == "" || namesExample(name) {
		f.OpenExample(cmp.Or(name, assets.DefaultExample), nil)
	} else {
		f.Open(name)
	}
	find := func(context.Context) ([]document.Orphan, error) {
		return document.Orphans(f.desk.Config.RecoveryDir), nil
	}
	desk.Derive(f.desk, new(desk.Latest), find, func(orphans []document.Orphan, _ error) { f.offerRecovery(orphans) })
}

func namesExample(name string) bool {
	_, noFile := os.Stat(name)
	_, noExample := assets.FindExample(name)
	return noFile != nil && noExample == nil && filepath.Ext(name) == ""
}

func (f *Filer) offerRecovery(orphans []document.Orphan) {
	if len(orphans) == 0 {
		return
	}
	orphan := orphans[0]
	text := fmt.Sprintf("%s ended before “%s” was saved. Its changes were kept, as of %s.",
		assets.App().Name, cmp.Or(orphan.Path, orphan.Design.Name, "Untitled"), orphan.Saved.Format(time.DateTime))
	tell := func(err error) {
		if err != nil {
			f.desk.Trouble(err)
		}
	}
	discard := func() {
		tell(orphan.Discard())
		f.offerRecovery(orphans[1:])
	}
	restore := func() { f.desk.Replace(func() { tell(f.desk.Doc.Recover(orphan)) }) }
	f.desk.Message("Recover unsaved work?", text,
		modal.Action{Label: "Later"},
		modal.Action{Label: "Discard", Do: discard},
		modal.Action{Label: "Recover", Do: func() { f.Leave(restore) }})
}

// Leave calls next once no change would be lost by it, or the user has agreed to lose them.
func (f *Filer) Leave(next func()) {
	f.desk.Settle()
	if !f.desk.Doc.Modified() {
		next()
		return
	}
	f.desk.Message("Save your changes?", "“"+f.desk.Name()+"” has changes that are not saved.", modal.Cancel,
		modal.Action{Label: "Don't save", Do: next},
		modal.Action{Label: "Save", Do: func() { f.save(next) }})
}

func (f *Filer) replace(source document.Source) {
	f.desk.Replace(func() { f.desk.Doc.Replace(source) })
}

// NewDesign opens a blank design.
func (f *Filer) NewDesign() {
	f.Leave(func() { f.replace(document.Source{Design: edit.Blank()}) })
}

// OpenExample opens a built-in design by its name, and then calls next, which may be nil.
func (f *Filer) OpenExample(name string, next func()) {
	source, err := readExample(name)
	if err != nil {
		f.desk.Fail("The example was not opened", err)
		return
	}
	f.Leave(func() {
		f.replace(source)
		if next != nil {
			next()
		}
	})
}

func readExample(name string) (document.Source, error) {
	example, err := assets.FindExample(name)
	if err != nil {
		return document.Source{}, err
	}
	return document.Parse(example.Text, example.ID)
}

// ChooseDesign asks for a design file, and opens it.
func (f *Filer) ChooseDesign() {
	f.desk.Pick(&modal.Picker{
		Title:      "Open a design",
		Verb:       "Open",
		Extensions: modal.Endings(".toml"),
		Chosen:     func(paths []string) { f.Open(paths[0]) },
	})
}

// Open opens a design file.
func (f *Filer) Open(path string) {
	doc := f.desk.Doc
	f.read(path, func(source document.Source) {
		reopening := source.Path == doc.Path() && doc.Modified()
		f.Leave(func() {
			savedOverIt := reopening && !doc.Modified()
			if !savedOverIt {
				f.replace(source)
				f.noteRecent(source.Path)
			}
		})
	})
}

// read reads a design file while the user waits. A fault in its text is told in the file's own terms, with its line.
func (f *Filer) read(path string, use func(document.Source)) {
	desk.Task[document.Source]{
		Doing:  "Opening " + filepath.Base(path),
		Failed: "The design was not opened",
		Work: func(context.Context, study.Progress) (document.Source, error) {
			source, err := document.Read(path)
			if err != nil {
				return source, errors.New(err.Error())
			}
			return source, nil
		},
		Done: use,
	}.Run(f.desk)
}

// Recent returns the paths of the designs last opened or saved, the latest first.
func (f *Filer) Recent() []string { return f.desk.App.Preferences().StringList(recentKey) }

func (f *Filer) noteRecent(path string) {
	const most = 10
	others := slices.DeleteFunc(slices.Clone(f.Recent()), func(p string) bool { return p == path })
	f.desk.App.Preferences().SetStringList(recentKey, append([]string{path}, others[:min(len(others), most-1)]...))
	f.desk.MenuChanged.Emit()
}
