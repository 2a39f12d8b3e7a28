package gauge

import "beamstudio/core/mask"

// Side is one of a region's pointwise demands.
type Side int

// The sides. A height is 1 where the pattern touches a limit, and more where it passes it.
const (
	Upper     Side = iota // |F| / limit
	Lower                 // 2 − |F| / limit, which stays finite in a null
	Objective             // |F − target| / offset; where the target's phase is free, (|F| − target) / offset
	Deficit               // (target − |F|) / offset, where the target's phase is free
	Box                   // max(|Re F|, |Im F|)·√2 / limit
)

// SidesOf returns the demands that a region makes.
func SidesOf(r *mask.Region) (sides []Side) {
	for side, present := range [...]bool{len(r.Upper) > 0, len(r.Lower) > 0, r.Objective, r.Objective && FreeTarget(r)} {
		if present {
			sides = append(sides, Side(side))
		}
	}
	return sides
}

// FreeTarget reports whether a region has a target for |F| alone.
func FreeTarget(r *mask.Region) bool { return len(r.Target) > 0 && r.TargetPhase == mask.FreePhase }

// Level returns the level that a side's height is relative to.
func (s Side) Level(r *mask.Region) mask.Level {
	return [...]mask.Level{r.Upper, r.Lower, r.Offset, r.Offset, r.Upper}[s]
}

// Pushed reports whether the side is part of the minimax objective, and no limit.
func (s Side) Pushed() bool { return s == Objective || s == Deficit }

// HoldsUp reports whether the side asks for a least |F|, which is not convex.
func (s Side) HoldsUp() bool { return s == Lower || s == Deficit }

// Demand is one side of one of the mask's regions.
type Demand struct {
	Region int
	Side   Side
}
