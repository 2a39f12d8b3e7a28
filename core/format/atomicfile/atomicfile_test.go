package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"
)

func oldFile(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "design.toml")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func expectContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func TestOldFileIsWholeUntilTheEnd(t *testing.T) {
	path := oldFile(t)
	large := strings.Repeat("new", 1<<16)
	err := Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, large)
		expectContent(t, path, "old") // what a kill would leave
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	expectContent(t, path, large)
}

func TestOnlyAbandonedTemporariesAreRemoved(t *testing.T) {
	const day = 24 * time.Hour
	for _, c := range []struct {
		name string
		age  time.Duration
		kept bool
	}{
		{".beamstudio-ABCDEFG234.tmp", day, false},
		{".beamstudio-ABCDEFG234.tmp", time.Minute, true},
		{".beamstudio-notes.tmp", day, true},
	} {
		path := oldFile(t)
		left := filepath.Join(filepath.Dir(path), c.name)
		err := errors.Join(os.WriteFile(left, nil, 0o600), os.Chtimes(left, time.Time{}, time.Now().Add(-c.age)), WriteBytes(path, nil))
		if err != nil {
			t.Fatal(err)
		}
		if _, err := os.Stat(left); (err == nil) != c.kept {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestFailuresLoseNothingAndSayWhy(t *testing.T) {
	for want, cause := range map[string]error{
		"disk is full": syscall.ENOSPC,
		"read-only":    syscall.EROFS,
		"no plot":      errors.New("no plot"),
	} {
		path := oldFile(t)
		err := Write(path, func(w io.Writer) error {
			_, _ = w.Write(make([]byte, 1<<16))
			return &fs.PathError{Op: "write", Path: "scratch", Err: cause}
		})
		if !errors.Is(err, cause) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("got %v, want the path and %q", err, want)
		}
		expectContent(t, path, "old")
		if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 {
			t.Errorf("files left behind: %v", entries)
		}
	}
}

func TestBadPlaces(t *testing.T) {
	dir := t.TempDir()
	for path, want := range map[string]string{dir: "is a folder", filepath.Join(dir, "none", "a"): "folder does not exist"} {
		if err := WriteBytes(path, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}

func TestReadOnlyFolderAndFile(t *testing.T) {
	if os.Geteuid() <= 0 {
		t.Skip("permissions do not bind this user")
	}
	for _, protect := range []func(string) string{filepath.Dir, filepath.Clean} {
		path := oldFile(t)
		if err := os.Chmod(protect(path), 0o500); err != nil {
			t.Fatal(err)
		}
		if err := WriteBytes(path, []byte("new")); err == nil || !strings.Contains(err.Error(), "read-only") {
			t.Errorf("got %v, want read-only", err)
		}
		expectContent(t, path, "old")
		_ = os.Chmod(protect(path), 0o700)
	}
}

func TestKeepsPermissionsAndLinks(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix permissions and links")
	}
	path := oldFile(t)
	dir := filepath.Dir(path)
	link := filepath.Join(dir, "link")
	dangling := filepath.Join(dir, "dangling")
	err := errors.Join(os.Symlink("design.toml", link), os.Symlink("later", dangling), WriteBytes(link, []byte("new")), WriteBytes(dangling, []byte("made")))
	if err != nil {
		t.Fatal(err)
	}
	expectContent(t, path, "new")
	expectContent(t, filepath.Join(dir, "later"), "made")
	if info, _ := os.Stat(path); info.Mode().Perm() != 0o600 {
		t.Errorf("the mode became %v", info.Mode())
	}
}
