package modal

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
)

// Picker asks for the paths of files, and touches none of them.
// The toolkit's own dialog empties a file as soon as it is chosen, so a failed save would destroy it.
type Picker struct {
	Title, Verb string
	Folder      string
	Name        string
	// Extensions returns those of the files that are listed, with their dots; nil lists all.
	// A name to save under that has none of them gets the first.
	Extensions func() []string
	// Lists, which may be nil, picks the files to list where their extensions are too many to name.
	Lists   func(name string) bool
	Saving  bool
	Many    bool       // several files, or a pattern with * in it
	Options *form.Form // shown under the name; may be nil
	// Vet, which may be nil, says why a file cannot be saved under a path, while that can still be mended.
	Vet    func(path string) error
	Chosen func(paths []string)

	canvas  fyne.Canvas
	dialog  *Dialog
	entries []entry
	list    *form.List
	where   *look.Label
	name    *form.Field
	problem *look.Label
}

type entry struct {
	name   string
	folder bool
}

// PickerWidth is the width of a Picker's options.
const PickerWidth = 560

func newProblem() *look.Label { return look.Text("").Wrapped(PickerWidth).Inked(theme.ColorNameError) }

// Show opens the picker.
func (p *Picker) Show(c fyne.Canvas) {
	p.canvas = c
	p.problem = newProblem()
	p.where = look.Muted("")
	p.where.Elastic = true
	p.list = form.NewList(func() int { return len(p.entries) }, p.line, p.click)
	p.name = form.Text(form.Variable(&p.Name))
	if p.Many {
		p.name.Hint("click each file in turn, or type a pattern such as port*.ffd")
	}
	naming := form.New(PickerWidth, 96)
	naming.Row("File name", p.name)
	if p.Options != nil {
		naming.Object(p.Options.Container, p.Options.Sync)
	}
	naming.Sync()
	actions := look.Row(2,
		look.Flat("Up", theme.MoveUpIcon(), func() { p.enter(filepath.Dir(p.Folder)) }),
		form.MenuButton("Places", theme.HomeIcon(), p.placeItems).Flat())
	if p.Saving {
		actions.Add(look.Flat("New folder", theme.FolderNewIcon(), p.makeFolder))
	}
	top := container.NewBorder(nil, nil, actions, nil, look.Inset(8, 0, p.where))
	p.enter(nearestFolder(p.Folder))
	const listHeight, leastListHeight, gaps = 230, 90, 40
	spare := Room(c).Height - top.MinSize().Height - naming.MinSize().Height - gaps
	list := container.NewStack(look.NewPatch(look.Paper, 4), p.list)
	files := look.Sized(PickerWidth, min(max(spare, leastListHeight), listHeight), list)
	content := look.Column(6, top, files, naming.Container, p.problem)
	p.dialog = Show(c, p.Title, content, Cancel, Action{Label: p.Verb, Ready: p.finish})
}

func (p *Picker) placeItems() []*fyne.MenuItem {
	var items []*fyne.MenuItem
	for _, place := range places() {
		items = append(items, fyne.NewMenuItem(place.name, func() { p.enter(place.folder) }))
	}
	return items
}

func (p *Picker) makeFolder() {
	name, f := "", form.New(TextWidth, 60)
	f.Row("Name", form.Text(form.Variable(&name)))
	Ask(p.canvas, "New folder", "Create", f, func() {
		if err := os.MkdirAll(p.resolve(name), 0o777); err != nil {
			p.problem.Say(err.Error())
		} else {
			p.enter(p.resolve(name))
		}
	})
}

// nearestFolder returns the nearest folder on a path that exists, short of the root, or else the home folder.
func nearestFolder(path string) string {
	for ; path != filepath.Dir(path); path = filepath.Dir(path) {
		if isFolder(path) {
			return path
		}
	}
	return home()
}

func home() string {
	dir, err := os.UserHomeDir()
	if err != nil {
		return string(filepath.Separator)
	}
	return dir
}

func (p *Picker) line(index int) (string, fyne.Resource) {
	if p.entries[index].folder {
		return p.entries[index].name, theme.FolderIcon()
	}
	return p.entries[index].name, theme.FileIcon()
}

func (p *Picker) wanted(name string) bool {
	if p.Lists != nil {
		return p.Lists(name)
	}
	return p.Extensions == nil || slices.Contains(p.Extensions(), strings.ToLower(filepath.Ext(name)))
}

