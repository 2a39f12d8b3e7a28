package edit

import (
	"slices"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/preset"
	"beamstudio/internal/sizing"
)

// Minimises reports whether a goal reads the objective regions.
func Minimises(kind design.GoalKind) bool { return kind == design.Sidelobe || kind == design.Match }

func needsBeam(kind design.GoalKind) bool {
	return kind == design.Directivity || kind == design.Beamwidth || kind == design.Gain
}

func hasRegion(m mask.Mask, test func(r mask.Region) bool) bool {
	return slices.ContainsFunc(m.Regions, test)
}

func isObjective(r mask.Region) bool { return r.Objective }

// heldDown reports whether anything keeps a pattern from growing without end.
func heldDown(d *design.Design) bool {
	hasCeiling := hasRegion(d.Mask, func(r mask.Region) bool { return len(r.Upper) > 0 || r.MeanDB != nil })
	return hasCeiling || d.Mask.Scale == mask.DBi || d.Limits.WeightPower > 0 || d.Limits.MaxAmplitude > 0
}

// highestGain returns the goal that gives the most gain on a mask's scale.
func highestGain(m mask.Mask) design.GoalKind {
	if m.Scale == mask.DBi {
		return design.Gain
	}
	return design.Norm
}

// SetGoal changes the goal, and gives the design what the new one cannot do without.
func SetGoal(d *design.Design, kind design.GoalKind) {
	if kind == design.Norm {
		kind = highestGain(d.Mask)
	}
	if d.Goal.Kind == design.Slope && kind != design.Slope {
		restoreBeam(d)
	}
	d.Goal.Kind = kind
	switch {
	case Minimises(kind) && !hasRegion(d.Mask, isObjective):
		minimiseCeilings(d)
	case needsBeam(kind) && len(d.Mask.Beams) == 0:
		Add(d, PlaceBeam)
	case kind == design.Variance && len(d.Goal.Interferers) == 0:
		d.Goal.Interferers = []mask.Point{sizing.Aside(d.Mask)}
		d.Goal.NoiseDB = -30
	case kind == design.Slope && (len(d.Mask.Beams) > 0 || len(d.Mask.Nulls) == 0):
		preset.Difference(d)
	}
	if kind == design.Beamwidth && d.Goal.SidelobeDB == 0 {
		d.Goal.SidelobeDB = sizing.PeakDB(d) - 20
	}
	if kind == design.Gain && !heldDown(d) {
		SetScale(d, mask.DBi, nil)
	}
}

// restoreBeam puts a beam in the place of a difference pattern's null.
func restoreBeam(d *design.Design) {
	if m := &d.Mask; len(m.Beams) == 0 && len(m.Nulls) > 0 {
		m.Beams = []mask.Beam{newBeam(d, m.Nulls[0].At)}
		m.Nulls = slices.Delete(m.Nulls, 0, 1)
	}
}

// isSidelobeCeiling reports whether a region is a ceiling well under the beam, with edges of its own.
func isSidelobeCeiling(r *mask.Region, peakDB float64) bool {
	const halfAmplitudeDB = -6
	low := len(r.Upper) > 0 && r.Upper[0].DB < peakDB+halfAmplitudeDB
	return low && len(r.Lower) == 0 && r.Shape.Kind != mask.Sidelobes
}

// minimiseCeilings has the goal push down on the sidelobe ceilings or, with none, outside the main lobe.
func minimiseCeilings(d *design.Design) {
	for i := range d.Mask.Regions {
		if r := &d.Mask.Regions[i]; isSidelobeCeiling(r, sizing.PeakDB(d)) {
			r.Objective = true
		}
	}
	if hasRegion(d.Mask, isObjective) {
		return
	}
	lobes := 1.5
	if len(d.Mask.Beams) == 0 {
		lobes = 3.5
	}
	mainLobe := sizing.Around(d, Pivot(d.Mask), lobes)
	d.Mask.Regions = append(d.Mask.Regions, mask.Region{Shape: mainLobe, Outside: true, Objective: true})
}

// settleGoal takes the highest gain for the goal once the present one has nothing left to act on.
func settleGoal(d *design.Design) {
	idle := Minimises(d.Goal.Kind) && !hasRegion(d.Mask, isObjective)
	unbounded := d.Goal.Kind == design.Gain && !heldDown(d)
	noNull := d.Goal.Kind == design.Slope && len(d.Mask.Nulls) == 0
	if idle || unbounded || noNull {
		d.Goal.Kind = highestGain(d.Mask)
	}
}
