// Package preset holds the masks to start from, scaled to a design's array, for the window and the command line.
package preset

import (
	"fmt"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
)

// Preset is a mask to start from, with the goal that suits it.
type Preset struct {
	ID, Title string
	About     string    // in full sentences
	Numbers   []*Number // Apply reads their values
	Envelope  bool      // it stands for a regulation or a recommendation

	apply func(*design.Design) error
	// A preset may be for a cut alone, or for a mask that has two angles.
	cutsOnly, mapsOnly bool
}

// Number is something that a preset asks for.
type Number struct {
	ID, Label, Unit string
	Value           float64
	Low, High       float64
	IfZero          string // what a Value of 0 stands for, where it is allowed outside the range
}

// All returns the presets, with their numbers at their defaults.
func All() []Preset {
	presets := []Preset{
		pencil(), flatTop(), cosecant(), nullSector(),
		downtilt(), difference(design.U), difference(design.V), isoflux(), cosecantFloor(),
	}
	for _, e := range envelopes {
		presets = append(presets, e.preset())
	}
	return presets
}

// Suits reports whether the preset has a meaning in a domain.
func (p Preset) Suits(d mask.Domain) bool {
	return d.IsCut() && !p.mapsOnly || !d.IsCut() && !p.cutsOnly
}

// Apply gives a design the preset's mask and goal. After an error the design is not to be used.
func (p Preset) Apply(d *design.Design) error {
	if !p.Suits(d.Mask.Domain) {
		return fmt.Errorf("“%s” has no meaning in the domain %q; choose another domain or preset", p.Title, d.Mask.Domain)
	}
	for _, n := range p.Numbers {
		leftOpen := n.Value == 0 && n.IfZero != ""
		if !leftOpen && !(n.Value >= n.Low && n.Value <= n.High) {
			return fmt.Errorf("“%s” of %g is out of range; give from %g to %g", n.Label, n.Value, n.Low, n.High)
		}
	}
	return p.apply(d)
}

// restart empties a design's mask, for levels that are relative to its main lobe, and returns where that lobe was.
func restart(d *design.Design, goal design.GoalKind) mask.Point {
	m := d.Mask
	d.Mask = mask.Mask{Domain: m.Domain, Polarisation: m.Polarisation}
	if m.Notation != "" || m.Domain.IsPlane() {
		d.Mask.Notation = sizing.Notation(m)
	}
	d.Goal.Kind = goal
	d.Goal.Along = ""
	return m.Domain.Wrap(sizing.Pivot(m))
}

// restartWithBeam is restart, which keeps a beam where the main lobe was.
func restartWithBeam(d *design.Design, goal design.GoalKind) mask.Point {
	at := restart(d, goal)
	d.Mask.Beams = []mask.Beam{sizing.Beam(d.Mask, at)}
	return at
}

// restartWithoutBeam is restart for a mask that has no beam, and so none to scan.
func restartWithoutBeam(d *design.Design, goal design.GoalKind) mask.Point {
	d.Scan = nil
	return restart(d, goal)
}
