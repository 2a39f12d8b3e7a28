// Command gen writes the AVX2 and AVX-512 kernels of package dense.
// Each kernel is described by its pure Go twin in twin.go. Strides are in elements.
package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// isa is an instruction set: lanes numbers fill one of its vectors.
type isa struct {
	name   string
	lanes  int
	vector func() reg.VecVirtual
}

func main() {
	ConstraintExpr("amd64,!noasm")
	avx2, avx512 := isa{"AVX2", 4, YMM}, isa{"AVX512", 8, ZMM}
	for _, width := range []int{8, 16, 24} {
		avx512.tile(8, width)
	}
	avx2.tile(4, 8)
	avx2.tile(4, 12)
	for _, set := range []isa{avx2, avx512} {
		set.substitute()
		set.dots()
		set.combine()
		set.mix()
		set.phasors()
	}
	Generate()
}

func (s isa) begin(name, signature string) {
	TEXT(name+s.name, NOSPLIT, signature)
	Pragma("noescape")
}

func end() {
	VZEROUPPER()
	RET()
}

func integer(name string) reg.Register { return Load(Param(name), GP64()) }

// byteCount loads a count of numbers as a count of bytes.
func byteCount(name string) reg.Register {
	r := integer(name)
	SHLQ(U8(3), r)
	return r
}

func at(base reg.Register, element int) Mem { return Mem{Base: base, Disp: 8 * element} }

func indexed(base, offset reg.Register) Mem { return Mem{Base: base, Index: offset, Scale: 1} }

func (s isa) zero() reg.VecVirtual {
	v := s.vector()
	VXORPD(v, v, v)
	return v
}

func (s isa) load(m Mem) reg.VecVirtual {
	v := s.vector()
	VMOVUPD(m, v)
	return v
}

func (s isa) broadcast(m Mem) reg.VecVirtual {
	v := s.vector()
	VBROADCASTSD(m, v)
	return v
}

// repeat runs body count/step times, at least once.
func repeat(label string, count reg.Register, step int, body func()) {
	Label(label)
	body()
	SUBQ(U8(step), count)
	JG(LabelRef(label))
}

// across runs body for each vector of a row of the given length in bytes.
func (s isa) across(length reg.Register, body func(offset reg.Register)) {
	offset := GP64()
	XORQ(offset, offset)
	Label("across")
	body(offset)
	ADDQ(U8(8*s.lanes), offset)
	CMPQ(offset, length)
	JL(LabelRef("across"))
}

// fourRows returns pointers to four rows, a stride apart, and a function that moves them on by four.
func fourRows(first, stride reg.Register) ([]reg.Register, func()) {
	rows := []reg.Register{first}
	for i := 1; i < 4; i++ {
		rows = append(rows, GP64())
		LEAQ(indexed(rows[i-1], stride), rows[i])
	}
	return rows, func() {
		for _, row := range rows {
			LEAQ(Mem{Base: row, Index: stride, Scale: 4}, row)
		}
	}
}

