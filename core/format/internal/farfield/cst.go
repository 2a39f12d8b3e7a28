package farfield

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/text"
)

// parseFFS reads a CST far-field source. Its comments vary, so it is read by the order of its numbers.
func parseFFS(source string) ([]*scan, error) {
	l := &lines{rest: source, comment: "//"}
	if _, err := l.nextNumbers(1, "the version"); err != nil {
		return nil, err
	}
	l.next()
	if !strings.EqualFold(l.text, "farfield") {
		return nil, text.Errorf(l.number, "the data type is %.40q; export a far-field source of version 3, with the type Farfield", l.text)
	}
	v, err := l.nextNumbers(1, "the number of frequencies")
	if err != nil {
		return nil, err
	}
	blocks, err := l.count(v[0])
	if err != nil {
		return nil, err
	}
	var frame [3]r3.Vec
	for i, what := range []string{"the position", "the z axis", "the x axis"} {
		v, err = l.nextNumbers(3, what)
		if err != nil {
			return nil, err
		}
		frame[i] = r3.Vec{X: v[0], Y: v[1], Z: v[2]}
	}
	if !isAlong(frame[1], r3.Vec{Z: 1}) || !isAlong(frame[2], r3.Vec{X: 1}) {
		return nil, text.Errorf(l.number, "the far field's axes are turned; export it with z and x along the model's own")
	}
	var powers []float64 // three and the frequency, for each block
	for len(powers) < 4*blocks {
		var ok bool
		l.next()
		powers, ok = text.Floats(powers, l.text)
		if !ok || l.text == "" {
			return nil, text.Errorf(l.number, "the powers and frequencies are cut short; export the file again")
		}
	}
	if len(powers) > 4*blocks {
		return nil, text.Errorf(l.number, "there are more powers than the number of frequencies allows; export the file again")
	}
	var scans []*scan
	for block := range blocks {
		v, err = l.nextNumbers(2, "the counts of φ and θ")
		if err != nil {
			return nil, err
		}
		size, err := l.count(v[0] * v[1])
		if err != nil {
			return nil, err
		}
		s := newScan(l.number, powers[4*block+3], design.AtOrigin)
		s.origin = frame[0]
		// Of the radiated, accepted and stimulated powers, the last that is known gives the fullest gain.
		for _, watts := range slices.Backward(powers[4*block:][:3]) {
			if watts > 0 {
				s.toGain = gainFactor(watts)
				break
			}
		}
		for range size {
			v, err = l.nextNumbers(6, "a row of φ, θ, Eθ and Eφ")
			if err != nil {
				return nil, err
			}
			s.add(v[1], v[0], complex(v[2], v[3]), complex(v[4], v[5]))
		}
		scans = append(scans, s)
	}
	if l.next() {
		return nil, text.Errorf(l.number, "there are more rows than the counts of φ and θ allow; export the file again")
	}
	return scans, nil
}
