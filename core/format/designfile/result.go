package designfile

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/farfield"
)

// Result is the part of a solve that cannot be measured again from its weights, and the weights.
type Result struct {
	Status    string // a core.Status
	Weights   []complex128
	Objective float64
	Bound     *float64
	RelaxDB   *float64
	Positions []r3.Vec // of elements that were moved, in the design's unit; see design.Design.Placed
}

func (doc *document) currentResult() *Result {
	if len(doc.result.Weights) == 0 || doc.fingerprint != fingerprint(doc.design) {
		return nil
	}
	if points, err := doc.design.Array.Layout(); err != nil || len(points) != len(doc.result.Weights) {
		return nil
	}
	if moved := len(doc.result.Positions); moved > 0 && moved != len(doc.result.Weights) {
		return nil
	}
	return &doc.result
}

// feelsRotations reports whether turning the elements can change the pattern.
func feelsRotations(d *design.Design) bool {
	isotropic := d.Element.Kind == "" || d.Element.Kind == design.Isotropic
	return !isotropic || len(d.Element.Overrides) > 0 || d.Mask.Polarisation != ""
}

// fingerprint identifies all that a result depends on: the keys and what the files hold, but no names.
func fingerprint(d *design.Design) string {
	bare := d.Clone()
	bare.Name = ""
	bare.Array.File = ""
	bare.Element.Files = nil
	bare.Coupling.File = ""
	bare.Array.Names, bare.Element.PowerDBm, bare.Mask.Notation = nil, nil, ""
	for i := range bare.Mask.Regions {
		bare.Mask.Regions[i].Name = ""
	}
	if bare.Array.Kind == design.File {
		bare.Array.Kind = design.Positions
		if len(bare.Array.Rotations) == 0 && feelsRotations(d) {
			bare.Array.Rotations = d.Array.FileRotations
		}
		if d.Feed.GroupsFromFile {
			bare.Feed.Groups, bare.Feed.GroupsFromFile = d.Array.FileGroups, false
		}
	}
	data := (&document{format: 1, design: bare}).write()
	if d.Coupling.Kind == design.Touchstone {
		data = fmt.Appendf(data, "%.9f", d.Coupling.Loaded) // rounded: the last digits differ between processors
	}
	if d.Element.Kind == design.Files {
		for _, element := range d.Element.Loaded {
			if pattern, ok := element.(farfield.Pattern); ok { // its digest covers every frequency in its files
				data = append(data, pattern.Source().Digest[:]...)
			}
		}
	}
	for _, tuned := range d.BandData {
		data = fmt.Appendf(data, "%.9g %.9f", tuned.Hz, tuned.Scattering)
	}
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:16])
}