func (s isa) tile(height, width int) {
	s.begin(fmt.Sprintf("tile%d", width), "func(depth int, alpha float64, a *float64, aRow, aStep int, b *float64, bStep int, c *float64, cRow int)")
	depth := integer("depth")
	a := integer("a")
	b := integer("b")
	c := integer("c")
	aRow := byteCount("aRow")
	aStep := byteCount("aStep")
	bStep := byteCount("bStep")
	cRow := byteCount("cRow")
	threeRows, lowerHalf, ahead := GP64(), GP64(), GP64()
	LEAQ(Mem{Base: aRow, Index: aRow, Scale: 2}, threeRows)
	LEAQ(Mem{Base: a, Index: aRow, Scale: 4}, lowerHalf)
	MOVQ(c, ahead)
	sums := make([][]reg.VecVirtual, height)
	for i := range sums {
		for j := 0; j < width; j += s.lanes {
			sums[i] = append(sums[i], s.zero())
			if j%8 == 0 {
				PREFETCHT0(at(ahead, j))
			}
		}
		ADDQ(cRow, ahead)
	}
	repeat("step", depth, 1, func() {
		var row []reg.VecVirtual
		for j := 0; j < width; j += s.lanes {
			row = append(row, s.load(at(b, j)))
		}
		PREFETCHT0(Mem{Base: a, Index: aStep, Scale: 8})
		for i := range sums {
			base := []reg.Register{a, lowerHalf}[i/4]
			factor := s.broadcast([]Mem{{Base: base}, indexed(base, aRow), {Base: base, Index: aRow, Scale: 2}, indexed(base, threeRows)}[i%4])
			for j := range row {
				VFMADD231PD(row[j], factor, sums[i][j])
			}
		}
		ADDQ(aStep, a)
		if height > 4 {
			ADDQ(aStep, lowerHalf)
		}
		ADDQ(bStep, b)
	})
	alpha := s.broadcast(NewParamAddr("alpha", 8))
	for i := range sums {
		for j, sum := range sums[i] {
			VFMADD213PD(at(c, j*s.lanes), alpha, sum)
			VMOVUPD(sum, at(c, j*s.lanes))
		}
		ADDQ(cRow, c)
	}
	end()
}

func (s isa) substitute() {
	const width = 24
	s.begin("substitute", "func(u, inverse, c *float64)")
	u, inverse, c := integer("u"), integer("inverse"), integer("c")
	for j := 0; j < width; j += s.lanes {
		var rows []reg.VecVirtual
		for i := range 8 {
			row := s.load(at(c, i*width+j))
			for k, solved := range rows {
				VFNMADD231PD(s.broadcast(at(u, k*width+i)), solved, row)
			}
			VMULPD(s.broadcast(at(inverse, i)), row, row)
			VMOVUPD(row, at(c, i*width+j))
			rows = append(rows, row)
		}
	}
	end()
}

func (s isa) dots() {
	s.begin("dots", "func(rows, width int, alpha float64, a *float64, aRow int, b *float64, bRow int, y *float64)")
	rows, width, y := integer("rows"), byteCount("width"), integer("y")
	a, nextA := fourRows(integer("a"), byteCount("aRow"))
	b, nextB := fourRows(integer("b"), byteCount("bRow"))
	alpha := YMM()
	VBROADCASTSD(Load(Param("alpha"), XMM()), alpha)
	repeat("rows", rows, 4, func() {
		sums := []reg.VecVirtual{s.zero(), s.zero(), s.zero(), s.zero()}
		s.across(width, func(offset reg.Register) {
			for i, sum := range sums {
				VFMADD231PD(indexed(b[i], offset), s.load(indexed(a[i], offset)), sum)
			}
		})
		var halves []reg.Register
		for _, sum := range sums {
			halves = append(halves, sum.AsY())
			if s.lanes == 8 {
				upper := YMM()
				VEXTRACTF64X4(U8(1), sum, upper)
				VADDPD(upper, sum.AsY(), sum.AsY())
			}
		}
		low, high := YMM(), YMM()
		VHADDPD(halves[1], halves[0], halves[0])
		VHADDPD(halves[3], halves[2], halves[2])
		VPERM2F128(U8(0x20), halves[2], halves[0], low)
		VPERM2F128(U8(0x31), halves[2], halves[0], high)
		VADDPD(high, low, low)
		VFMADD213PD(at(y, 0), alpha, low)
		VMOVUPD(low, at(y, 0))
		ADDQ(U8(32), y)
		nextA()
		nextB()
	})
	end()
}

func (s isa) combine() {
	s.begin("combine", "func(rows, width int, a *float64, aRow int, z, y *float64)")
	rows := integer("rows")
	width := byteCount("width")
	z := integer("z")
	y := integer("y")
	a, next := fourRows(integer("a"), byteCount("aRow"))
	repeat("rows", rows, 4, func() {
		var factors []reg.VecVirtual
		for i := range a {
			factors = append(factors, s.broadcast(at(z, i)))
		}
		s.across(width, func(offset reg.Register) {
			sum := s.vector()
			VMULPD(indexed(a[0], offset), factors[0], sum)
			for i := 1; i < len(a); i++ {
				VFMADD231PD(indexed(a[i], offset), factors[i], sum)
			}
			VADDPD(indexed(y, offset), sum, sum)
			VMOVUPD(sum, indexed(y, offset))
		})
		ADDQ(U8(32), z)
		next()
	})
	end()
}

