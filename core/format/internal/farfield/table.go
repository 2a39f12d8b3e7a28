package farfield

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/sheet"
	"beamstudio/core/format/internal/text"
	"beamstudio/core/mask"
)

// patternTable is a table of angles and values: anyone's own, an HFSS report or a CST ASCII export.
type patternTable struct {
	*sheet.Sheet
	columns []column
	notes   *text.Notes
}

func parseTable(data []byte, notes *text.Notes) ([]*scan, error) {
	s, err := sheet.Parse(data, func(heading string) bool { return interpret(heading).role != unknown }, design.MaxSamples)
	if err != nil {
		return nil, err
	}
	if s.Doubt != nil {
		return nil, fmt.Errorf("%w; add a header, such as angle,db", s.Doubt)
	}
	t := &patternTable{Sheet: s, notes: notes}
	for _, note := range s.Notes {
		notes.Add("%s", note)
	}
	headings := s.Header
	if headings == nil {
		headings, err = t.guessHeadings()
		if err != nil {
			return nil, err
		}
		notes.Add("there is no header, so the columns are taken as %s", strings.Join(headings, ", "))
	}
	for i, heading := range headings {
		c := interpret(heading)
		c.index = i
		t.columns = append(t.columns, c)
	}
	if err := t.settleScales(); err != nil {
		return nil, err
	}
	return t.scans()
}

func (t *patternTable) find(r role) int {
	return slices.IndexFunc(t.columns, func(c column) bool { return c.role == r })
}

// span returns the range of a column, and whether a value comes twice.
func (t *patternTable) span(index int) (low, high float64, repeats bool) {
	values := make([]float64, len(t.Rows))
	for i, row := range t.Rows {
		values[i], _, _ = t.Decibels(row, index)
	}
	values = side(values)
	return values[0], values[len(values)-1], len(values) < len(t.Rows)
}

// settleScales decides, for each size whose heading leaves it open, whether it is a field, a power or a level.
func (t *patternTable) settleScales() error {
	ofPower := slices.ContainsFunc(t.columns, func(c column) bool { return c.role == size && c.component == total && c.power })
	for i := range t.columns {
		c := &t.columns[i]
		if c.role >= size && c.opposite {
			return fmt.Errorf(`%s may have either sign; give the level, headed "db", and the phase, headed "phase (deg)"`, t.ColumnName(i))
		}
		if c.role == phase && c.unit.Dimension != sheet.Angle {
			if low, high, _ := t.span(i); max(-low, high) > 1e-6 && max(-low, high) <= 2*math.Pi+0.01 {
				return fmt.Errorf("the phases in %s are small enough to be radians; add (deg) or (rad) to the heading", t.ColumnName(i))
			}
		}
		if c.role >= thetaAngle && c.role <= cutAngle && c.unit.Dimension != sheet.Angle {
			if low, high, _ := t.span(i); high > low && max(-low, high) <= 2*math.Pi+0.01 {
				t.notes.Add("%s is taken in degrees, although its angles are small enough to be radians", t.ColumnName(i))
			}
		}
		if c.role != size || c.unit.Dimension == sheet.Level {
			continue
		}
		c.power = c.power || ofPower && !c.field // CST heads only the total as a gain
		low, _, _ := t.span(i)
		switch _, unit, _ := t.Decibels(t.Rows[0], i); {
		case unit.Dimension == sheet.Level, low < 0 && c.power:
			c.unit.Dimension = sheet.Level
		case low < -1, c.power && !c.linear && c.component == total:
			return fmt.Errorf("%s may be in dB or linear; add (dB) or (linear) to its heading", t.ColumnName(i))
		}
	}
	return nil
}

// trace is the columns that give one component under one setting of an HFSS report.
type trace struct {
	setting   setting
	component design.Polarisation
	parts     map[role]*column
}

func (t *patternTable) traces() ([]trace, error) {
	var traces []trace
	for i := range t.columns {
		c := &t.columns[i]
		if c.role < size {
			continue
		}
		k := slices.IndexFunc(traces, func(tr trace) bool { return tr.setting == c.setting && tr.component == c.component })
		if k < 0 {
			k = len(traces)
			traces = append(traces, trace{c.setting, c.component, map[role]*column{}})
		}
		first := traces[k].parts[c.role]
		if first == nil {
			traces[k].parts[c.role] = c
		} else if (first.unit.Dimension == sheet.Level) == (c.unit.Dimension == sheet.Level) {
			return nil, fmt.Errorf("%s and %s seem to hold the same thing; keep one pattern in each file", t.ColumnName(first.index), t.ColumnName(i))
		}
	}
	// A phase that names no component belongs to the only size there is.
	if len(traces) == 2 && traces[1].component == total && len(traces[1].parts) == 1 && traces[1].parts[phase] != nil && traces[0].parts[phase] == nil {
		traces[0].parts[phase], traces = traces[1].parts[phase], traces[:1]
	}
	// A pattern with a phase that stands beside a cross-polar one is the co-polar one, and no total.
	if len(traces) == 2 && traces[0].component == total && traces[0].parts[phase] != nil && traces[1].component == crossPolar {
		traces[0].component = coPolar
	}
	for _, tr := range traces {
		if tr.parts[size] == nil && (tr.parts[realPart] == nil || tr.parts[imaginaryPart] == nil) {
			return nil, errNoValues
		}
	}
	if len(traces) == 0 {
		return nil, errNoValues
	}
	return traces, nil
}

var errNoValues = errors.New(`the pattern's columns were not found; head them "db" and perhaps "phase (deg)", or "real" and "imaginary"`)

