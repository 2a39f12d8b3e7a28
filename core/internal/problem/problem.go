// Package problem is a design, compiled: all that the searches, the convex solver and the measurement may know of it.
//
// The weights w are always the first beam's excitation of each element, at the frequency f₀ that they are set for.
// A Feed says which weights can be made. A Condition is one way in which the array is then operated,
// steered toward r₀′ at a frequency ρ·f₀, where its pattern is linear in w:
//
//	F(r) = g · Σₘ fₘ(r) exp(+j 2π ρ r·pₘ) Σₙ Cₘₙ wₙ exp(−j 2π [(r₀′ − r₀)·qₙ + (ρ − 1) r₀′·dₙ]).
//
// The positions p are in wavelengths at f₀, C is the coupling, q and d are where the phase shifters and the true time
// delays take each element to stand, and g scales a scanned beam to the first one's gain. Every region of the mask
// holds under every condition; beams and nulls hold for the first beam at f₀.
//
// Mailloux, Phased Array Antenna Handbook, has the model of phase shifters, delays and subarrays.
package problem

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/mask"
)

// Problem is what the weights must do. It is not changed once built: a variant is a copy with other fields.
type Problem struct {
	Array  *array.Array // the co-polar field at f₀
	Active []bool       // the elements that may be driven
	// Mask is the first beam's. Change it only by WithMask, which moves it for the other beams.
	Mask       mask.Mask
	Conditions []Condition // the first is that of the first beam, and includes f₀
	Feed       Feed
	Goal       Goal
	Limits     Limits
	Errors     Errors
	Hardware   Hardware
	Placement  Placement

	Grid      float64 // regions hold only at its whole multiples; 0 is everywhere
	Boxes     bool    // ceilings are boxes on Re F and Im F
	LMIs      bool    // cones are solved as linear matrix inequalities
	Symmetric bool    // floors are met by conjugate-symmetric weights only

	FrequencyHz float64 // f₀, or 0 where it is not known
	// ToGain is the factor from the elements' patterns to the roots of their gains, or 0 where their files do not say.
	ToGain   float64
	PowerDBm *float64 // fed to the strongest element, where that is known
}

// Kind names what is optimised.
type Kind int

// The kinds of goal.
const (
	Minimax     Kind = iota // the largest weighted error over the objective regions
	Norm                    // ‖w‖
	Variance                // wᴴRw
	Directivity             // toward the first beam
	Gain                    // |F| toward the first beam
	Slope                   // |∂F| at the first null
	Beamwidth               // the half-width outside which the pattern is under a level
	Elements                // the number of driven elements
)

// Maximises reports whether a higher objective is better.
func (k Kind) Maximises() bool { return k == Directivity || k == Gain || k == Slope }

// Goal is what is optimised, and how hard it is searched for.
type Goal struct {
	Kind Kind

	Interferers []mask.Point // Variance: each of unit power
	NoiseDB     float64

	Along mask.Point // Slope: a move of unit length

	SidelobeDB               float64 // Beamwidth
	Resolution, MaxHalfWidth float64 // Beamwidth: 0 takes the domain's own

	Keep   []bool // Elements: those that stay on
	Effort int    // from 1 to 5
	Seed   uint64
}

// UsualEffort is the effort that the searches' budgets are stated for.
const UsualEffort = 3

// Limits bound the weights. Zero means no limit.
type Limits struct {
	WeightPower  float64 // Σ|w|²; in dBi it is 1, and must be reached
	MaxAmplitude float64
	DynamicRange float64 // max |w| / min |w| over the driven elements
	// Support, when not nil, is a unit vector u for the limit Re uᴴw ≥ 1, a convex part of ‖w‖ ≥ 1.
	Support []complex128
}

// HeadroomDB returns by how much weights could all be raised within the limits.
func (l Limits) HeadroomDB(weights []complex128) float64 {
	var power, largest float64
	for _, w := range weights {
		size := cmplx.Abs(w)
		power += size * size
		largest = max(largest, size)
	}
	headroom := math.Inf(1)
	if l.WeightPower > 0 {
		headroom = mask.DB(math.Sqrt(l.WeightPower / power))
	}
	if l.MaxAmplitude > 0 {
		headroom = min(headroom, mask.DB(l.MaxAmplitude/largest))
	}
	return headroom
}