func (p *Picker) enter(folder string) {
	found, err := os.ReadDir(folder)
	if err != nil {
		p.problem.Say(err.Error())
		return
	}
	p.Folder, p.entries = folder, nil
	var files []entry
	for _, e := range found {
		isLink := e.Type()&os.ModeSymlink != 0
		switch {
		case strings.HasPrefix(e.Name(), "."):
		case e.IsDir() || isLink && isFolder(filepath.Join(folder, e.Name())):
			p.entries = append(p.entries, entry{e.Name(), true})
		case p.wanted(e.Name()):
			files = append(files, entry{name: e.Name()})
		}
	}
	slices.SortFunc(files, func(a, b entry) int { return NaturalOrder(a.name, b.name) })
	p.entries = append(p.entries, files...)
	p.problem.Say("")
	p.where.SetText(folder)
	p.list.UnselectAll()
	p.list.Refresh()
	p.list.ScrollToTop()
}

var digits = regexp.MustCompile(`\d+`)

// NaturalOrder compares names so that port2 comes before port10.
func NaturalOrder(a, b string) int {
	padded := func(name string) string {
		return digits.ReplaceAllStringFunc(strings.ToLower(name), func(n string) string { return fmt.Sprintf("%020s", n) })
	}
	return cmp.Compare(padded(a), padded(b))
}

func (p *Picker) rename(name string) {
	p.Name = name
	p.name.Sync()
}

// ExtensionChanged gives the name the first of the present extensions, and lists the folder again.
func (p *Picker) ExtensionChanged() {
	listing := p.name != nil // and not only the options, ahead of the desktop's dialog
	if listing {
		p.name.Commit()
	}
	p.Name = strings.TrimSuffix(p.Name, filepath.Ext(p.Name)) + p.Extensions()[0]
	if listing {
		p.name.Sync()
		p.enter(p.Folder)
	}
}

// click enters a folder, or takes a file's name. A second click on a file to open opens it.
func (p *Picker) click(index int) {
	e := p.entries[index]
	p.list.UnselectAll()
	p.name.Commit()
	switch {
	case e.folder:
		p.enter(filepath.Join(p.Folder, e.name))
	case p.Name == e.name && !p.Saving:
		p.dialog.Accept()
		return
	case p.Many && p.Name != "":
		if !slices.Contains(strings.Split(p.Name, "; "), e.name) {
			p.rename(p.Name + "; " + e.name)
		}
	default:
		p.rename(e.name)
	}
	p.canvas.Focus(p.name)
}

func (p *Picker) resolve(name string) string {
	name = strings.Trim(strings.TrimSpace(name), `"`)
	if rest, found := strings.CutPrefix(name, "~"); found && (rest == "" || os.IsPathSeparator(rest[0])) {
		name = home() + rest
	}
	if filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(p.Folder, name)
}

// finish acts on the name. The picker closes itself, so that it can ask a question first.
func (p *Picker) finish() bool {
	p.name.Commit()
	if p.Options != nil && !p.Options.Valid() {
		return false
	}
	choose := func(paths ...string) {
		p.dialog.Close()
		p.Chosen(paths)
	}
	path := p.resolve(p.Name)
	switch info, err := os.Stat(path); {
	case strings.TrimSpace(p.Name) == "":
		p.problem.Say("Choose a file, or type its name.")
	case err == nil && info.IsDir():
		p.enter(path)
		p.rename("")
	case !p.Saving:
		if paths, err := p.existing(); err != nil {
			p.problem.Say(err.Error())
		} else {
			choose(paths...)
		}
	default:
		path, err := p.target(path)
		if err != nil {
			p.problem.Say(err.Error())
			break
		}
		p.confirm(path, func() { choose(path) })
	}
	return false
}

// target returns the path to save under, with an extension that says its format, or why it will not do.
func (p *Picker) target(path string) (string, error) {
	if !p.wanted(path) {
		path += p.Extensions()[0]
	}
	if p.Vet != nil {
		return path, p.Vet(path)
	}
	return path, nil
}

// confirm goes on at once if there is no file at a path, and otherwise once the user agrees to replace it.
func (p *Picker) confirm(path string, next func()) {
	if _, err := os.Stat(path); err != nil {
		next()
		return
	}
	Message(p.canvas, "Replace the file?", path+" exists already.", Cancel, Action{Label: "Replace", Do: next})
}

// existing returns the files that the name stands for.
func (p *Picker) existing() ([]string, error) {
	names := []string{p.Name}
	if p.Many {
		names = strings.Split(strings.TrimRight(p.Name, "; "), ";")
	}
	var paths []string
	for _, name := range names {
		path := p.resolve(name)
		matches := []string{path}
		if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
			matches, _ = filepath.Glob(path)
			if !p.Many || len(matches) == 0 {
				return nil, fmt.Errorf("%s: there is no such file", path)
			}
			slices.SortFunc(matches, NaturalOrder)
		}
		paths = append(paths, matches...)
	}
	return paths, nil
}

// Endings returns a Picker's Extensions, for a list that never changes.
func Endings(extensions ...string) func() []string { return func() []string { return extensions } }
