package mask

import (
	"fmt"
	"math/cmplx"
	"slices"

	"beamstudio/core/array"
)

// Mask is everything that is asked of a pattern.
type Mask struct {
	Domain  Domain
	Beams   []Beam
	Nulls   []Null
	Regions []Region

	Scale Scale
	// Polarisation, when set, makes fields vectors, and F their component E·û* in it.
	Polarisation array.Polarisation
	// Notation is how directions are shown to a person. It changes no result.
	Notation Notation
}

// Scale says what a mask's levels are. The zero value is 20 log₁₀|F|.
type Scale string

// DBi is gain, 10 log₁₀(|F|² / Σ|w|²). The weights then have Σ|w|² = 1.
const DBi Scale = "dBi"

// Component names the part of a vector field that a region limits. The zero value is Co.
type Component string

// The components.
const (
	Co    Component = "co"
	Cross Component = "cross"
	Total Component = "total" // the length of E
)

// Phase says whether the phase of a beam or a target is prescribed.
// The zero value is FixedPhase by default, which the user may not have thought about.
type Phase string

// The rules for a phase.
const (
	FixedPhase Phase = "fixed" // a beam has its PhaseDeg, and a target is real
	FreePhase  Phase = "free"  // only |F| is prescribed, so the answer does not depend on the origin
)

// Beam fixes the pattern at a value: |F − Value| + Eta·‖w‖ ≤ Tolerance.
type Beam struct {
	At        Point
	GainDB    float64
	Tolerance float64 // an amplitude; 0 is exact
	Eta       float64 // needs a Tolerance

	Phase    Phase
	PhaseDeg float64 // not read where the phase is free
	Given    Angles  // how At was written, if not in the domain's coordinates
}

// Value returns the F that the beam asks for. Where its phase is free, only the size counts.
func (b Beam) Value() complex128 {
	if b.Phase == FreePhase || b.PhaseDeg == 0 {
		return complex(Amplitude(b.GainDB), 0)
	}
	return cmplx.Rect(Amplitude(b.GainDB), b.PhaseDeg*degree)
}

// Null fixes the pattern at zero: |F| + Eta·‖w‖ ≤ Tolerance.
type Null struct {
	At        Point
	Tolerance float64 // an amplitude; 0 is exact
	Eta       float64 // needs a Tolerance
	Given     Angles  // how At was written, if not in the domain's coordinates
}

// Aim returns where the array is steered: to the first beam, or else the first null, or else along z.
// A cut that does not hold z is aimed at its middle.
func (m Mask) Aim() Point {
	switch {
	case len(m.Beams) > 0:
		return m.Beams[0].At
	case len(m.Nulls) > 0:
		return m.Nulls[0].At
	case m.Domain.IsCut():
		low, high := m.Domain.Range()
		return Point{X: (low + high) / 2}
	}
	return Point{}
}

// Aimed returns a copy in which every off-axis range that is not anchored goes round Aim.
// A mask must be aimed before its regions are measured or drawn; a result's mask is.
func (m Mask) Aimed() Mask {
	m = m.Clone()
	m.FollowBeam()
	return m
}

// FollowBeam aims the mask in place.
func (m Mask) FollowBeam() {
	follow := func(s *Shape) {
		if s.Kind == OffAxis && !s.Anchored {
			s.Centre = m.Aim()
		}
	}
	for i := range m.Regions {
		r := &m.Regions[i]
		follow(&r.Shape)
		for k := range r.Except {
			follow(&r.Except[k])
		}
	}
}

// RegionName returns what messages call the region at an index: its number from 1, and its name if any.
func (m Mask) RegionName(index int) string {
	if name := m.Regions[index].Name; name != "" {
		return fmt.Sprintf("region %d (%s)", index+1, name)
	}
	return fmt.Sprintf("region %d", index+1)
}

// Clone returns a copy that shares no memory with m.
func (m Mask) Clone() Mask {
	m.Beams = slices.Clone(m.Beams)
	m.Nulls = slices.Clone(m.Nulls)
	m.Regions = slices.Clone(m.Regions)
	for i := range m.Regions {
		m.Regions[i] = m.Regions[i].Clone()
	}
	return m
}
