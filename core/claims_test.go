package core_test

import (
	"errors"
	"math"
	"math/cmplx"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
	"beamstudio/core/format/elementtable"
	"beamstudio/core/mask"
)

// The designs in testdata/claims tempt a solver into a false proof, a misleading word or advice that cannot be followed.

func tempting(t *testing.T, name string) *design.Design {
	t.Helper()
	d, _, err := designfile.Load(filepath.Join("testdata", "claims", name+".toml"))
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// witness returns the weights that come with a design, and that were found by other means.
func witness(t *testing.T, name string, count int) []complex128 {
	t.Helper()
	table, err := elementtable.ReadWeights(filepath.Join("testdata", "claims", name+".csv"))
	if err != nil {
		t.Fatal(err)
	}
	weights, err := table.Weights(count)
	if err != nil {
		t.Fatal(err)
	}
	return weights
}

func TestSymmetricFloorsMayChangeSign(t *testing.T) {
	for _, name := range []string{"floor-in-two-pieces", "floor-on-a-grid"} {
		d := tempting(t, name)
		r := solve(t, d, core.Optimal)
		known := check(t, d, witness(t, name, len(r.Weights)), core.Feasible)
		if *r.Bound > known.Objective+0.005 || r.Objective > known.Objective+0.01 {
			t.Errorf("%s: %.3f with the bound %.3f, where %.3f is known", name, r.Objective, *r.Bound, known.Objective)
		}
	}
	near(t, "the norm on a grid", solve(t, tempting(t, "floor-on-a-grid"), core.Optimal).Objective, -6.36, 0.01)
}

func TestAnImpossibilityThatRestsOnTheCapSaysSo(t *testing.T) {
	r := solve(t, tempting(t, "nulls-past-the-cap"), core.Infeasible)
	wantText(t, r.Explanation, "cap", "larger weights may meet the mask")
	wantNoText(t, r.Explanation, "mirror", "grating")
}

func TestOrthogonalFieldsCannotCancel(t *testing.T) {
	_, _, err := designfile.Load(filepath.Join("testdata", "claims", "crossed-dipoles.toml"))
	if _, ok := errors.AsType[*design.Error](err); !ok || !strings.Contains(err.Error(), "polarisation") {
		t.Fatalf("crossed dipoles are added as scalars: %v", err)
	}
	// With a polarisation, only the dipole along x adds to that component, so it cannot give both a beam and a null.
	d := parse(t, `array = { kind = "positions", positions = [[-0.25, 0], [0.25, 0]] }
		element = { kind = "dipole", axis = "x", override = [{ elements = [2], kind = "dipole", axis = "y" }] }
		goal = { kind = "norm" }
		mask = { domain = "broadside", polarisation = "x", beam = [{ at = 30 }], null = [{ at = 0 }] }`)
	wantText(t, solve(t, d, core.Infeasible).Explanation, "the null at 0°")
}

func TestWeightsAreNeverScaledToNothing(t *testing.T) {
	d := tempting(t, "check-scale")
	given := witness(t, "check-scale", 16)
	scaled, err := core.Rescale(t.Context(), d, given)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the change of gain", mask.DB(cmplx.Abs(scaled[0]/given[0])), 0, 3)
	near(t, "the ripple", *check(t, d, scaled, core.Feasible).Figures.RippleDB, 0.30, 0.01)
}

func TestBeamsHeldInPhaseAreWarnedOfAndCured(t *testing.T) {
	d := tempting(t, "two-beams")
	held := solve(t, d, core.Optimal)
	near(t, "the level in phase", held.Objective, -20.55, 0.01)
	near(t, "the level with free phases", solveMet(t, cured(t, d, held, "phase_deg")).Objective, -25.75, 0.01)
}

func TestATargetHeldAtZeroPhaseIsWarnedOfAndCured(t *testing.T) {
	d := tempting(t, "match-off-centre")
	held := solve(t, d, core.Optimal)
	near(t, "the error at zero phase", held.Objective, -11.10, 0.01)
	centred := solve(t, moved(t, d, r3.Vec{X: -3.75}), core.Optimal)
	near(t, "the error of the centred line", centred.Objective, -26.19, 0.01)
	wantNoText(t, warnings(centred), "target_phase")
	if free := solveMet(t, cured(t, d, held, "target_phase")); free.Objective > -26.18 {
		t.Errorf("a free phase gives %.2f dB", free.Objective)
	}
}

func TestAMonopulseMaskNeedsItsBeamsInAntiphase(t *testing.T) {
	d := tempting(t, "monopulse")
	held := solve(t, d, core.Infeasible)
	wantNoText(t, held.Explanation, "aperture")
	free := cured(t, d, held, "The cause is the beams' fixed phases")
	solveMet(t, free)
	free.Goal.Kind = design.Sidelobe
	free.Mask.Regions[0].Upper = nil
	free.Mask.Regions[0].Objective = true
	r := solveMet(t, free)
	near(t, "the level", r.Objective, -29.80, 0.01)
	ratio := fieldAt(r, r.Weights, d.Mask.Beams[0].At) / fieldAt(r, r.Weights, d.Mask.Beams[1].At)
	near(t, "the beams' distance from antiphase", cmplx.Abs(ratio+1), 0, 0.02)
}

func TestANullInConflictIsNamed(t *testing.T) {
	d := tempting(t, "null-in-conflict")
	r := solve(t, d, core.Infeasible)
	wantText(t, r.Explanation, "Without the null at 0°, the mask can be met")
	wantNoText(t, r.Explanation, "aperture")
	solve(t, d.Relaxed(numberAfter(t, r.Explanation, "every upper limit by ")), core.Optimal)
	d.Mask.Nulls = nil
	solve(t, d, core.Optimal)
}

func TestAdviceOnPowerCanBeFollowed(t *testing.T) {
	d := tempting(t, "power-advice")
	least := solve(t, d, core.Optimal)
	near(t, "the least power", least.Figures.Norm*least.Figures.Norm, 1.06, 0.005)
	wantNoText(t, warnings(least), "weight_power")

	d.Limits.WeightPower = 0.01
	starved := solve(t, d, core.Infeasible)
	d.Limits.WeightPower = numberAfter(t, starved.Explanation, "limits.weight_power must be at least ")
	near(t, "the power that the beam alone needs", d.Limits.WeightPower, 1.0/16, 1e-4)
	solve(t, d.Relaxed(numberAfter(t, solve(t, d, core.Infeasible).Explanation, "every upper limit by ")), core.Optimal)

	d.Limits.WeightPower = 0
	d.Goal.Kind = design.Sidelobe
	d.Mask.Regions[0].Objective = true
	wantText(t, warnings(solve(t, d, core.Optimal)), "The mask itself needs about that power")

	d.Mask.Regions[0].Upper = nil
	lavish := solve(t, d, core.Optimal)
	limited := cured(t, d, lavish, "superdirective")
	near(t, "the limit that is named", numberAfter(t, warnings(lavish), "weight_power to about "), limited.Limits.WeightPower, 0)
	if r := solve(t, limited, core.Optimal); r.Figures.Norm > lavish.Figures.Norm/math.Sqrt2 {
		t.Errorf("the norm falls only from %g to %g", lavish.Figures.Norm, r.Figures.Norm)
	}
}

func TestSidelobesInTheGapAreWarnedOfAndCured(t *testing.T) {
	d := tempting(t, "lobes-in-the-gap")
	r := solve(t, d, core.Optimal)
	near(t, "the sidelobe that is named", numberAfter(t, warnings(r), "A sidelobe of "), -13.25, 0.3)
	after := solveMet(t, cured(t, d, r, "in the gap"))
	if *after.Figures.SidelobeDB > -24.99 || len(after.Warnings) > 0 {
		t.Errorf("the sidelobes are at %.2f dB after the cure: %v", *after.Figures.SidelobeDB, after.Warnings)
	}
}

func TestAnOutsideThatCoversAnotherLobeIsWarnedOfAndCured(t *testing.T) {
	d := tempting(t, "two-outsides")
	r := solve(t, d, core.Optimal)
	near(t, "the level as asked", r.Objective, -1.5, 0.01)
	after := solve(t, cured(t, d, r, "covers region"), core.Optimal)
	near(t, "the level outside both", after.Objective, -28.2, 0.1)
	wantNoText(t, warnings(after), "covers")
}

func TestASpeckOfAnArrayIsWarnedOf(t *testing.T) {
	d := tempting(t, "microphones")
	wantText(t, warnings(solve(t, d, core.Optimal)), "wavelengths across", "wave_speed")
	d.WaveSpeed = 343
	r := solve(t, d, core.Optimal)
	wantNoText(t, warnings(r), "wavelengths across")
	step := cmplx.Rect(1, -2*math.Pi*0.04*8000/343*math.Sin(30*degree))
	near(t, "the error of the step in phase", cmplx.Abs(r.Weights[1]/r.Weights[0]-step), 0, 1e-6)
}

func TestAWidthDoesNotRunPastTheEndOfItsCut(t *testing.T) {
	r := solve(t, tempting(t, "width-past-the-end"), core.Optimal)
	wantText(t, warnings(r), "an end of the cut")
	if widths := r.Figures.HalfPowerWidth; len(widths) > 0 {
		t.Errorf("the half-power width is %v", widths)
	}
}

func TestABeamOnTheFlankOfItsLobeIsWarnedOf(t *testing.T) {
	d := tempting(t, "beam-on-a-flank")
	warns := func() bool { return strings.Contains(warnings(solveMet(t, d)), "on its flank") }
	if !warns() {
		t.Error("no warning, with the ceiling 2° from the beam")
	}
	d.Mask.Regions[1].Shape.From = 6
	if warns() {
		t.Error("a warning, with room for the main lobe")
	}
}

// A cell of a quarter of a square wavelength holds a gain of at most 4π/4, or 4.97 dBi.
func TestAGainPastTheDirectivityIsWarnedOf(t *testing.T) {
	d := tempting(t, "crowded-elements")
	near(t, "the excess", numberAfter(t, warnings(solveMet(t, d)), "The gain is "), 7-4.97, 0.3)
	d.Element.GainDBi = 4.9
	if r := solveMet(t, d); len(r.Warnings) > 0 {
		t.Errorf("an element that fits its cell: %v", r.Warnings)
	}
}
