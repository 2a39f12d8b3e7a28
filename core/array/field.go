package array

import "gonum.org/v1/gonum/spatial/r3"

// Field evaluates the pattern of one set of weights. It is safe for concurrent use.
type Field struct {
	array   *Array
	weights []complex128
}

// Field prepares the pattern of weights, one for each element.
func (a *Array) Field(weights []complex128) *Field { return &Field{a, weights} }

// At fills dst with F in each direction.
func (f *Field) At(dst []complex128, directions []r3.Vec) {
	s := make([]complex128, f.array.Len())
	for i, r := range directions {
		f.array.Steering(s, r)
		dst[i] = 0
		for n, w := range f.weights {
			dst[i] += s[n] * w
		}
	}
}
