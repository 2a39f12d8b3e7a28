package array

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

func anyTurn(rng *rand.Rand) Rotation {
	return Rotation{Phi: 360 * rng.Float64(), Theta: 180 * rng.Float64(), Psi: 360 * rng.Float64()}
}

func TestAxesAreThreeTurnsInOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		turn := anyTurn(rng)
		for i, v := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
			v = r3.Rotate(v, turn.Psi*math.Pi/180, r3.Vec{Z: 1})
			v = r3.Rotate(v, turn.Theta*math.Pi/180, r3.Vec{Y: 1})
			v = r3.Rotate(v, turn.Phi*math.Pi/180, r3.Vec{Z: 1})
			if got := turn.Axes()[i]; r3.Norm(r3.Sub(got, v)) > 1e-12 {
				t.Fatalf("%+v: axis %d is %v, want %v", turn, i, got, v)
			}
		}
	}
}

func TestTwoComponentsCarryAllOfAnElementsPower(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, e := range []Element{Panel{}, Dipole{Axis: r3.Vec{Y: 1}}, Isotropic{}} {
		for _, wanted := range Polarisations() {
			turn, r := anyTurn(rng), anyTurn(rng).Axes()[2]
			co := Component(e, RightHand, turn, wanted)
			got := math.Hypot(cmplx.Abs(co.Field(r)), cmplx.Abs(co.Orthogonal().Field(r)))
			if want := cmplx.Abs(Turned{e, turn.Axes()}.Field(r)); math.Abs(got-want) > 1e-12 {
				t.Errorf("%T in %s: %g, want %g", e, wanted, got, want)
			}
		}
	}
}

// A short dipole along x radiates θ̂·cos θ cos φ − φ̂·sin φ.
func TestAShortDipoleHasItsTextbookField(t *testing.T) {
	const theta, phi = 0.9, 2.1
	r := r3.Vec{X: math.Sin(theta) * math.Cos(phi), Y: math.Sin(theta) * math.Sin(phi), Z: math.Cos(theta)}
	x := math.Cos(theta)*math.Cos(phi)*math.Cos(phi) + math.Sin(phi)*math.Sin(phi)
	y := (math.Cos(theta) - 1) * math.Sin(phi) * math.Cos(phi)
	for wanted, want := range map[Polarisation]complex128{
		Theta: complex(math.Cos(theta)*math.Cos(phi), 0), Phi: complex(-math.Sin(phi), 0),
		LudwigX: complex(x, 0), LudwigY: complex(y, 0),
		RightHand: complex(x, y) / math.Sqrt2, LeftHand: complex(x, -y) / math.Sqrt2,
	} {
		// One along y, turned back a right angle, is the same.
		got := Component(Sine{Axis: r3.Vec{Y: 1}, Exponent: 1}, "", Rotation{Psi: -90}, wanted).Field(r)
		if cmplx.Abs(got-want) > 1e-12 {
			t.Errorf("%s: %v, want %v", wanted, got, want)
		}
	}
}

// That is how a sequentially rotated array is fed.
func TestTurningACircularElementAdvancesItsPhase(t *testing.T) {
	got := Component(Isotropic{}, RightHand, Rotation{Psi: 30}, RightHand).Field(r3.Unit(r3.Vec{X: 0.3, Y: -0.5, Z: 1}))
	if want := cmplx.Rect(1, math.Pi/6); cmplx.Abs(got-want) > 1e-12 {
		t.Errorf("%v, want %v", got, want)
	}
}

func TestAnEllipseHasItsAxialRatioAndItsHand(t *testing.T) {
	for cross, wantRight := range map[complex128]bool{-0.25i: true, 0.25i: false} {
		if ratio, right := LudwigX.AxialRatio(r3.Vec{X: 0.6, Z: 0.8}, 1, cross); math.Abs(ratio-4) > 1e-12 || right != wantRight {
			t.Errorf("y = %v: a ratio of %g, right-handed %v", cross, ratio, right)
		}
	}
}

func TestThePanelHasTheStandardsWidthAndDepth(t *testing.T) {
	sin, cos := math.Sincos(32.5 * math.Pi / 180)
	for r, want := range map[r3.Vec]float64{{Z: 1}: 8, {X: sin, Z: cos}: 5, {Y: -sin, Z: cos}: 5, {Z: -1}: -22} {
		if got := 20 * math.Log10(real(Panel{}.Field(r))); math.Abs(got-want) > 1e-9 {
			t.Errorf("toward %v: %g dBi, want %g", r, got, want)
		}
	}
}
