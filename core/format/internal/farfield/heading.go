package farfield

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/sheet"
	"beamstudio/core/format/internal/text"
)

// role is what a column of a table holds. Those from size on are parts of the pattern's value.
type role int

const (
	unknown role = iota
	settled      // a column that says what is taken anyway
	axialRatio
	frequency
	thetaAngle
	phiAngle
	cutAngle
	size
	phase
	realPart
	imaginaryPart
)

// dipoleDBi is the gain of a half-wave dipole, from which dBd are counted.
const dipoleDBi = 2.15

// column is what a heading says.
type column struct {
	index     int
	role      role
	component design.Polarisation
	unit      sheet.Unit
	power     bool    // a size is a gain or a power
	field     bool    // a size is a field
	linear    bool    // a size is certainly not in dB
	opposite  bool    // an attenuation or a delay, which may be written with either sign
	offsetDB  float64 // from its level to dBi
	plane     string  // the domain that the name of a lone angle suits: azimuth or elevation
	setting   setting
}

// setting is where a value was taken. HFSS puts in each heading what the rows do not sweep.
type setting struct {
	hertz, theta, phi float64
	hasTheta, hasPhi  bool
}

var (
	variation  = regexp.MustCompile(`([\wθφ]+)\s*=\s*'?([-+\d.eE]*\d)\s*(\pL*)'?`)
	components = []struct {
		name    design.Polarisation
		pattern *regexp.Regexp
	}{
		{design.Theta, regexp.MustCompile(`theta|θ|\be?th\b`)},
		{design.Phi, regexp.MustCompile(`phi|φ|ϕ|\beph\b`)},
		{design.RightHand, regexp.MustCompile(`rhcp|right`)},
		{design.LeftHand, regexp.MustCompile(`lhcp|left`)},
		{design.LudwigX, regexp.MustCompile(`l3 ?x|horiz`)},
		{design.LudwigY, regexp.MustCompile(`l3 ?y|verti`)},
		{coPolar, regexp.MustCompile(`co ?pol`)},
		{crossPolar, regexp.MustCompile(`cross|x ?pol`)},
	}
	decibels   = regexp.MustCompile(`\bd ?b(\d|[a-z]{0,2}\b)`)
	powerWords = regexp.MustCompile(`gain|\bdir|grlz|power|\bw m|\bva m`)
	fieldWords = regexp.MustCompile(`\br?e(theta|phi|total|th|ph|θ|φ)?\b|field|\bm?v\b`)
	sizeWords  = regexp.MustCompile(`\b(mag|magnitude|abs|amp|amplitude|level|pattern|value|response)\b`)
	realWords  = regexp.MustCompile(`(?i)^\s*re\b|real|(^|[\s_])re($|[\s_(\[])`)
)

func interpret(heading string) column {
	c := column{setting: settingIn(heading)}
	heading = variation.ReplaceAllString(heading, "")
	words := sheet.Words(heading)
	phrase := strings.Join(words, " ")
	has := func(some ...string) bool {
		return slices.ContainsFunc(words, func(w string) bool { return slices.Contains(some, w) })
	}
	for _, word := range words {
		if unit := sheet.UnitOf(word); unit.Dimension >= sheet.Angle {
			c.unit = unit
		} else if hertz := text.Hertz(word); hertz > 0 {
			c.unit.Size = hertz
		}
	}
	c.component = total
	for _, component := range components {
		if component.pattern.MatchString(phrase) {
			c.component = component.name
			break
		}
	}
	c.power, c.field = powerWords.MatchString(phrase), fieldWords.MatchString(phrase)
	c.linear = c.unit.Dimension != sheet.Bare || has("abs", "mag") || strings.Contains(heading, "[]")
	c.opposite = has("attenuation", "atten", "att", "loss", "delay", "lag")
	switch {
	case has("ratio", "axial"):
		c.role = axialRatio
	case has("freq", "frequency"):
		c.role = frequency
	case has("phase", "arg", "cang") || has("ang") && (c.field || c.power):
		c.role = phase
	case has("im", "imag", "imaginary"):
		c.role = imaginaryPart
	case realWords.MatchString(heading) && !c.power:
		c.role = realPart
	case decibels.MatchString(phrase):
		c.role, c.unit = size, sheet.UnitOf("db")
		if has("dbd") {
			c.offsetDB = dipoleDBi
		}
	case c.power || c.field || sizeWords.MatchString(phrase):
		c.role = size
	case c.component == design.Theta:
		c.role = thetaAngle
	case c.component == design.Phi:
		c.role = phiAngle
	case has("elevation", "el", "elev"):
		c.role, c.plane = cutAngle, "elevation"
	case has("azimuth", "az"):
		c.role, c.plane = cutAngle, "azimuth"
	case has("angle", "ang", "deg", "degrees", "winkel"):
		c.role = cutAngle
	}
	return c
}

// settingIn returns what some words such as "Freq='1GHz' Phi='90deg'" say.
func settingIn(words string) (s setting) {
	for _, found := range variation.FindAllStringSubmatch(words, -1) {
		s.set(strings.ToLower(found[1]), found[2], found[3])
	}
	return s
}

func (s *setting) set(name, digits, unit string) {
	x, _ := text.Float(digits)
	if strings.EqualFold(unit, "rad") {
		x *= 180 / math.Pi
	}
	switch name {
	case "freq", "frequency":
		s.hertz = x * text.Hertz(unit)
	case "theta", "θ":
		s.theta, s.hasTheta = x, true
	case "phi", "φ":
		s.phi, s.hasPhi = x, true
	}
}