func (s isa) mix() {
	s.begin("mix", "func(rows, width int, a *float64, aRow int, own, next, dst *float64, dstRow int)")
	rows := integer("rows")
	width := byteCount("width")
	a := integer("a")
	aRow := byteCount("aRow")
	own := integer("own")
	next := integer("next")
	dst := integer("dst")
	dstRow := byteCount("dstRow")
	repeat("rows", rows, 1, func() {
		below := GP64()
		LEAQ(indexed(a, aRow), below)
		p, q := s.broadcast(at(own, 0)), s.broadcast(at(next, 0))
		s.across(width, func(offset reg.Register) {
			sum := s.vector()
			VMULPD(indexed(a, offset), p, sum)
			VFMADD231PD(indexed(below, offset), q, sum)
			VMOVUPD(sum, indexed(dst, offset))
		})
		MOVQ(below, a)
		ADDQ(dstRow, dst)
		ADDQ(U8(8), own)
		ADDQ(U8(8), next)
	})
	end()
}

// phasors takes the series of sin πt / t and cos πt in t², highest power first, each term eight times over.
func (s isa) phasors() {
	const terms = 11
	s.begin("phasors", "func(rows, width int, directions, x, y, z, series, cos, sin *float64, dstRow int)")
	rows := integer("rows")
	width := byteCount("width")
	directions := integer("directions")
	axes := []reg.Register{integer("x"), integer("y"), integer("z")}
	series := integer("series")
	cos := integer("cos")
	sin := integer("sin")
	dstRow := byteCount("dstRow")
	// AVX-512 has registers enough to hold the series.
	coefficients := make([]Op, 2*terms)
	for k := range coefficients {
		coefficients[k] = at(series, 8*k)
		if s.lanes == 8 {
			coefficients[k] = s.load(at(series, 8*k))
		}
	}
	repeat("rows", rows, 1, func() {
		r := []reg.VecVirtual{s.broadcast(at(directions, 0)), s.broadcast(at(directions, 1)), s.broadcast(at(directions, 2))}
		s.across(width, func(offset reg.Register) {
			t, whole, square := s.vector(), s.vector(), s.vector()
			VMULPD(indexed(axes[0], offset), r[0], t)
			VFMADD231PD(indexed(axes[1], offset), r[1], t)
			VFMADD231PD(indexed(axes[2], offset), r[2], t)
			if s.lanes == 8 {
				VRNDSCALEPD(U8(8), t, whole)
			} else {
				VROUNDPD(U8(8), t, whole)
			}
			VSUBPD(whole, t, t)
			VMULPD(t, t, square)
			halfSin, halfCos := s.vector(), s.vector()
			VMOVUPD(coefficients[0], halfSin)
			VMOVUPD(coefficients[terms], halfCos)
			for k := 1; k < terms; k++ {
				VFMADD213PD(coefficients[k], square, halfSin)
				VFMADD213PD(coefficients[terms+k], square, halfCos)
			}
			VMULPD(t, halfSin, halfSin)
			// sin 2a = 2 sin a cos a, and cos 2a = cos² a − sin² a.
			VMULPD(halfSin, halfCos, t)
			VADDPD(t, t, t)
			VMOVUPD(t, indexed(sin, offset))
			VMULPD(halfCos, halfCos, halfCos)
			VFNMADD231PD(halfSin, halfSin, halfCos)
			VMOVUPD(halfCos, indexed(cos, offset))
		})
		ADDQ(U8(24), directions)
		ADDQ(dstRow, cos)
		ADDQ(dstRow, sin)
	})
	end()
}
