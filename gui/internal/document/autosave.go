package document

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"beamstudio/core/design"
	"beamstudio/core/format/atomicfile"
	"beamstudio/core/format/designfile"
)

// autosaveDelay is the most work that a kill can lose.
const autosaveDelay = time.Second

// An autosaved copy is a design file, named PID-TIME.toml, whose first line gives the design's own file.
// The second gives the digest of what that file held, so that a later change to it is not overwritten either.
const (
	originComment = "# unsaved changes to "
	digestComment = "# whose SHA-256 was "
)

type snapshot struct {
	design *design.Design
	result *designfile.Result
	text   []byte
	origin string
	onDisk digest
}

// autosave keeps the latest snapshot that it was offered in a file, off the document's goroutine.
type autosave struct {
	path    string
	trouble func(error)

	writing sync.Mutex // held across a write, and taken before state
	failing bool

	state  sync.Mutex
	latest *snapshot // nil removes the file
	timer  *time.Timer
}

func newAutosave(dir string, trouble func(error)) *autosave {
	a := &autosave{trouble: trouble}
	if dir != "" {
		a.path = filepath.Join(dir, fmt.Sprintf("%d-%d.toml", os.Getpid(), time.Now().UnixNano()))
	}
	return a
}

func (a *autosave) offer(s *snapshot) {
	a.state.Lock()
	defer a.state.Unlock()
	a.latest = s
	if a.timer == nil && a.path != "" {
		a.timer = time.AfterFunc(autosaveDelay, func() { _ = a.flush() }) // told to trouble
	}
}

// flush writes the latest snapshot now. Only the first of a run of failures is told to trouble.
func (a *autosave) flush() error {
	a.writing.Lock()
	defer a.writing.Unlock()
	a.state.Lock()
	s := a.latest
	if a.timer != nil {
		a.timer.Stop()
		a.timer = nil
	}
	a.state.Unlock()
	_, err := Guard(func() (struct{}, error) { return struct{}{}, a.write(s) })
	if err != nil && !a.failing {
		a.trouble(fmt.Errorf("autosave failed, so save your work yourself: %w", err))
	}
	a.failing = err != nil
	return err
}

func (a *autosave) write(s *snapshot) error {
	if a.path == "" {
		return nil
	}
	if s == nil {
		if _, err := os.Stat(a.path); err == nil {
			return os.Remove(a.path)
		}
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(a.path), 0o700); err != nil {
		return err
	}
	header := fmt.Appendf(nil, "%s%+q\n%s%s\n", originComment, s.origin, digestComment, s.onDisk)
	return atomicfile.WriteBytes(a.path, append(header, designfile.Rewrite(s.text, s.design, s.result, "")...))
}

func (a *autosave) close() {
	a.offer(nil)
	_ = a.flush() // a copy that stays is only offered for recovery once more
}

// Suspend stops all work, and leaves any unsaved changes to be recovered by the next run.
func (d *Document) Suspend() error {
	d.abandon()
	d.watcher = nil
	return d.autosave.flush()
}

// Orphan is unsaved work that an earlier run left behind.
type Orphan struct {
	Source
	Saved time.Time
	file  string
}

// Orphans returns the work left in a recovery folder by runs that have ended, the latest first.
// It may be slow, and may be called from any goroutine.
func Orphans(dir string) []Orphan {
	entries, _ := os.ReadDir(dir) // no folder, no orphans
	var orphans []Orphan
	for _, entry := range entries {
		owner, _, _ := strings.Cut(entry.Name(), "-")
		pid, err := strconv.Atoi(owner)
		if err != nil || filepath.Ext(entry.Name()) != ".toml" || pid != os.Getpid() && running(pid) {
			continue
		}
		if orphan, err := readOrphan(filepath.Join(dir, entry.Name())); err == nil {
			orphans = append(orphans, orphan)
		}
	}
	slices.SortFunc(orphans, func(a, b Orphan) int { return b.Saved.Compare(a.Saved) })
	return orphans
}

func readOrphan(file string) (Orphan, error) {
	info, err := os.Stat(file)
	if err != nil {
		return Orphan{}, err
	}
	text, err := os.ReadFile(file)
	if err != nil {
		return Orphan{}, err
	}
	origin, text := cutComment(text, originComment)
	onDisk, text := cutComment(text, digestComment)
	s, err := Parse(text, "the recovered design")
	s.Path, _ = strconv.Unquote(origin) // without it, Save asks for a name
	s.onDisk = digest(onDisk)
	s.unsaved = true
	return Orphan{s, info.ModTime(), file}, err
}

// cutComment takes off a text's first line if it starts as given, and returns the rest of that line.
func cutComment(text []byte, start string) (value string, rest []byte) {
	after, found := bytes.CutPrefix(text, []byte(start))
	if !found {
		return "", text
	}
	line, rest, _ := bytes.Cut(after, []byte("\n"))
	return string(line), rest
}

// running reports whether a process lives and, where the system tells, is this program: a restart reuses the numbers.
func running(pid int) bool {
	if own, err := os.ReadFile("/proc/self/comm"); err == nil {
		name, _ := os.ReadFile(fmt.Sprintf("/proc/%d/comm", pid))
		command, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid)) // empty once it has died, though it is still listed
		return bytes.Equal(name, own) && len(command) > 0
	}
	process, err := os.FindProcess(pid)
	if err != nil {
		return false
	}
	defer func() { _ = process.Release() }()
	if runtime.GOOS == "windows" {
		return true // FindProcess has opened it
	}
	return process.Signal(syscall.Signal(0)) == nil
}

// Discard deletes the orphan's file.
func (o Orphan) Discard() error {
	if err := os.Remove(o.file); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// Recover opens an orphan. Its file goes only once this document has a copy of its own.
func (d *Document) Recover(o Orphan) error {
	d.Replace(o.Source)
	d.autosave.offer(&snapshot{o.Design, o.saved, o.text, o.Path, o.onDisk})
	if err := d.autosave.flush(); err != nil {
		return err
	}
	return o.Discard()
}
