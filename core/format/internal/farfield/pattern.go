package farfield

import (
	"crypto/sha256"

	"beamstudio/core/array"
	"beamstudio/core/design"
)

// Pattern is an element that was read from a file.
type Pattern interface {
	array.Element
	// Coverage says, for a person, in which directions it is known.
	Coverage() string
	// ToGain returns the factor that turns its field into the square root of gain, or 0 if the file does not say.
	ToGain() float64
	Source() *Source
}

// Source is what the patterns of one array have in common.
type Source struct {
	Digest   [sha256.Size]byte // of the Set that they came from
	Warnings []string
	// Polarisation is the component that was chosen, under a mask that names none. Other frequencies must keep to it.
	Polarisation design.Polarisation
}

// scalar is a pattern of which one component is known.
type scalar struct {
	*array.Table
	source *Source
	toGain float64
}

// Source implements Pattern.
func (s *scalar) Source() *Source { return s.source }

// ToGain implements Pattern.
func (s *scalar) ToGain() float64 { return s.toGain }

// vector is a pattern of which both components are known.
type vector struct {
	scalar
	polarisation array.Polarisation
	cross        func() *array.Table // made when it is first needed
}

// Polarisation implements array.Polarised.
func (v *vector) Polarisation() array.Polarisation { return v.polarisation }

// Orthogonal implements array.Polarised.
func (v *vector) Orthogonal() array.Element { return v.cross() }
