// Package design holds a design: everything that a result depends on, and the rules that it must obey.
// Its fields follow the keys of the design file. Elements are numbered from 1.
package design

import (
	"slices"

	"beamstudio/core/mask"
)

// Design is an array, the mask that its pattern must meet and the goal to push on.
// The zero value of an optional field is its default.
type Design struct {
	Name        string
	FrequencyHz float64 // needed when the array's unit is a length
	Array       Array
	Element     Element
	Coupling    Coupling
	Mask        mask.Mask
	Goal        Goal
	Limits      Limits
	Uncertainty Uncertainty
	Solver      Solver
	Hardware    Hardware

	WaveSpeed float64 // metres a second; 0 is that of light
	Feed      Feed
	Band      Band
	// BandData, filled by the design file's reader, is there where files give the band several frequencies.
	// The regions then hold at those frequencies, and otherwise at every one.
	BandData  []BandData
	Scan      []mask.Bearing // further directions for the first beam, all served by the same controls
	Placement Placement
}

// GoalKind names what is optimised.
type GoalKind string

// The goals.
const (
	Sidelobe    GoalKind = "sidelobe"    // minimax over the objective regions
	Match       GoalKind = "match"       // the same, toward a target
	Norm        GoalKind = "norm"        // least ‖w‖
	Variance    GoalKind = "variance"    // least output power wᴴRw
	Directivity GoalKind = "directivity" // highest toward the first beam
	Beamwidth   GoalKind = "beamwidth"   // narrowest half-width round the first beam, then least ‖w‖
	Elements    GoalKind = "elements"    // fewest elements
	Gain        GoalKind = "gain"        // highest |F| toward the first beam, whose own gain is not read
	Slope       GoalKind = "slope"       // steepest |∂F| at the first null
)

// Goals lists the goals.
func Goals() []GoalKind {
	return []GoalKind{Sidelobe, Match, Norm, Variance, Directivity, Beamwidth, Elements, Gain, Slope}
}

// Maximises reports whether a higher objective is better.
func (k GoalKind) Maximises() bool { return k == Directivity || k == Gain || k == Slope }

// Coordinate names the way along which a slope is taken, in a domain that is no cut.
type Coordinate string

// The coordinates. The zero value is U. On the sphere they stand for azimuth and elevation.
const (
	U Coordinate = "u"
	V Coordinate = "v"
)

// Goal is what is optimised. Only the fields of its Kind are read.
type Goal struct {
	Kind GoalKind

	Interferers []mask.Point // variance: each of unit power
	NoiseDB     float64      // variance

	SidelobeDB   float64 // beamwidth
	Resolution   float64 // beamwidth: 0 is 0.01°, or 0.0001 in u-v
	MaxHalfWidth float64 // beamwidth: 0 is the whole domain

	Effort int    // elements: 1 (plain reweighting) to MaxEffort; 0 is DefaultEffort
	Seed   uint64 // seeds every search that is not convex
	Keep   []int  // elements: those pinned on

	Along            Coordinate    // slope
	InterferersGiven []mask.Angles // variance: how the Interferers were written, if not in the domain's coordinates
}

// The range of Goal.Effort.
const (
	DefaultEffort = 3
	MaxEffort     = 5
)

// Limits bound the weights. Zero means no limit.
type Limits struct {
	WeightPower  float64 // Σ|w|² at most
	MaxAmplitude float64 // each |w| at most
	PhaseOnly    bool    // every driven element has the same amplitude
	DynamicRange float64 // max |w| / min |w| over the driven elements, at most
}

// Uncertainty is a range of gain and phase errors under which the regions must still hold.
type Uncertainty struct {
	Elements []int   // none means all
	Gain     float64 // a fraction
	PhaseDeg float64
}

// Formulation names the cones that a problem is written in.
type Formulation string

// The formulations. The zero value is Auto.
const (
	Auto Formulation = "auto"
	QP   Formulation = "qp" // boxes on Re F and Im F
	SOCP Formulation = "socp"
	SDP  Formulation = "sdp" // linear matrix inequalities
)

// Phase says how lower limits are met.
type Phase string

// The ways to meet lower limits. The zero value is FreePhase.
const (
	FreePhase      Phase = "free"
	SymmetricPhase Phase = "symmetric" // conjugate-symmetric weights
)

// Solver chooses the form of the problem.
type Solver struct {
	Formulation Formulation
	Phase       Phase
	Grid        float64 // regions hold only at whole multiples of this step; 0 is everywhere
}

// Hardware describes a beamformer's digital controls. Zero means a continuous control.
type Hardware struct {
	PhaseBits         int
	AttenuatorStepDB  float64
	AttenuatorRangeDB float64
}

// Clone returns a copy that can be edited without changing d. Data loaded from files is shared.
func (d *Design) Clone() *Design {
	c := *d
	c.Array.Positions = slices.Clone(d.Array.Positions)
	c.Array.Off = slices.Clone(d.Array.Off)
	c.Array.Rotations = slices.Clone(d.Array.Rotations)
	c.Array.Names = slices.Clone(d.Array.Names)
	c.Array.FileColumns = slices.Clone(d.Array.FileColumns)
	c.Element.Files = slices.Clone(d.Element.Files)
	c.Element.Overrides = slices.Clone(d.Element.Overrides)
	if d.Element.PowerDBm != nil {
		c.Element.PowerDBm = new(*d.Element.PowerDBm)
	}
	for i := range c.Element.Overrides {
		c.Element.Overrides[i].Elements = slices.Clone(c.Element.Overrides[i].Elements)
	}
	c.Mask = d.Mask.Clone()
	c.Goal.Interferers = slices.Clone(d.Goal.Interferers)
	c.Goal.InterferersGiven = slices.Clone(d.Goal.InterferersGiven)
	c.Goal.Keep = slices.Clone(d.Goal.Keep)
	c.Feed.Groups = slices.Clone(d.Feed.Groups)
	c.Scan = slices.Clone(d.Scan)
	c.Placement.Pinned = slices.Clone(d.Placement.Pinned)
	c.Placement.KeepOut = slices.Clone(d.Placement.KeepOut)
	for i := range c.Placement.KeepOut {
		c.Placement.KeepOut[i].Corners = slices.Clone(c.Placement.KeepOut[i].Corners)
	}
	c.Uncertainty.Elements = slices.Clone(d.Uncertainty.Elements)
	return &c
}

// Relaxed returns a copy with every ceiling, mean limit and the beamwidth goal's level raised by db.
func (d *Design) Relaxed(db float64) *Design {
	c := d.Clone()
	for i := range c.Mask.Regions {
		r := &c.Mask.Regions[i]
		r.Upper = r.Upper.Raised(db)
		if r.MeanDB != nil {
			*r.MeanDB += db
		}
	}
	if c.Goal.Kind == Beamwidth {
		c.Goal.SidelobeDB += db
	}
	return c
}

// Interferer returns one of the Interferers, with the angles that it was given as.
func (g *Goal) Interferer(index int) mask.Bearing {
	b := mask.Bearing{At: g.Interferers[index]}
	if index < len(g.InterferersGiven) {
		b.Given = g.InterferersGiven[index]
	}
	return b
}
