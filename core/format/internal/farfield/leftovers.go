package farfield

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/format/internal/sheet"
)

// checkAngles refuses two columns for one angle or for the frequency, of which either could be meant.
func (t *patternTable) checkAngles() error {
	for i, c := range t.columns {
		first := t.find(c.role)
		if c.role < frequency || c.role > cutAngle || first == i || c.role == cutAngle && t.find(thetaAngle)+t.find(phiAngle) > -2 {
			continue
		}
		if other := t.columns[first]; c.plane != "" && other.plane != "" && c.plane != other.plane {
			return t.dropFixedAngle(first, i)
		}
		if c.role != cutAngle {
			return fmt.Errorf("%s and %s seem to hold the same thing; keep one of them", t.ColumnName(first), t.ColumnName(i))
		}
	}
	return nil
}

// dropFixedAngle makes a cut of a table in azimuth and elevation, if one of the two stays at 0.
func (t *patternTable) dropFixedAngle(columns ...int) error {
	for _, i := range columns {
		if low, high, _ := t.span(i); low == 0 && high == 0 {
			t.columns[i].role = settled
			return nil
		}
	}
	return errors.New("a pattern over azimuth and elevation is not read; give it over θ and φ, or give one cut through the boresight")
}

// noteUnused tells of each column of numbers that is not read, and could have changed the pattern.
func (t *patternTable) noteUnused(traces []trace) {
	read := map[int]bool{}
	for _, tr := range traces {
		first, second := tr.read()
		read[first.index] = true
		if second != nil {
			read[second.index] = true
		}
	}
	for i, c := range t.columns {
		switch {
		case read[i], c.role > unknown && c.role < cutAngle, !sheet.IsNumber(t.Rows[0].Cell(i)):
		case c.role < size:
			if _, _, repeats := t.span(i); repeats || i > 0 { // else the rows' numbers
				t.notes.Add("%s is ignored", t.ColumnName(i))
			}
		case !slices.ContainsFunc(traces, func(tr trace) bool { return t.agrees(tr, &t.columns[i]) }):
			t.notes.Add("%s disagrees with the columns that are read, and is ignored", t.ColumnName(i))
		}
	}
}

// agrees reports whether a column that is not read only repeats a part of a trace, but for a common scale.
func (t *patternTable) agrees(tr trace, c *column) bool {
	const tolerance = 0.02 // of the peak, for the rounding of a printed table
	if c.setting != tr.setting || c.component != tr.component && c.component != total {
		return false
	}
	ours := make([]complex128, len(t.Rows))
	theirs := make([]complex128, len(t.Rows))
	for k, row := range t.Rows {
		value, _ := t.value(row, tr)
		x, _ := t.scaled(row, c)
		switch c.role {
		case size:
			ours[k] = complex(cmplx.Abs(value), 0)
			theirs[k] = complex(c.amplitude(x), 0)
		case phase:
			ours[k], theirs[k] = value, polar(cmplx.Abs(value), x)
		case realPart:
			ours[k], theirs[k] = value, complex(x, imag(value))
		default:
			ours[k], theirs[k] = value, complex(real(value), x)
		}
	}
	peak := cmplxs.Norm(ours, math.Inf(1))
	cmplxs.ScaleReal(peak/cmplxs.Norm(theirs, math.Inf(1)), theirs)
	return peak == 0 || cmplxs.Distance(ours, theirs, math.Inf(1)) <= tolerance*peak
}

// checkLeftovers refuses to drop a column that could be the phase of a pattern that has none.
func (t *patternTable) checkLeftovers(traces []trace) error {
	if slices.ContainsFunc(traces, func(tr trace) bool { return len(tr.parts) > 1 }) {
		return nil
	}
	for i, c := range t.columns {
		if (c.role == unknown || c.role == cutAngle) && sheet.IsNumber(t.Rows[0].Cell(i)) {
			if _, _, repeats := t.span(i); !repeats && i == 0 {
				continue // the rows' numbers
			}
			return fmt.Errorf(`%s is not understood; head it "phase (deg)" if it is the phase, or remove it`, t.ColumnName(i))
		}
	}
	return nil
}
