package modal

import (
	"os"
	"path/filepath"
	"slices"
)

// place is a folder that the picker can go to in one step.
type place struct{ name, folder string }

// places returns the user's own folders, the working one, and the drives, as far as they exist.
func places() []place {
	all := []place{{"Home", home()}}
	for _, name := range []string{"Desktop", "Documents", "Downloads"} {
		all = append(all, place{name, filepath.Join(home(), name)})
	}
	if working, err := os.Getwd(); err == nil && working != home() {
		all = append(all, place{"Working folder", working})
	}
	all = slices.DeleteFunc(all, func(p place) bool { return !isFolder(p.folder) })
	for _, drive := range drives() {
		all = append(all, place{drive, drive})
	}
	return all
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
