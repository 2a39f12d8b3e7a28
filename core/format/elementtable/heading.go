package elementtable

import (
	"regexp"
	"slices"
	"strings"

	"beamstudio/core/format/internal/sheet"
)

// meaning is what a heading says of its column.
type meaning struct {
	column Column // empty if the heading is not understood
	unit   sheet.Unit
	exact  bool // it has no words besides, as "x error" has
}

var vocabulary = func() map[string]Column {
	all := map[string]Column{}
	for column, words := range map[Column]string{
		X:           "x xpos posx xcoord xc px east easting",
		Y:           "y ypos posy ycoord yc py north northing",
		Z:           "z zpos posz zcoord zc pz up height elevation altitude",
		Amplitude:   "amplitude amplitudes amp ampl mag magnitude abs modulus gain voltage current betrag taper",
		Attenuation: "attenuation atten att attenuator",
		Power:       "power",
		Degrees:     "phase phases pha ph arg ang angle",
		Real:        "re real",
		Imaginary:   "im imag imaginary q",
		Ignored:     "code codes file row column col",
	} {
		for word := range strings.FieldsSeq(words) {
			all[word] = column
		}
	}
	return all
}()

var (
	// These name a column when nothing else in the heading does.
	elementWords  = strings.Fields("element elements elem el no nr num number index idx id n port source name label antenna ant channel")
	positionWords = strings.Fields("position positions pos location loc coordinate coordinates coord")
	weightWords   = strings.Fields("weight weights w excitation coefficient")
	fillerWords   = strings.Fields("of in the part axis centre center shift value normalised normalized norm relative rel")
	rotationWords = strings.Fields("rotation rot orientation euler")
	bracketed     = regexp.MustCompile(`[(\[]\s*([^()\[\]]+?)\s*[)\]]\s*$`)
)

func interpret(heading string) meaning {
	words := sheet.Words(heading)
	if m, ok := interpretOther(words); ok {
		return m
	}
	m := meaning{exact: true}
	var fallback Column
	for i, word := range words {
		unit, column := sheet.UnitOf(word), vocabulary[word]
		switch {
		case column == Ignored:
			return meaning{column: Ignored, exact: true}
		case column != "":
			m.exact = m.exact && (m.column == "" || m.column == column)
			if m.column == "" {
				m.column = column
			}
		case unit.Dimension != sheet.Bare && (word != "in" || i == len(words)-1) && (word != "w" || m.column == Power || m.column == Amplitude && strings.Contains(heading, "W")):
			if m.unit.Dimension == sheet.Bare {
				m.unit = unit
			}
		case slices.Contains(positionWords, word):
			fallback = X
		case slices.Contains(weightWords, word):
			fallback = Amplitude
		case slices.Contains(elementWords, word):
			if fallback == "" {
				fallback = Element
			}
		case !slices.Contains(fillerWords, word):
			m.exact = false
		}
	}
	if m.column == "" && m.exact {
		m.column = fallback
	}
	return m.refined()
}

// otherVocabulary names what is neither a position nor a weight. These words outrank those: "rotation x" is no x.
var otherVocabulary = []struct {
	column Column
	words  []string
}{
	{Phi, []string{"phi", "φ", "ϕ"}},
	{Theta, []string{"theta", "θ"}},
	{Psi, []string{"psi", "gamma", "ψ", "γ"}},
	{Subarray, strings.Fields("subarray subarrays group tile")},
	{Enabled, strings.Fields("enabled enable active on driven used excited status state")},
	{Disabled, strings.Fields("disabled off inactive terminated failed")},
}

func interpretOther(words []string) (m meaning, ok bool) {
	if slices.Contains(words, "sub") && slices.Contains(words, "array") {
		words = append(slices.DeleteFunc(slices.Clone(words), func(w string) bool { return w == "sub" || w == "array" }), "subarray")
	}
	var rest []string // the words that say something more
	for _, word := range words {
		if unit := sheet.UnitOf(word); unit.Dimension == sheet.Angle {
			m.unit = unit
		} else if !slices.Contains(elementWords, word) && !slices.Contains(fillerWords, word) && word != "angle" && word != "is" {
			rest = append(rest, word)
		}
	}
	isRotation := hasAny(rest, rotationWords)
	rest = slices.DeleteFunc(rest, func(word string) bool { return slices.Contains(rotationWords, word) })
	m.exact = true
	switch {
	case isRotation && (len(rest) == 0 || slices.Equal(rest, []string{"z"})):
		m.column = Psi
		return m, true
	case slices.Contains(rest, "delay") && hasAny(rest, []string{"ps", "ns", "after"}):
		return meaning{}, true
	}
	for _, other := range otherVocabulary {
		isSwitch := other.column == Enabled || other.column == Disabled
		switch {
		case len(rest) == 1 && hasAny(rest, other.words), isSwitch && slices.Equal(rest, []string{"on", "off"}):
			m.column = other.column
			return m, true
		case hasAny(rest, other.words) && !isSwitch: // such as a subarray's own x
			return meaning{}, true
		}
	}
	return meaning{}, isRotation
}

// refined lets the unit decide what the words left open.
func (m meaning) refined() meaning {
	switch dimension := m.unit.Dimension; {
	case dimension == sheet.Level && (m.column == Amplitude || m.column == Power || m.column == "" && m.exact):
		m.column = DB
	case dimension == sheet.Power && m.column == Amplitude:
		m.column = Power
	case dimension == sheet.Angle && (m.column == Degrees || m.column == "" && m.exact):
		m.column = Degrees
		if m.unit.Size != 1 {
			m.column = Radians
		}
	case dimension == sheet.Angle && m.column != "":
		m.column = "" // such as an elevation in degrees
	}
	return m
}

// strangeUnit returns what stands in brackets after a heading that has no known unit.
func strangeUnit(heading string, m meaning) string {
	if found := bracketed.FindStringSubmatch(heading); found != nil && m.unit.Dimension == sheet.Bare && !m.exact {
		return found[1]
	}
	return ""
}