// Placement asks for the layout to be designed too. Lengths are in wavelengths at f₀.
type Placement struct {
	Wanted bool // elements move, or are thinned
	Count  int  // drive exactly this many of the sites; 0 for any number

	Move       bool
	MinSpacing float64
	Size       [2]float64 // the outline, about the origin: a rectangle or, with no height, a line along x
	Radius     float64    // or a disc

	KeepOut  []mask.Shape
	Pinned   []bool
	Symmetry Symmetry
}

// Symmetry names the symmetry that a layout is given.
type Symmetry int

// The symmetries.
const (
	AnySymmetry Symmetry = iota // none is asked for
	NoSymmetry
	HalfTurn // each element has an image through the centre
	Mirrored // and in both axes
)

// New returns the problem of one array, at one frequency, with a weight for each element.
func New(a *array.Array, m mask.Mask) *Problem {
	p := &Problem{Array: a, Active: slices.Repeat([]bool{true}, a.Len()), Goal: Goal{Effort: UsualEffort}, ToGain: 1}
	p.Conditions = []Condition{{Co: a, Cross: a.Orthogonal(), Low: 1, High: 1, Gain: 1}}
	return p.WithMask(m)
}

// WithMask returns a copy with another mask, whose regions are moved for each scanned beam.
func (p Problem) WithMask(m mask.Mask) *Problem {
	p.Mask = m.Aimed()
	p.Conditions = slices.Clone(p.Conditions)
	for i := range p.Conditions {
		c := &p.Conditions[i]
		if c.Beam == 0 {
			c.At = p.Mask.Aim()
		}
		c.Aim = p.Mask.Domain.Direction(c.At)
		c.Regions = Steered(p.Mask, c.At, c.Beam > 0).Regions
	}
	return &p
}

// WithShape returns a copy in which one region has another shape.
func (p Problem) WithShape(region int, shape mask.Shape) *Problem {
	m := p.Mask.Clone()
	m.Regions[region].Shape = shape
	return p.WithMask(m)
}

// WithActive returns a copy in which only some elements may be driven.
func (p Problem) WithActive(active []bool) *Problem {
	p.Active = active
	return &p
}

// WithPositions returns a copy whose elements stand elsewhere. They must be uncoupled, and have no subarrays.
func (p Problem) WithPositions(positions []r3.Vec) *Problem {
	moved := func(a *array.Array) *array.Array {
		if a == nil {
			return nil
		}
		return &array.Array{Positions: positions, Elements: a.Elements}
	}
	p.Array = moved(p.Array)
	p.Conditions = slices.Clone(p.Conditions)
	for i := range p.Conditions {
		c := &p.Conditions[i]
		c.Co, c.Cross = moved(c.Co), moved(c.Cross)
	}
	return &p
}

// Driven returns which of some weights are not 0.
func Driven(weights []complex128) []bool {
	driven := make([]bool, len(weights))
	for n, w := range weights {
		driven[n] = w != 0
	}
	return driven
}

// HasFloors reports whether any region has a lower limit.
func (p *Problem) HasFloors() bool {
	return slices.ContainsFunc(p.Mask.Regions, func(r mask.Region) bool { return len(r.Lower) > 0 })
}

// InDBi reports whether the levels are gains, so that the weights must have unit power.
func (p *Problem) InDBi() bool { return p.Mask.Scale == mask.DBi }

// Plain reports whether there is one pattern, with a complex weight for each element.
func (p *Problem) Plain() bool {
	return len(p.Conditions) == 1 && !p.Conditions[0].IsBand() && !p.Feed.Restricts()
}

// CheckComponents returns an error for a region that limits a field which is not known.
func (p *Problem) CheckComponents() error {
	for i, r := range p.Mask.Regions {
		if (r.Component == mask.Cross || r.Component == mask.Total) && p.Conditions[0].Cross == nil {
			return fmt.Errorf("%s limits the %s field, but the elements have no polarisation", p.Mask.RegionName(i), r.Component)
		}
	}
	return nil
}

// Count returns the number of weights that are not 0.
func Count(weights []complex128) (count int) {
	for _, w := range weights {
		if w != 0 {
			count++
		}
	}
	return count
}
