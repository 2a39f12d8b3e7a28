package farfield

import (
	"errors"
	"slices"
)

// guessHeadings names the columns of a table that has no header, where its numbers leave no doubt.
func (t *patternTable) guessHeadings() ([]string, error) {
	headings := []string{"angle"}
	if _, _, repeats := t.span(0); repeats && t.Width > 2 {
		headings = t.guessAngles()
		if headings == nil {
			return nil, errors.New("there is no header to say which column is θ and which φ; add one, such as theta,phi,db")
		}
	}
	low, high, _ := t.span(len(headings))
	least, most, _ := t.span(len(headings) + 1)
	switch values, inDB := t.Width-len(headings), low < -3 && high < 60; {
	case values == 1 && (inDB || high <= 0):
		return append(headings, "db"), nil
	case values == 2 && max(-low, high, -least, most) <= 1.5:
		return append(headings, "real", "imaginary"), nil
	case values == 2 && inDB && (high < -low/3 || max(-least, most) > 5*max(-low, high)):
		return append(headings, "db", "phase (deg)"), nil
	}
	return nil, errors.New("there is no header to say what the columns hold; add one, such as angle,db,phase_deg or theta,phi,real,imaginary")
}

// guessAngles tells θ from φ in the first two columns. Only θ = 0 is a single direction, with a single level.
// Where the levels do not show that, φ is the one that goes past 180.
func (t *patternTable) guessAngles() []string {
	var isTheta [2]bool
	for i := range isTheta {
		low, high, _ := t.span(i)
		_, otherHigh, _ := t.span(1 - i)
		if pole := t.isPole(i); pole != t.isPole(1-i) {
			isTheta[i] = pole && high <= 180
		} else {
			isTheta[i] = low >= 0 && high <= 180 && otherHigh > 180
		}
	}
	switch isTheta {
	case [2]bool{true, false}:
		return []string{"theta", "phi"}
	case [2]bool{false, true}:
		return []string{"phi", "theta"}
	}
	return nil
}

// isPole reports whether there are several rows in which a column of angles is 0, and all have one value.
func (t *patternTable) isPole(index int) bool {
	const valueColumn, spread = 2, 0.01
	var values []float64
	for _, row := range t.Rows {
		if angle, _, _ := t.Number(row, index); angle == 0 {
			value, _, _ := t.Decibels(row, valueColumn)
			values = append(values, value)
		}
	}
	low, high, _ := t.span(valueColumn)
	return len(values) > 1 && slices.Max(values)-slices.Min(values) <= spread*(high-low)
}
