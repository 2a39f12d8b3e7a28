package convex

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/program"
	"beamstudio/core/mask"
)

// randomLattice returns a line or a rectangular, triangular or skewed lattice, in any order and off the origin.
// It may have gaps, which keep or break its mirror symmetry.
func randomLattice(rng *rand.Rand, least int) (positions []r3.Vec) {
	columns, rows := least/10+1+rng.IntN(3), 10+rng.IntN(3)
	if rng.IntN(4) == 0 {
		columns, rows = columns*rows, 1
	}
	dx := 0.5 + 0.1*rng.Float64()
	dy := 0.5 + 0.1*float64(rng.IntN(2))
	skew := rng.IntN(3)
	gaps := rng.IntN(3)
	if rng.IntN(2) == 0 {
		dx = dy
	}
	for n := range columns * rows {
		x, y := float64(n%columns), float64(n/columns)
		x += []float64{0, math.Mod(y, 2) / 2, 0.3 * y}[skew]
		if gaps == 0 || gaps == 1 && n%17 != 3 || gaps == 2 && min(n, columns*rows-1-n)%13 != 2 {
			positions = append(positions, r3.Vec{X: x*dx + 3.25, Y: y*dy - 1})
		}
	}
	rng.Shuffle(len(positions), func(i, j int) { positions[i], positions[j] = positions[j], positions[i] })
	return positions
}

// pencil returns a sidelobe problem, at broadside or steered along or off an axis.
func pencil(rng *rand.Rand, positions []r3.Vec) *problem.Problem {
	at := []mask.Point{{}, {X: 0.2}, {X: 0.15, Y: -0.1}}[rng.IntN(3)]
	m := mask.Mask{Domain: mask.UVSquare, Beams: []mask.Beam{{At: at}}}
	main := mask.Shape{Kind: mask.Circle, Centre: at, Radius: 0.26}
	if !slices.ContainsFunc(positions, func(p r3.Vec) bool { return p.Y != positions[0].Y }) {
		m.Domain, m.Beams[0].At = mask.Broadside, mask.Point{X: 50 * at.X}
		main = mask.Shape{Kind: mask.Span, From: 50*at.X - 1.3, To: 50*at.X + 1.3}
	}
	m.Regions = []mask.Region{{Shape: main, Outside: true, Objective: true}}
	return problem.New(&array.Array{Positions: positions}, m)
}

func gaussian(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

func TestLatticeRowsAreTheDenseRows(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 1))
		p := pencil(rng, randomLattice(rng, 900))
		frame := SymmetricFrame(p)
		if seed%4 == 0 {
			frame = PlainFrame(p)
		}
		s := newSpace(p, frame)
		l := s.findLattice()
		if l == nil {
			t.Fatalf("seed %d: no lattice is found", seed)
		}
		directions := make([]*problem.Probe, 37)
		for i := range directions {
			directions[i] = new(p.Nominal(mask.Point{}))
			directions[i].Direction = r3.Unit(r3.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: rng.Float64()})
		}
		fast, _ := latticeCoordinates{denseCoordinates{s}, l}.rows(t.Context(), directions)
		n, m := s.basis.Coordinates, fast.Len()
		x := gaussian(rng, n)
		z := gaussian(rng, m)
		diagonal := make([]float64, m)
		next := make([]float64, m)
		for i := range diagonal {
			diagonal[i] = 1 + rng.Float64()
			if !s.real && i%2 == 0 {
				next[i] = rng.Float64() - 0.5
			}
		}
		products := func(rows program.Rows) []float64 {
			y := make([]float64, m)
			back := make([]float64, n)
			normal := dense.NewMatrix(n+1, n+1)
			rows.Mul(y, x)
			rows.AddTrans(back, z)
			rows.AddNormal(t.Context(), normal, slices.Clone(diagonal), slices.Clone(next))
			for i := range n {
				y = append(y, normal.Row(i)[i:n]...)
			}
			return append(y, back...)
		}
		if miss := floats.Distance(products(fast), products(program.Dense{Matrix: s.plainRows(t.Context(), directions)}), math.Inf(1)); !(miss < 1e-8) {
			t.Errorf("seed %d: the lattice's products are off by %g", seed, miss)
		}
	}
}

