package designfile

import (
	"strings"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

func (doc *document) feedKeys(t table) {
	f := &doc.design.Feed
	t.optional("weights", oneOf(&f.Weights, design.Complex, design.Amplitude, design.Equal))
	t.optional("subarray", oneOrTwo("a number, or [columns, rows]", &f.Subarray, func(n *int) value { return nonZero(whole(n)) }))
	t.optional("groups", groups(f))
	t.optional("phase_shifters", oneOf(&f.PhaseShifters, design.PerElement, design.PerSubarray))
	t.optional("delays", oneOf(&f.Delays, design.Nowhere, design.PerSubarray, design.PerElement))
}

func (doc *document) bandKeys(t table) {
	t.optional("from_hz", positive(&doc.design.Band.FromHz))
	t.optional("to_hz", positive(&doc.design.Band.ToHz))
}

func (doc *document) placementKeys(t table) {
	p := &doc.design.Placement
	t.optional("count", nonZero(whole(&p.Count)))
	t.optional("move", flag(&p.Move))
	t.optional("min_spacing", positive(&p.MinSpacing))
	size := oneOrTwo("[length] or [width, height]", &p.Size, positive)
	if length := size.write; p.Size[1] == 0 {
		size.write = func() string { return "[" + length() + "]" }
	}
	t.optional("size", size)
	t.optional("radius", positive(&p.Radius))
	t.optional("pinned", each(&p.Pinned, whole))
	t.optional("symmetry", oneOf(&p.Symmetry, design.NoSymmetry, design.HalfTurn, design.Mirrored))
	list(t, "keep_out", &p.KeepOut, func(t table, s *mask.Shape) { planeShapeKeys(t, s, "x", "y") })
}

// oneOrTwo is a pair whose second number may be left out.
func oneOrTwo[T int | float64](form string, field *[2]T, item func(*T) value) value {
	return value{
		read: func(found any) *design.Error {
			var items []T
			if fault := oneOrEach(&items, item).read(found); fault != nil {
				return fault
			}
			if len(items) == 0 || len(items) > 2 {
				return expected(form, found)
			}
			copy(field[:], items)
			return nil
		},
		write: func() string {
			if field[1] == 0 {
				return item(&field[0]).write()
			}
			return "[" + item(&field[0]).write() + ", " + item(&field[1]).write() + "]"
		},
		unset: func() bool { return *field == [2]T{} },
	}
}

// groups is a subarray's number for each element, or "file".
func groups(f *design.Feed) value {
	const fromFile = "file"
	numbers := filled(each(&f.Groups, whole))
	v := orSingle(numbers, func(found any) *design.Error {
		if word, _ := found.(string); !strings.EqualFold(word, fromFile) {
			return expected(`a list with each element's subarray, or "file"`, found)
		}
		f.GroupsFromFile = true
		return nil
	})
	if f.GroupsFromFile {
		v.write = func() string { return quote(fromFile) }
		v.unset = func() bool { return false }
	}
	return v
}

func rotation(r *array.Rotation) value { return tuple("[phi, theta, psi]", &r.Phi, &r.Theta, &r.Psi) }
