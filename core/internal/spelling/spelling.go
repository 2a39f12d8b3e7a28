// Package spelling finds the word that a mistyped one was meant to be.
package spelling

import "strings"

// Nearest returns the known word that the fewest edits turn word into, and the first of several such.
// A known word that word begins, as "upper" does "upper_db", counts as one edit away.
func Nearest(word string, known []string) string {
	const longest = 200 // keeps the work small, whatever was typed
	word = strings.ToLower(word[:min(len(word), longest)])
	best, least := "", -1
	for _, candidate := range known {
		edits := distance(word, candidate)
		if len(word) > 2 && strings.HasPrefix(candidate, word) {
			edits = min(edits, 1)
		}
		if least < 0 || edits < least {
			best, least = candidate, edits
		}
	}
	return best
}

// distance counts insertions, deletions, changes and swaps of neighbours.
func distance(a, b string) int {
	older := make([]int, len(b)+1)
	last := make([]int, len(b)+1)
	row := make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range len(a) {
		row[0] = i + 1
		for j := range len(b) {
			change := last[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, last[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		older, last, row = last, row, older
	}
	return last[len(b)]
}
