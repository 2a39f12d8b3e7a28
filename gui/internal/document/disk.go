package document

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"reflect"
	"time"

	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
)

// ErrChangedOnDisk is Save's refusal to replace what another program has written to the design's file.
var ErrChangedOnDisk = errors.New("another program has changed the file")

// watchInterval is how often the design's file is looked at. Unlike a system's notifications,
// looking works on a network drive, and after an editor has replaced the file by another.
const watchInterval = 500 * time.Millisecond

// digest tells one text from another. It is empty for a text that is not known.
type digest string

func digestOf(text []byte) digest { return digest(fmt.Sprintf("%x", sha256.Sum256(text))) }

// stamp is what can be learnt of a file without reading it.
type stamp struct {
	size     int64
	modified int64
}

// readText returns a design file's bytes. For a file that cannot be had, the error is the design reader's own.
func readText(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() <= design.MaxDesignBytes {
		if text, err := os.ReadFile(path); err == nil {
			return text, nil
		}
	}
	_, _, err := designfile.Load(path)
	return nil, cmp.Or(err, fmt.Errorf("%s: it is not a plain file; copy it to one", path))
}

// changedOnDisk reports whether the design's file holds something that this document has not read or written.
// A file that has gone has nothing to lose.
func (d *Document) changedOnDisk() bool {
	text, err := readText(d.path)
	if err != nil {
		return !errors.Is(err, fs.ErrNotExist)
	}
	return digestOf(text) != d.onDisk
}

// isOwnFile reports whether a path leads to the design's file.
func (d *Document) isOwnFile(path string) bool {
	own, ownErr := os.Stat(d.path)
	other, otherErr := os.Stat(path)
	return ownErr == nil && otherErr == nil && os.SameFile(own, other)
}

// watcher looks at one version of the design's file, off the document's goroutine, until it is replaced.
type watcher struct {
	path  string
	known digest
	seen  stamp // the file as it was when last dealt with
}

// watch follows the design's present file, in place of any earlier one.
func (d *Document) watch() {
	d.watcher = nil
	if d.path != "" {
		d.watcher = &watcher{path: d.path, known: d.onDisk}
		d.lookLater(d.watcher)
	}
}

func (d *Document) lookLater(w *watcher) {
	time.AfterFunc(watchInterval, func() {
		now := w.seen
		changed, err := Guard(func() (*Source, error) { return w.look(&now) })
		d.config.Post(func() {
			if d.watcher != w {
				return
			}
			if d.dealWith(changed, err) {
				w.seen = now
			}
			if d.watcher == w {
				d.lookLater(w)
			}
		})
	})
}

// look returns the file's design if its text has changed, and leaves its stamp in now.
func (w *watcher) look(now *stamp) (*Source, error) {
	info, _ := os.Stat(w.path) // a file that has gone may be on its way back
	if info == nil {
		return nil, nil
	}
	*now = stamp{info.Size(), info.ModTime().UnixNano()}
	if *now == w.seen {
		return nil, nil
	}
	text, err := readText(w.path)
	if err != nil || digestOf(text) == w.known {
		return nil, err
	}
	source, err := parse(text, w.path, w.path)
	return &source, err
}

// dealWith acts on a look at the file, and reports false if that must wait for another look.
func (d *Document) dealWith(changed *Source, err error) bool {
	switch {
	case err != nil:
		d.OnTrouble(fmt.Errorf("the file has changed, and cannot be read: %w", err))
	case changed == nil:
	case d.dragFrom != nil:
		return false
	case reflect.DeepEqual(changed.Design, d.saved): // only its comments or its weights have changed
		d.settleOn(*changed)
		d.keep()
	default:
		return d.OnFileChanged(*changed)
	}
	return true
}

// settleOn makes a source what the document was last read from.
func (d *Document) settleOn(s Source) {
	d.path = s.Path
	d.text = s.text
	d.onDisk = s.onDisk
	d.saved = s.Design
	if s.unsaved {
		d.saved = nil
	}
	d.watch()
}

// Reload takes a newer version of the design's file, as one step of the history, so that Undo loses nothing.
func (d *Document) Reload(s Source) {
	d.EndDrag()
	d.abandon()
	d.remember(d.now)
	d.open(s, "Reload the file")
}
