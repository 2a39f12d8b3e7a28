package design

import (
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
)

// ElementKind names an element pattern.
type ElementKind string

// The element patterns. The zero value is Isotropic.
const (
	Isotropic ElementKind = "isotropic"
	Cosine    ElementKind = "cosine"
	Sine      ElementKind = "sine"
	Dipole    ElementKind = "dipole" // half-wave
	Panel     ElementKind = "3gpp"   // that of 3GPP TR 38.901, in dBi
	Files     ElementKind = "files"
)

// Axis names a coordinate axis.
type Axis string

// The axes. The zero value is Z.
const (
	X Axis = "x"
	Y Axis = "y"
	Z Axis = "z"
)

// Vector returns the axis as a unit vector.
func (a Axis) Vector() r3.Vec {
	switch a {
	case X:
		return r3.Vec{X: 1}
	case Y:
		return r3.Vec{Y: 1}
	default:
		return r3.Vec{Z: 1}
	}
}

// PhaseReference says where a pattern file's phase is taken.
type PhaseReference string

// The phase references. The zero value is the one that the file's format implies.
const (
	AtElement PhaseReference = "element" // the position's phase is still to be added
	AtOrigin  PhaseReference = "origin"
)

// Polarisation picks one component of a pattern file, or says what a built-in element radiates in its own axes.
type Polarisation string

// The polarisations. The zero value is the mask's or, for files under a mask that has none,
// the one that carries the most power in its domain.
const (
	Theta     Polarisation = "theta"
	Phi       Polarisation = "phi"
	LudwigX   Polarisation = "x" // Ludwig's third definition, along x at the zenith
	LudwigY   Polarisation = "y"
	RightHand Polarisation = "rhcp"
	LeftHand  Polarisation = "lhcp"
)

// Element is the pattern of the elements.
type Element struct {
	Kind     ElementKind
	Axis     Axis
	Exponent float64 // cosine, sine: 0 is 1

	Files          []string // one for all elements, or one for each
	PhaseReference PhaseReference
	Polarisation   Polarisation
	Loaded         []array.Element // what Files hold; filled by the design file's reader

	Overrides []Override

	GainDBi  float64  // multiplies the built-in patterns, but that of Panel, by 10^(GainDBi/20)
	PowerDBm *float64 // fed to the strongest element; it gives the EIRP, and changes no weight
}

// Override gives chosen elements a built-in pattern of their own.
type Override struct {
	Elements []int
	Kind     ElementKind
	Axis     Axis
	Exponent float64
}

// CouplingKind names a source of mutual coupling.
type CouplingKind string

// The sources of coupling. The zero value is none.
const (
	Touchstone CouplingKind = "touchstone"
	InducedEMF CouplingKind = "induced-emf" // parallel half-wave dipoles
)

// Coupling is the mutual coupling between the elements.
type Coupling struct {
	Kind      CouplingKind
	File      string       // touchstone
	Loaded    []complex128 // touchstone: the row-major S matrix; filled by the design file's reader
	ByVoltage bool         // touchstone: the elements radiate by their ports' voltages, as patches do, and not their currents
	SourceOhm float64      // induced-emf: the generators' resistance; 0 is an ideal voltage source
	// Ignore designs the weights without the coupling, and then measures them with it.
	Ignore bool
}
