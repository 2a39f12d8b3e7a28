package study

import (
	"context"
	"fmt"
	"math"
	"slices"

	"beamstudio/core/design"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// Beam is one row of a beam table.
type Beam struct {
	At mask.Point
	Solution
}

// PointingErrorDeg returns the angle from where a solved beam was aimed to its peak.
// A difference pattern points with its null, which the field that is left there moves by at most that over the slope.
func (b Beam) PointingErrorDeg() float64 {
	if slopeDB := b.Result.Figures.SlopeDB; slopeDB != nil {
		return mask.Amplitude(b.Result.Report.Nulls[0].LevelDB-*slopeDB) * 180 / math.Pi
	}
	d := b.Result.Mask.Domain
	return mask.AngleBetween(d.Direction(b.At), d.Direction(b.Result.Figures.Peak))
}

// BeamTable solves a design with its main lobe steered to each direction.
//
// The first beam moves, and with it the regions that are tied to it: those whose shape holds the beam, and,
// where no region is drawn outside such a shape, the nearest span on each side that runs to the end of the cut.
// They keep their offsets in u and v, so a steered lobe has room to broaden; on the azimuth circle they turn.
// Other beams, nulls, interferers and regions stay where they are. Under the goal Slope the first null moves
// in the beam's place. A scan is left out, since each beam has weights of its own; see BeamTableNotes.
//
// If ctx ends first, the beams before the first unfinished one are returned beside its error, so that each keeps its number.
func BeamTable(ctx context.Context, d *design.Design, directions []mask.Point, progress Progress) ([]Beam, error) {
	if len(directions) == 0 || len(directions) > design.MaxSweepPoints {
		return nil, fmt.Errorf("the beam table has %d directions; give from 1 to %d", len(directions), design.MaxSweepPoints)
	}
	if err := d.Validate(); err != nil {
		return nil, err
	}
	beams := make([]Beam, len(directions))
	variants := make([]*Solution, len(directions))
	for i, to := range directions {
		if !d.Mask.Domain.Contains(to) || math.IsNaN(to.X) || math.IsInf(to.X, 0) {
			return nil, fmt.Errorf("the direction %s lies outside the %s domain; take it off the list", d.Mask.Format(to), d.Mask.Domain)
		}
		steered := d.Clone()
		steered.Scan = nil
		if d.Goal.Kind == design.Slope {
			steerNull(&steered.Mask, to)
		} else {
			steer(&steered.Mask, to)
		}
		beams[i] = Beam{to, Solution{Design: steered}}
		variants[i] = &beams[i].Solution
	}
	err := solveEach(ctx, variants, progress)
	if gap := slices.IndexFunc(beams, Beam.unfinished); gap >= 0 {
		beams = beams[:gap]
	}
	return beams, err
}

// BeamTableNotes returns a sentence on each way in which a design's beam table is not one piece of hardware, steered.
func BeamTableNotes(d *design.Design) (notes []string) {
	if len(d.Scan) > 0 {
		notes = append(notes, "The design's scan is left out: each beam is solved on its own, with its own taper. "+
			"For one taper that serves every beam, solve the design and export its controls.")
	}
	if d.DesignsLayout() {
		notes = append(notes, "Each beam has a layout of its own. For one layout, solve the design and adopt its layout first.")
	}
	return notes
}

// steer moves a mask's main lobe, and drops the regions that have left its domain.
func steer(m *mask.Mask, to mask.Point) {
	*m = m.Aimed()
	beamless := len(m.Beams) == 0
	if beamless { // the ranges round a shaped lobe have no beam to follow
		anchor(m, problem.MainLobe(*m), false)
	}
	*m = problem.Steered(*m, to, true)
	if beamless {
		anchor(m, to, true)
	} else {
		m.Beams[0].Given = respelt(m.Beams[0].Given, m.Domain, to)
	}
	m.Regions = slices.DeleteFunc(m.Regions, func(r mask.Region) bool { return problem.Gone(&r, m.Domain) })
}

// steerNull moves the null of a difference pattern, which has no beam, as steer does a beam.
func steerNull(m *mask.Mask, to mask.Point) {
	null := m.Nulls[0]
	m.Beams = []mask.Beam{{At: null.At, Given: null.Given}}
	steer(m, to)
	m.Nulls[0].At = to
	m.Nulls[0].Given = m.Beams[0].Given
	m.Beams = nil
}

// anchor fixes, or frees, the off-axis ranges round a point.
func anchor(m *mask.Mask, centre mask.Point, anchored bool) {
	set := func(s *mask.Shape) {
		if s.Kind == mask.OffAxis && s.Centre == centre {
			s.Anchored = anchored
		}
	}
	for i := range m.Regions {
		r := &m.Regions[i]
		set(&r.Shape)
		for k := range r.Except {
			set(&r.Except[k])
		}
	}
}

// respelt returns a point in the notation of some angles, if they have one, without the rounding error of its cosines.
func respelt(like mask.Angles, d mask.Domain, p mask.Point) mask.Angles {
	const perDegree = 1e10
	if like.Notation == "" {
		return like
	}
	angles := like.Notation.Angles(d.Direction(p))
	angles.First = math.Round(angles.First*perDegree)/perDegree + 0
	angles.Second = math.Round(angles.Second*perDegree)/perDegree + 0
	return angles
}