func solveDense(t *testing.T, p *problem.Problem) *Solution {
	t.Helper()
	s := New(p, PlainFrame(p))
	s.seedAll()
	s.prepared = true // so that no lattice is sought
	found, err := s.Solve(t.Context(), Subproblem{Goal: Minimax})
	if err != nil || !found.Holds() {
		t.Fatal(found, err)
	}
	return found
}

func TestSymmetryAndLatticesLoseNothing(t *testing.T) {
	reduced, lattices := 0, 0
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 2))
		p := pencil(rng, randomLattice(rng, 100))
		s := New(p, SymmetricFrame(p))
		fast, err := s.Solve(t.Context(), Subproblem{Goal: Minimax})
		if err != nil {
			t.Fatal(err)
		}
		plain := solveDense(t, p)
		if math.Abs(mask.DB(fast.Value/plain.Value)) > 0.012 || fast.Bound > plain.Value*1.0002 || plain.Bound > fast.Value*1.0002 {
			t.Errorf("seed %d: %g over %g with structure, %g over %g without", seed, fast.Value, fast.Bound, plain.Value, plain.Bound)
		}
		if f := p.Array.Field(fast.Weights); cmplx.Abs(fieldAt(f, p.Mask.Domain.Direction(p.Mask.Beams[0].At))-1) > 1e-7 {
			t.Errorf("seed %d: the beam is not 1", seed)
		}
		if s.space.basis.Coordinates < 2*p.Array.Len() {
			reduced++
		}
		if isLattice(s.coordinates) {
			lattices++
		}
	}
	if reduced < 3 || lattices < 3 {
		t.Errorf("only %d problems had symmetry, and %d a lattice", reduced, lattices)
	}
}

func TestTheDualPathFindsThePrimalOptimum(t *testing.T) {
	duals := 0
	for seed := range uint64(10) {
		rng := rand.New(rand.NewPCG(seed, 3))
		positions := randomLattice(rng, 260)
		for n := 0; seed%2 == 1 && n < len(positions); n++ {
			positions[n].X += 0.1 * rng.Float64()
		}
		p := pencil(rng, positions)
		p.Goal.Kind = problem.Norm
		p.Mask.Regions[0].Objective, p.Mask.Regions[0].Upper = false, mask.Flat(-17-5*rng.Float64())
		p = p.WithMask(p.Mask)
		dual, primal := New(p, PlainFrame(p)), New(p, PlainFrame(p))
		primal.noDual = true
		few, err := dual.Solve(t.Context(), Subproblem{Goal: Norm})
		all, other := primal.Solve(t.Context(), Subproblem{Goal: Norm})
		if err != nil || other != nil || few.Infeasible != all.Infeasible {
			t.Fatal(seed, few, err, all, other)
		}
		if few.Infeasible || dual.noDual {
			continue
		}
		duals++
		if !few.Holds() || math.Abs(mask.DB(few.Value/all.Value)) > 0.012 || few.Bound > all.Value*1.0002 || all.Bound > few.Value*1.0002 {
			t.Errorf("seed %d: %g over %g by the dual, %g over %g by the primal", seed, few.Value, few.Bound, all.Value, all.Bound)
		}
	}
	if duals < 5 {
		t.Errorf("only %d problems took the dual path", duals)
	}
}

func fieldAt(f *array.Field, r r3.Vec) complex128 {
	value := make([]complex128, 1)
	f.At(value, []r3.Vec{r})
	return value[0]
}

func square(side int) (p *problem.Problem) {
	var positions []r3.Vec
	for n := range side * side {
		positions = append(positions, r3.Vec{X: float64(n%side) / 2, Y: float64(n/side) / 2})
	}
	p = pencil(rand.New(rand.NewPCG(0, 0)), positions)
	p.Mask.Beams[0].At = mask.Point{}
	p.Mask.Regions[0].Shape.Centre = mask.Point{}
	return p.WithMask(p.Mask)
}

