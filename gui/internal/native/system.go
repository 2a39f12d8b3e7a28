//go:build windows || darwin

package native

import (
	"context"
	"errors"
	"runtime"
	"strings"

	"github.com/sqweek/dialog"
)

func desktopDialog() Dialog { return askSystem }

func askSystem(_ context.Context, r Request) ([]string, error) {
	if r.Many {
		return nil, errors.New("this dialog takes one file only")
	}
	runtime.LockOSThread() // Windows keeps a dialog's messages, and its error, with the thread
	defer runtime.UnlockOSThread()
	builder := dialog.File().Title(r.Title).SetStartDir(r.Folder).SetStartFile(r.Name)
	var bare []string
	for _, extension := range r.listed() {
		bare = append(bare, strings.TrimPrefix(extension, "."))
	}
	if len(bare) > 0 {
		builder.Filter(strings.Join(r.listed(), " "), bare...).Filter("All files", "*")
	}
	show := builder.Load
	if r.Saving {
		show = builder.Save
	}
	path, err := show()
	switch {
	case errors.Is(err, dialog.ErrCancelled):
		return nil, nil
	case err != nil:
		return nil, err
	default:
		return []string{path}, nil
	}
}
