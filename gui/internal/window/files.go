package window

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"fyne.io/fyne/v2"

	"beamstudio/assets"
	"beamstudio/core/format/designfile"
	"beamstudio/core/study"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
)

// Start opens the design at path or, with none, an example. Then it offers any work that an earlier run left unsaved.
func (s *Studio) Start(path string) {
	if path != "" {
		s.open(path)
	} else if example, err := assets.FindExample(assets.DefaultExample); err == nil {
		s.openExample(example, nil)
	}
	derive(s, new(latest), func(context.Context) ([]document.Orphan, error) { return document.Orphans(s.config.RecoveryDir), nil },
		func(orphans []document.Orphan, _ error) { s.offerRecovery(orphans) })
}

func (s *Studio) offerRecovery(orphans []document.Orphan) {
	if len(orphans) == 0 {
		return
	}
	orphan := orphans[0]
	text := fmt.Sprintf("%s ended before “%s” was saved. Its changes were kept, as of %s.",
		appName, cmp.Or(orphan.Path, orphan.Design.Name, "Untitled"), orphan.Saved.Format(time.DateTime))
	report := func(err error) {
		if err != nil {
			s.Trouble(err)
		}
	}
	modal.Message(s.canvas(), "Recover unsaved work?", text,
		modal.Action{Label: "Later"},
		modal.Action{Label: "Discard", Do: func() {
			report(orphan.Discard())
			s.offerRecovery(orphans[1:])
		}},
		modal.Action{Label: "Recover", Do: func() {
			s.leave(func() { s.replace(func() { report(s.doc.Recover(orphan)) }) })
		}})
}

// leave calls next once no change would be lost by it, or the user has agreed to lose them.
func (s *Studio) leave(next func()) {
	if s.settle(); !s.doc.Modified() {
		next()
		return
	}
	modal.Message(s.canvas(), "Save your changes?", "“"+s.name()+"” has changes that are not saved.",
		modal.Cancel, modal.Action{Label: "Don't save", Do: next}, modal.Action{Label: "Save", Do: func() { s.save(next) }})
}

// replace clears what belongs to the present design, round a change of the document's.
func (s *Studio) replace(open func()) {
	s.remeasuring.stop()
	s.comparisons, s.selected, s.tools, s.verdict.labels = comparisons{}, edit.Item{}, edit.DefaultSettings(), nil
	s.setTool(edit.Select)
	open()
	s.views.newDesign()
	s.showOutcome()
}

func (s *Studio) newDesign() {
	s.leave(func() { s.replace(func() { s.doc.Replace(document.Source{Design: edit.Blank()}) }) })
}

// openExample opens a built-in design, and then calls next, which may be nil.
func (s *Studio) openExample(example assets.Example, next func()) {
	source, err := document.Parse(example.Text, example.ID)
	if err != nil {
		s.fail("The example was not opened", err)
		return
	}
	s.leave(func() {
		if s.replace(func() { s.doc.Replace(source) }); next != nil {
			next()
		}
	})
}

// pick shows a file picker, in the design's folder or else in the one last used.
func (s *Studio) pick(p *modal.Picker) {
	prefs := s.app.Preferences()
	working, _ := os.Getwd() // the picker falls back on the home folder
	if p.Folder = cmp.Or(prefs.String(folderKey), working); s.doc.Path() != "" {
		p.Folder = filepath.Dir(s.doc.Path())
	}
	chosen := p.Chosen
	p.Chosen = func(paths []string) {
		prefs.SetString(folderKey, filepath.Dir(paths[0]))
		chosen(paths)
	}
	p.Show(s.canvas())
}

func endings(extensions ...string) func() []string { return func() []string { return extensions } }

func (s *Studio) chooseDesign() {
	s.pick(&modal.Picker{Title: "Open a design", Verb: "Open", Extensions: endings(".toml"), Chosen: func(paths []string) { s.open(paths[0]) }})
}