// scans reads the rows into a scan for each frequency.
func (t *patternTable) scans() ([]*scan, error) {
	traces, err := t.traces()
	if err != nil {
		return nil, err
	}
	template, err := t.describe(traces)
	if err != nil {
		return nil, err
	}
	var scans []*scan
	byFrequency := map[float64]*scan{}
	for _, row := range t.Rows {
		for _, tr := range traces {
			at, err := t.settingOf(row, tr.setting)
			if err != nil {
				return nil, err
			}
			value, err := t.value(row, tr)
			if err != nil {
				return nil, err
			}
			s := byFrequency[at.hertz]
			if s == nil {
				s = template.emptied()
				s.hertz = at.hertz
				scans, byFrequency[at.hertz] = append(scans, s), s
			}
			k := len(s.components[tr.component])
			s.components[tr.component] = append(s.components[tr.component], value)
			if k == len(s.theta) {
				s.theta, s.phi = append(s.theta, at.theta), append(s.phi, at.phi)
			} else if s.theta[k] != at.theta || s.phi[k] != at.phi {
				return nil, errUnevenTraces
			}
		}
	}
	for _, s := range scans {
		for _, values := range s.components {
			if len(values) != len(s.theta) {
				return nil, errUnevenTraces
			}
		}
	}
	t.noteUnused(traces)
	return scans, nil
}

var errUnevenTraces = errors.New("the components are not given at the same angles; export each of them for the same sweep")

// describe returns a scan that holds what the headings say of all the table's scans.
func (t *patternTable) describe(traces []trace) (*scan, error) {
	notes := strings.Join(t.Preamble[:max(len(t.Preamble)-1, 0)], "\n")
	if t.Header == nil {
		notes = strings.Join(t.Preamble, "\n")
	}
	s := &scan{reference: design.AtElement, notedPlane: settingIn(notes), nominalHertz: frequencyIn(notes)}
	if first := traces[0].parts[size]; first != nil && !first.field && (first.power || first.unit.Dimension == sheet.Level) {
		s.toGain = 1
	}
	if err := t.checkAngles(); err != nil {
		return nil, err
	}
	if t.find(axialRatio) >= 0 {
		s.reference = design.AtOrigin // an export from CST
	}
	for _, tr := range traces {
		_, second := tr.read()
		s.phaseless = s.phaseless || second == nil && (tr.component != total || len(traces) == 1)
	}
	given := traces[0].setting
	hasTheta, hasPhi := t.find(thetaAngle) >= 0, t.find(phiAngle) >= 0
	switch lone := t.find(cutAngle); {
	case hasTheta && (hasPhi || given.hasPhi), hasPhi && given.hasTheta:
		return s, t.checkLeftovers(traces)
	case hasTheta:
		s.loneAngle = "theta"
	case hasPhi:
		s.loneAngle, t.columns[t.find(phiAngle)].role = "phi", thetaAngle
	case lone >= 0:
		s.loneAngle = cmp.Or(t.columns[lone].plane, "angle")
		t.columns[lone].role = thetaAngle
	default:
		return nil, errors.New(`the angles' columns were not found; head them "theta" and "phi", or one of them "angle"`)
	}
	return s, t.checkLeftovers(traces)
}

// settingOf completes a trace's setting with the angles and the frequency in a row.
func (t *patternTable) settingOf(row sheet.Row, at setting) (setting, error) {
	for i := range t.columns {
		var field *float64
		switch t.columns[i].role {
		case thetaAngle:
			field = &at.theta
		case phiAngle:
			field = &at.phi
		case frequency:
			field = &at.hertz
		default:
			continue
		}
		var err error
		*field, err = t.scaled(row, &t.columns[i])
		if err != nil {
			return at, err
		}
	}
	return at, nil
}

// scaled returns a cell in degrees, hertz, volts, watts or dB.
func (t *patternTable) scaled(row sheet.Row, c *column) (float64, error) {
	read := t.Number
	if c.unit.Dimension == sheet.Level {
		read = t.Decibels
	}
	x, unit, err := read(row, c.index)
	if unit.Dimension == sheet.Bare {
		unit = c.unit
	}
	if unit.Size != 0 && unit.Dimension != sheet.Level {
		x *= unit.Size
	}
	return x, err
}

// read returns the columns that a trace is read from: its real and imaginary parts, or its size and any phase.
func (tr trace) read() (first, second *column) {
	if tr.parts[realPart] != nil && tr.parts[imaginaryPart] != nil {
		return tr.parts[realPart], tr.parts[imaginaryPart]
	}
	return tr.parts[size], tr.parts[phase]
}

// amplitude returns a number from a column of sizes as a field.
func (c *column) amplitude(x float64) float64 {
	switch {
	case c.unit.Dimension == sheet.Level:
		return mask.Amplitude(x + c.offsetDB)
	case c.power:
		return math.Sqrt(x)
	}
	return x
}

func (t *patternTable) value(row sheet.Row, tr trace) (complex128, error) {
	first, second := tr.read()
	cartesian := first.role == realPart
	var b float64
	a, err := t.scaled(row, first)
	if err == nil && second != nil {
		b, err = t.scaled(row, second)
	}
	if !cartesian {
		a = first.amplitude(a)
	}
	if err == nil && (math.IsNaN(a) || math.Abs(a) > 1e30 || math.Abs(b) > 1e30) {
		err = text.Errorf(row.Line, "%s is out of range; check its unit", t.ColumnName(first.index))
	}
	if cartesian {
		return complex(a, b), err
	}
	return polar(a, b), err
}
