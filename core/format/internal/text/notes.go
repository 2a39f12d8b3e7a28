package text

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Notes are what a person should be told was assumed or left out in reading a file.
type Notes []string

// Add makes a note, unless it has been made. Copies of the Notes do not change.
func (n *Notes) Add(format string, args ...any) {
	const most = 50 // more would go unread, and a file could make one for each line
	if note := fmt.Sprintf(format, args...); len(*n) < most && !slices.Contains(*n, note) {
		*n = append(slices.Clip(*n), note)
	}
}

var digitRun = regexp.MustCompile(`\d{1,9}`)

// InNaturalOrder is false for names that differ only in their numbers and do not rise, as after an alphabetical sort.
func InNaturalOrder(names []string) bool {
	padded := make([]string, len(names))
	for i, name := range names {
		if digitRun.ReplaceAllString(name, "0") != digitRun.ReplaceAllString(names[0], "0") {
			return true
		}
		padded[i] = digitRun.ReplaceAllStringFunc(name, func(digits string) string { return strings.Repeat("0", 9-len(digits)) + digits })
	}
	return slices.IsSorted(padded)
}
