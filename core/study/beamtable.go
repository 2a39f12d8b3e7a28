package study

import (
	"context"
	"fmt"
	"math"
	"slices"

	"beamstudio/core/design"
	"beamstudio/core/internal/beamformer"
	"beamstudio/core/mask"
)

// Beam is one row of a beam table.
type Beam struct {
	At mask.Point
	Solution
}

// BeamTable solves a design with its main lobe steered to each direction.
//
// The first beam moves, and with it the regions that are tied to it: those whose shape holds the beam, and,
// where no region is drawn outside such a shape, the nearest span on each side that runs to the end of the cut.
// They keep their offsets in u and v, so a steered lobe has room to broaden; on the azimuth circle they turn.
// Other beams, nulls, interferers and regions stay where they are.
//
// If ctx ends first, the beams before the first unfinished one are returned beside its error, so that each keeps its number.
func BeamTable(ctx context.Context, d *design.Design, directions []mask.Point, progress Progress) ([]Beam, error) {
	if len(directions) == 0 || len(directions) > design.MaxSweepPoints {
		return nil, fmt.Errorf("the beam table has %d directions; give from 1 to %d", len(directions), design.MaxSweepPoints)
	}
	if err := d.Validate(); err != nil {
		return nil, err
	}
	beams, variants := make([]Beam, len(directions)), make([]*Solution, len(directions))
	for i, to := range directions {
		if !d.Mask.Domain.Contains(to) || math.IsNaN(to.X) || math.IsInf(to.X, 0) {
			return nil, fmt.Errorf("the direction %s lies outside the %s domain; take it off the list", d.Mask.Domain.Format(to), d.Mask.Domain)
		}
		steered := d.Clone()
		steer(&steered.Mask, to)
		beams[i] = Beam{to, Solution{Design: steered}}
		variants[i] = &beams[i].Solution
	}
	err := solveEach(ctx, variants, progress)
	if gap := slices.IndexFunc(beams, Beam.unfinished); gap >= 0 {
		beams = beams[:gap]
	}
	return beams, err
}

// steer moves a mask's main lobe.
func steer(m *mask.Mask, to mask.Point) {
	from := beamformer.MainLobe(*m)
	if len(m.Beams) > 0 {
		m.Beams[0].At = to
	}
	tied := tiedRegions(*m, from)
	var regions []mask.Region
	for i, r := range m.Regions {
		switch {
		case !tied[i] || from == to:
		case m.Domain.IsCut():
			if !steerSpan(&r, m.Domain, from.X, to.X) {
				continue
			}
		default:
			shift := func(p *mask.Point) { p.X, p.Y = p.X+to.X-from.X, p.Y+to.Y-from.Y }
			shift(&r.Shape.Centre)
			for k := range r.Shape.Corners {
				shift(&r.Shape.Corners[k])
			}
		}
		regions = append(regions, r)
	}
	m.Regions = regions
}

// tiedRegions marks the regions that move with a main lobe.
func tiedRegions(m mask.Mask, lobe mask.Point) []bool {
	tied, enclosed := make([]bool, len(m.Regions)), false
	for i, r := range m.Regions {
		tied[i] = (&mask.Region{Shape: r.Shape}).Contains(m.Domain, lobe)
		enclosed = enclosed || tied[i] && r.Outside
	}
	if enclosed || !m.Domain.IsCut() {
		return tied
	}
	low, high := m.Domain.Range()
	before, after := math.Inf(-1), math.Inf(1)
	for i, r := range m.Regions {
		switch {
		case tied[i] || r.Outside:
		case m.Domain == mask.Azimuth: // it has no ends: the sidelobes are the span that covers most of it
			tied[i] = math.Mod(r.Shape.To-r.Shape.From+720, 360) > 180
		case r.Shape.From <= low:
			before = max(before, r.Shape.To)
		case r.Shape.To >= high:
			after = min(after, r.Shape.From)
		}
	}
	for i, r := range m.Regions {
		tied[i] = tied[i] || r.Shape.From <= low && r.Shape.To == before || r.Shape.To >= high && r.Shape.From == after
	}
	return tied
}

// steerSpan moves a region of a cut, and reports whether any of it is left in view.
func steerSpan(r *mask.Region, domain mask.Domain, from, to float64) bool {
	low, high := domain.Range()
	middle := (low + high) / 2
	sine := func(angle float64) float64 { return math.Sin((angle - middle) * math.Pi / 180) }
	move := func(angle float64) float64 {
		switch {
		case domain == mask.Azimuth:
			return domain.Wrap(mask.Point{X: angle + to - from}).X
		case angle <= low || angle >= high:
			return angle
		}
		return middle + math.Asin(min(1, max(-1, sine(angle)+sine(to)-sine(from))))*180/math.Pi
	}
	if domain == mask.Azimuth && r.Shape.To-r.Shape.From >= 360 {
		return true
	}
	for _, level := range []*mask.Level{&r.Upper, &r.Lower, &r.Target, &r.Offset} {
		if len(*level) > 1 {
			for k := range *level {
				(*level)[k].Angle = move((*level)[k].Angle)
			}
			*level = slices.CompactFunc(*level, func(a, b mask.Corner) bool { return a.Angle == b.Angle })
		}
	}
	s := &r.Shape
	s.From, s.To = move(s.From), move(s.To)
	if domain == mask.Azimuth {
		return true
	}
	// An end that has left the cut must not leave its border behind, inside the main lobe.
	if r.Outside && s.To >= high {
		s.From, s.To, r.Outside = low, s.From, false
	} else if r.Outside && s.From <= low {
		s.From, s.To, r.Outside = s.To, high, false
	}
	return s.From < s.To
}
