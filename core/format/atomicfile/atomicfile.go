// Package atomicfile replaces a file whole or not at all: a failure, a full disk or a kill leaves the old one.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"syscall"
	"time"
)

// WriteBytes replaces the file at path with data.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Write replaces the file at path with what write produces, if it succeeds.
// An existing file keeps its permissions, and a symbolic link keeps pointing at it.
// A device or a pipe, which cannot be replaced, is written to directly.
func Write(path string, write func(io.Writer) error) error {
	if err := replace(path, write); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, explain(err))
	}
	return nil
}

func replace(path string, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	if err == nil {
		if old.IsDir() {
			return errors.New("it is a folder; give the name of a file")
		}
		// A rename would go through even where the file itself is write-protected, so ask first.
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		if !old.Mode().IsRegular() {
			return errors.Join(buffered(file, write), file.Close())
		}
		_ = file.Close() // nothing was written
	}
	target, err := followLinks(path)
	if err != nil {
		return err
	}
	folder, _ := filepath.Split(target)
	removeAbandoned(folder)
	temporary, err := os.OpenFile(folder+".beamstudio-"+rand.Text()[:10]+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() {
		// After a success both fail, having nothing left to do.
		_ = temporary.Close()
		_ = os.Remove(temporary.Name())
	}()
	if old != nil {
		_ = temporary.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err := buffered(temporary, write); err != nil {
		return err
	}
	if err := errors.Join(temporary.Sync(), temporary.Close()); err != nil {
		return err
	}
	if err := os.Rename(temporary.Name(), target); err != nil {
		return err
	}
	if dir, err := os.Open(folder + "."); err == nil {
		_ = dir.Sync() // makes the rename outlast a power cut, where the system allows it
		_ = dir.Close()
	}
	return nil
}

var temporaryName = regexp.MustCompile(`^\.beamstudio-[A-Z2-7]{10}\.tmp$`)

// removeAbandoned clears a folder of the temporary files that writers left when they were killed.
func removeAbandoned(folder string) {
	const longestWrite = time.Hour // a younger file may be another program's work in hand
	entries, _ := os.ReadDir(folder + ".")
	for _, entry := range entries {
		if !temporaryName.MatchString(entry.Name()) {
			continue
		}
		if info, err := entry.Info(); err == nil && info.Mode().IsRegular() && time.Since(info.ModTime()) > longestWrite {
			_ = os.Remove(folder + entry.Name()) // tidying is no part of the write
		}
	}
}

func buffered(file io.Writer, write func(io.Writer) error) error {
	w := bufio.NewWriter(file)
	if err := write(w); err != nil {
		return err
	}
	return w.Flush()
}

// followLinks returns the file that path leads to, which need not exist yet.
// Paths are not cleaned, since ".." after a linked folder is not the lexical parent.
func followLinks(path string) (string, error) {
	for range 40 {
		next, isLink := linkTarget(path)
		if !isLink {
			return path, nil
		}
		if !filepath.IsAbs(next) {
			folder, _ := filepath.Split(path)
			next = folder + next
		}
		path = next
	}
	return "", errors.New("its symbolic links form a loop; choose another name")
}

func linkTarget(path string) (target string, isLink bool) {
	target, err := os.Readlink(path)
	return target, err == nil
}

// failure words a system error for a person, without the temporary file's name.
type failure struct {
	advice string
	cause  error
}

func (f failure) Error() string { return f.advice }
func (f failure) Unwrap() error { return f.cause }

func explain(err error) error {
	switch {
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT):
		return failure{"the disk is full, and nothing was changed; free some space or choose another disk", err}
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS):
		return failure{"the file or its folder is read-only, and nothing was changed; choose another place", err}
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ENOTDIR):
		return failure{"its folder does not exist; create the folder or choose another", err}
	}
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		return failure{errno.Error() + "; nothing was changed", err}
	}
	return err
}
