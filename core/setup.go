package core

import (
	"slices"

	"beamstudio/core/internal/problem"
)

// Setup is what a study of errors must know of a design, beside its patterns.
type Setup struct {
	FrequencyHz float64 // that the weights are set for, or 0 where it is not known
	// Attenuators and Shifters give, for each element, the index of the first element that shares that device with it.
	Attenuators, Shifters []int
	// RaisesBeam is set where the goal pushes the first beam up, so that the mask does not fix its level.
	RaisesBeam bool
}

// Setup returns that of the viewer's design.
func (v *Viewer) Setup() Setup {
	p := v.problem
	s := Setup{FrequencyHz: p.FrequencyHz, RaisesBeam: p.Goal.Kind == problem.Gain}
	for n := range p.Array.Len() {
		first := n
		if p.Feed.Groups != nil {
			first = slices.Index(p.Feed.Groups, p.Feed.Groups[n])
		}
		s.Attenuators = append(s.Attenuators, first)
		if !p.Feed.SubarrayShifters {
			first = n
		}
		s.Shifters = append(s.Shifters, first)
	}
	return s
}
