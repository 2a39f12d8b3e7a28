// Package touchstone reads network parameters from Touchstone files of versions 1 and 2.
package touchstone

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"sort"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/text"
	"beamstudio/core/internal/numeric/cmatrix"
	"beamstudio/core/mask"
)

// Network is the parameters of some ports, at one frequency or more.
type Network struct {
	Ports       int
	Frequencies []float64 // hertz, rising
	notes       text.Notes

	name       string
	records    [][]float64 // the pairs of numbers at each frequency, as written
	parameter  string      // s, z or y
	form       string      // ma, db or ri
	triangle   string      // lower or upper, if only that is written
	byColumns  bool
	references []float64 // ohms, one for all ports or one each; nil if Z and Y are already normalised
}

// Read reads the file at path, as Parse does.
func Read(path string) (*Network, error) {
	data, err := text.ReadFile(path, design.MaxFileBytes)
	if err != nil {
		return nil, err
	}
	return Parse(data, path)
}

// Parse reads S, Z or Y parameters. An extension of name such as .s4p gives the number of ports.
func Parse(data []byte, name string) (*Network, error) {
	if format := text.Foreign(data); format != "" {
		return nil, fmt.Errorf("%s: this is %s, which is not read; export a Touchstone file", name, format)
	}
	source, err := text.Decode(data)
	if err != nil {
		return nil, text.InFile(name, err)
	}
	p := newParser(name)
	if err := p.parse(source); err != nil {
		return nil, text.InFile(name, err)
	}
	return &p.Network, nil
}

// Scattering returns the row-major S matrix, for the file's own reference impedances.
// Between two of the file's frequencies it is interpolated in a straight line.
// A frequency of 0 stands for the only one in the file.
func (n *Network) Scattering(hertz float64) ([]complex128, error) {
	s, err := n.interpolate(hertz)
	return s, text.InFile(n.name, err)
}

// Warnings returns what was assumed or left out in reading the file, and in finding S at a frequency.
func (n *Network) Warnings(hertz float64) []string {
	const (
		widestStep = 0.1  // of any S between two frequencies; a chord then misses its arc by a few hundredths at most
		mostPower  = 1.02 // from one port to all, with room for measurement
	)
	notes := n.notes
	s, err := n.interpolate(hertz)
	if err != nil {
		return notes
	}
	for j := range n.Ports {
		power := 0.0
		for i := range n.Ports {
			power += real(s[i*n.Ports+j] * cmplx.Conj(s[i*n.Ports+j]))
		}
		if power > mostPower {
			notes.Add("port %d gives back %.3g times the power that it takes, which no passive array does", j+1, power)
			break
		}
	}
	next, exact := slices.BinarySearch(n.Frequencies, hertz)
	if !exact && next > 0 && next < len(n.Frequencies) {
		below, _ := n.scattering(next - 1) // interpolate has read both
		above, _ := n.scattering(next)
		if step := cmplxs.Distance(below, above, math.Inf(1)); step > widestStep {
			notes.Add("S is interpolated between %s and %s, over which it changes by %.2g",
				text.Frequency(n.Frequencies[next-1]), text.Frequency(n.Frequencies[next]), step)
		}
	}
	return notes
}

func (n *Network) interpolate(hertz float64) ([]complex128, error) {
	const slack = 1e-3 // by which a frequency may miss the ends
	low, high := n.Frequencies[0], n.Frequencies[len(n.Frequencies)-1]
	switch {
	case hertz == 0 && low == high:
		return n.scattering(0)
	case hertz == 0:
		return nil, fmt.Errorf("it holds %d frequencies, from %s to %s; choose one with frequency_hz", len(n.Frequencies), text.Frequency(low), text.Frequency(high))
	case math.IsNaN(hertz) || hertz < low*(1-slack) || hertz > high*(1+slack):
		return nil, fmt.Errorf("it covers %s to %s, and not %s; change frequency_hz, or export that frequency",
			text.Frequency(low), text.Frequency(high), text.Frequency(hertz))
	}
	hertz = min(max(hertz, low), high)
	next := sort.SearchFloat64s(n.Frequencies, hertz)
	s, err := n.scattering(next)
	if err != nil || n.Frequencies[next] == hertz {
		return s, err
	}
	below, err := n.scattering(next - 1)
	share := complex((n.Frequencies[next]-hertz)/(n.Frequencies[next]-n.Frequencies[next-1]), 0)
	for i := range below {
		s[i] += share * (below[i] - s[i])
	}
	return s, err
}

func (n *Network) scattering(record int) ([]complex128, error) {
	m := n.matrix(n.records[record])
	if n.parameter == "s" {
		for _, s := range m {
			if size := cmplx.Abs(s); math.IsNaN(size) || size > 2 {
				return nil, fmt.Errorf("an S parameter of size %.3g is far more than a passive array gives; check the option line's MA, DB or RI", size)
			}
		}
		return m, nil
	}
	// For the normalised impedance z, S = I − 2(z + I)⁻¹; for the admittance, the negative of that.
	power, sign := -0.5, complex(1, 0)
	if n.parameter == "y" {
		power, sign = 0.5, -1
	}
	s := cmatrix.Identity(n.Ports)
	for k := range m {
		if count := len(n.references); count > 0 {
			m[k] *= complex(math.Pow(n.references[k/n.Ports%count]*n.references[k%n.Ports%count], power), 0)
		}
		m[k] += s[k]
	}
	inverse, err := cmatrix.Inverse(m, n.Ports)
	if err != nil {
		return nil, errors.New("its parameters describe no passive network; export S parameters")
	}
	for k := range s {
		s[k] = sign * (s[k] - 2*inverse[k])
	}
	return s, nil
}

// matrix lays a record's pairs out as a full, row-major matrix.
func (n *Network) matrix(pairs []float64) []complex128 {
	m := make([]complex128, n.Ports*n.Ports)
	for i := range n.Ports {
		for j := range n.Ports {
			if n.triangle == "lower" && j > i || n.triangle == "upper" && j < i {
				continue
			}
			value := complex(pairs[0], pairs[1])
			switch n.form {
			case "ma":
				value = cmplx.Rect(pairs[0], pairs[1]*math.Pi/180)
			case "db":
				value = cmplx.Rect(mask.Amplitude(pairs[0]), pairs[1]*math.Pi/180)
			}
			pairs = pairs[2:]
			if n.triangle != "" || n.byColumns {
				m[j*n.Ports+i] = value
			}
			if n.triangle != "" || !n.byColumns {
				m[i*n.Ports+j] = value
			}
		}
	}
	return m
}
