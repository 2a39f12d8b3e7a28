package designfile

import (
	"os"
	"slices"
	"sync"
	"time"
)

// memo keeps the last value that was loaded, for as long as its key and its files stay the same.
type memo[T any] struct {
	mutex sync.Mutex
	last  *memoEntry[T]
}

type memoEntry[T any] struct {
	key   string
	value T
	files []fileStamp
}

type fileStamp struct {
	path string
	info os.FileInfo
}

func (s fileStamp) changed() bool {
	now, err := os.Stat(s.path)
	return err != nil || !os.SameFile(now, s.info) || now.Size() != s.info.Size() || !now.ModTime().Equal(s.info.ModTime())
}

// get returns the value for a key. Load gives it, with the files that it was read from.
func (m *memo[T]) get(key string, load func() (T, []string, error)) (T, error) {
	m.mutex.Lock()
	last := m.last
	m.mutex.Unlock()
	if last != nil && last.key == key && !slices.ContainsFunc(last.files, fileStamp.changed) {
		return last.value, nil
	}
	started := time.Now()
	value, paths, err := load()
	if err != nil {
		return value, err
	}
	entry := &memoEntry[T]{key: key, value: value}
	for _, path := range paths {
		// A file that is this new could change again without its time showing it.
		const clockTick = 2 * time.Second
		info, _ := os.Stat(path)
		if info == nil || info.ModTime().After(started.Add(-clockTick)) && time.Until(info.ModTime()) < clockTick {
			return value, nil
		}
		entry.files = append(entry.files, fileStamp{path, info})
	}
	m.mutex.Lock()
	m.last = entry
	m.mutex.Unlock()
	return value, nil
}
