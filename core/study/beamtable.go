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

// steer moves a mask's main lobe, and drops the regions that have left its domain.
func steer(m *mask.Mask, to mask.Point) {
	*m = problem.Steered(m.Aimed(), to, true)
	m.Regions = slices.DeleteFunc(m.Regions, func(r mask.Region) bool { return problem.Gone(&r, m.Domain) })
}
