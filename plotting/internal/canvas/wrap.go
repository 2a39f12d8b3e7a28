package canvas

import (
	"sort"
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
)

// longestLine is more letters than any line holds. It bounds the work of measuring a long text.
const longestLine = 400

// Fitting returns how many of the letters, from the first, are no wider than room.
func Fitting(face font.Face, letters []rune, room float64) int {
	most := min(len(letters), longestLine)
	if Width(face, string(letters[:most])) <= room {
		return most
	}
	return sort.Search(most, func(n int) bool { return Width(face, string(letters[:n+1])) > room })
}

// Wrap breaks text into at least one line, none wider than room: at spaces, and inside a word that has none.
func Wrap(face font.Face, text string, room float64) []string {
	var lines []string
	letters := []rune(Printable(text))
	for {
		end := max(Fitting(face, letters, room), 1)
		if end >= len(letters) {
			return append(lines, string(letters))
		}
		end = lineBreak(letters, end)
		lines = append(lines, strings.TrimRight(string(letters[:end]), " "))
		letters = letters[end:]
		for len(letters) > 0 && letters[0] == ' ' {
			letters = letters[1:]
		}
		if len(letters) == 0 {
			return lines
		}
	}
}

// lineBreak returns a space that is not too early in a full line, or else an end that leaves no accent behind.
func lineBreak(letters []rune, end int) int {
	for i := end; i > end/3; i-- {
		if letters[i] == ' ' {
			return i
		}
	}
	for end > 1 && unicode.IsMark(letters[end]) {
		end--
	}
	return end
}
