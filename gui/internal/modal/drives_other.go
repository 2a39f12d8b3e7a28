//go:build !windows

package modal

import (
	"os"
	"path/filepath"
)

// drives returns the root, and the folders at which Linux and macOS mount other disks.
func drives() []string {
	user := filepath.Base(home())
	roots := []string{"/"}
	for _, mounts := range []string{"/media/" + user, "/run/media/" + user, "/mnt", "/Volumes"} {
		entries, _ := os.ReadDir(mounts) // most systems have only one of these
		for _, e := range entries {
			if e.IsDir() {
				roots = append(roots, filepath.Join(mounts, e.Name()))
			}
		}
	}
	return roots
}