func (s *Studio) open(path string) {
	task[document.Source]{
		doing: "Opening " + filepath.Base(path), failed: "The design was not opened",
		work: func(context.Context, study.Progress) (document.Source, error) { return document.Read(path) },
		done: func(source document.Source) {
			reopening := source.Path == s.doc.Path() && s.doc.Modified()
			s.leave(func() {
				if reopening && !s.doc.Modified() {
					return // it has just been saved over what was read
				}
				s.replace(func() { s.doc.Replace(source) })
				s.noteRecent(source.Path)
			})
		},
	}.run(s)
}

func (s *Studio) noteRecent(path string) {
	const most = 10
	prefs := s.app.Preferences()
	others := slices.DeleteFunc(slices.Clone(prefs.StringList(recentKey)), func(p string) bool { return p == path })
	prefs.SetStringList(recentKey, append([]string{path}, others[:min(len(others), most-1)]...))
	s.buildMenu()
}

// stem returns the start of a name for a file that belongs to the design.
func (s *Studio) stem() string {
	if path := s.doc.Path(); path != "" {
		return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	}
	words := strings.FieldsFunc(strings.ToLower(s.design().Name), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return cmp.Or(strings.Join(words[:min(len(words), 5)], "-"), "design")
}

// save writes the design, and then calls next, which may be nil.
func (s *Studio) save(next func()) {
	if s.doc.Path() == "" {
		s.saveAs(next)
	} else {
		s.saveTo(s.doc.Path(), next)
	}
}

func (s *Studio) saveAs(next func()) {
	s.pick(&modal.Picker{
		Title: "Save the design", Verb: "Save", Saving: true, Name: s.stem() + ".toml", Extensions: endings(".toml"),
		Chosen: func(paths []string) { s.saveTo(paths[0], next) },
	})
}

func (s *Studio) saveTo(path string, next func()) {
	if err := s.doc.Save(path); err != nil {
		modal.Message(s.canvas(), "The design was not saved", look.Capitalised(err.Error())+".\n\nNothing is lost: the design is still open, and the file is as it was.",
			modal.Cancel, modal.Action{Label: "Save elsewhere…", Do: func() { s.saveAs(next) }})
		return
	}
	s.noteRecent(path)
	if s.status.say("Saved " + path); s.doc.Outcome().Result == nil {
		s.status.say("Saved " + path + ", without weights: there are none yet.")
	}
	if next != nil {
		next()
	}
}

func (s *Studio) quit() {
	modal.DismissAll(s.canvas())
	s.leave(func() {
		size, prefs := s.canvas().Size(), s.app.Preferences()
		prefs.SetFloat(widthKey, float64(size.Width))
		prefs.SetFloat(heightKey, float64(size.Height))
		s.closed = true
		s.doc.Close()
		s.window.Close()
	})
}

var touchstoneName = regexp.MustCompile(`(?i)\.([syz]\d+p|ts)$`)

// dropped takes files that are dropped on the window, by what their names say that they are.
func (s *Studio) dropped(_ fyne.Position, files []fyne.URI) {
	var paths []string
	for _, file := range files {
		paths = append(paths, filepath.FromSlash(file.Path()))
	}
	if len(paths) == 0 || s.inDialog() {
		return
	}
	s.settle()
	slices.SortFunc(paths, modal.NaturalOrder)
	switch extension := strings.ToLower(filepath.Ext(paths[0])); {
	case extension == ".toml":
		s.open(paths[0])
	case touchstoneName.MatchString(extension):
		s.useTouchstone(paths)
	case len(paths) > 1 || slices.Contains(designfile.PatternExtensions(), extension) && !slices.Contains(tableExtensions, extension):
		s.usePatterns(paths)
	default:
		modal.Message(s.canvas(), "What does it hold?", paths[0], modal.Cancel,
			modal.Action{Label: "Element patterns", Do: func() { s.usePatterns(paths) }},
			modal.Action{Label: "Weights to check", Do: func() { s.readWeightTable(paths) }},
			modal.Action{Label: "A layout", Do: func() { s.readLayoutTable(paths) }})
	}
}
