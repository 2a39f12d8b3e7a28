package modal

import "golang.org/x/sys/windows"

// drives returns the roots of the drives. None is opened, since one on a lost network would hang.
func drives() []string {
	present, _ := windows.GetLogicalDrives() // a failure lists none
	var roots []string
	for letter := 'A'; letter <= 'Z'; letter++ {
		if present&(1<<(letter-'A')) != 0 {
			roots = append(roots, string(letter)+`:\`)
		}
	}
	return roots
}