func TestNearStructureIsNotTakenForExact(t *testing.T) {
	structure := func(p *problem.Problem) (coordinates int, lattice bool) {
		s := newSpace(p, SymmetricFrame(p))
		return s.basis.Coordinates, s.findLattice() != nil
	}
	if n, lattice := structure(square(32)); n != 136 || !lattice {
		t.Errorf("an exact square has %d coordinates, and lattice %v; want one octant", n, lattice)
	}
	moved := square(32)
	moved.Array.Positions[37].X += 1e-9
	if n, lattice := structure(moved); n != 1024 || lattice { // real weights still serve a mask that is the same from behind
		t.Errorf("with one element moved: %d coordinates, and lattice %v", n, lattice)
	}
	lopsided := square(32)
	lopsided.Mask.Regions[0].Shape.Centre = mask.Point{X: 2e-7, Y: 1e-7}
	if n, _ := structure(lopsided); n != 1024 {
		t.Errorf("with the mask moved: %d coordinates", n)
	}
}

func TestABoundTooLargeForMemoryIsLeftOut(t *testing.T) {
	defer func(old func() uint64, least float64) { installed, leastChecked = old, least }(installed, leastChecked)
	installed, leastChecked = func() uint64 { return 110 << 20 }, 0
	p := square(32)
	p.Mask.Regions[0].Shape.Radius = 0.11
	p.Mask.Domain, p.Mask.Beams[0].At = mask.UV, mask.Point{X: 0.02, Y: 0.01}
	p = p.WithMask(p.Mask)
	found, err := New(p, SymmetricFrame(p)).Solve(t.Context(), Subproblem{Goal: Minimax})
	if err != nil {
		t.Fatal(err)
	}
	if !found.Holds() || found.Gap != TooLarge || found.Bound != 0 {
		t.Errorf("got the gap %v and the bound %v", found.Gap, found.Bound)
	}
}

func TestADesignTooLargeForMemoryIsRefusedFirst(t *testing.T) {
	defer func(old func() uint64) { installed = old }(installed)
	installed = func() uint64 { return 1 << 30 }
	p := square(64)
	_, err := New(p, PlainFrame(p)).Solve(context.Background(), Subproblem{Goal: Minimax})
	if err == nil || !strings.Contains(err.Error(), "only 0.8 GB") {
		t.Errorf("got %v", err)
	}
}

// steeredDisc is a problem whose invisible corners are free, and which is therefore regularised.
func steeredDisc(rng *rand.Rand, side int) *problem.Problem {
	p, at := square(side), mask.Point{X: 0.1 + 0.3*rng.Float64(), Y: 0.2 * rng.Float64()}
	p.Mask.Domain, p.Mask.Beams[0].At = mask.UV, at
	p.Mask.Regions[0].Shape = mask.Shape{Kind: mask.Circle, Centre: at, Radius: (2.8 + rng.Float64()) / float64(side)}
	return p.WithMask(p.Mask)
}

func TestAThinnedProofLiesJustUnderThePlainOptimum(t *testing.T) {
	for seed := range uint64(4) {
		p := steeredDisc(rand.New(rand.NewPCG(seed, 4)), 15+int(seed))
		fast, plain := New(p, SymmetricFrame(p)), New(p, SymmetricFrame(p))
		plain.regulariser.failed = true
		proven, err := fast.Solve(t.Context(), Subproblem{Goal: Minimax})
		best, other := plain.Solve(t.Context(), Subproblem{Goal: Minimax})
		if err != nil || other != nil || !best.Holds() || fast.regulariser.proof.bound == 0 || fast.regulariser.failed {
			t.Fatal(seed, proven, err, best, other)
		}
		if proven.Bound > best.Value || best.Bound > proven.Value || proven.Value > proven.Bound*(1+provenGap) {
			t.Errorf("seed %d: %g over %g with a price, %g over %g without", seed, proven.Value, proven.Bound, best.Value, best.Bound)
		}
	}
}
