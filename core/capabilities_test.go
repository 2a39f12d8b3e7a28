package core_test

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// uniformLevel returns |F| of so many equal weights that sum to 1, for a step in phase of so many turns.
func uniformLevel(count, turns float64) float64 {
	return math.Abs(math.Sin(count*math.Pi*turns) / (count * math.Sin(math.Pi*turns)))
}

// viewed returns the field under a condition, as the window would plot it.
func viewed(r *core.Result, under core.Condition, at mask.Point) complex128 {
	view := r.Viewer.View(r.Weights, under)
	steering := make([]complex128, len(view.Weights))
	view.Array.Steering(steering, view.Mask.Domain.Direction(at))
	return sumOfProducts(steering, view.Weights)
}

// Zolotarev's polynomials are to difference patterns what Chebyshev's are to sum patterns.
func TestTheSteepestSlopeIsZolotarevs(t *testing.T) {
	edge := math.Asin(0.20637) / degree
	r := solve(t, parse(t, `array = { kind = "linear", count = 20, spacing = 0.5 }
		goal = { kind = "slope" }
		[mask]
		domain = "broadside"
		null = [{ at = 0 }]
		region = [{ span = [-90, 90], upper_db = 0 }, { span = [%g, %g], outside = true, upper_db = -30 }]`, -edge, edge), core.Optimal)
	var slope float64
	for k, want := range []float64{0.1803, 0.5162, 0.7826, 0.9481, 1, 0.9452, 0.8076, 0.6214, 0.4233, 0.3280} {
		near(t, "a weight's error", cmplx.Abs(r.Weights[10+k]/r.Weights[14]-complex(want, 0)), 0, 1e-3)
		near(t, "its sum with its image", cmplx.Abs(r.Weights[10+k]+r.Weights[9-k]), 0, 1e-4)
		slope += 2 * cmplx.Abs(r.Weights[10+k]) * math.Pi * (float64(k) + 0.5)
	}
	near(t, "the slope", *r.Figures.SlopeDB, mask.DB(slope), 1e-3)
}

// Under Σ|w|² ≤ 1 the steepest slope is ‖∂s‖, by Cauchy and Schwarz.
func TestASlopeIsTakenAlongTheCoordinateAskedFor(t *testing.T) {
	for along, squares := range map[string]float64{"u": 3 * 2 * (0.25*0.25 + 0.75*0.75), "v": 4 * 2 * 0.6 * 0.6} {
		r := solve(t, parse(t, `array = { kind = "planar", columns = 4, rows = 3, spacing = [0.5, 0.6] }
			goal = { kind = "slope", along = %q }
			limits = { weight_power = 1 }
			mask = { domain = "uv", null = [{ at = [0.2, -0.3] }] }`, along), core.Optimal)
		near(t, "the slope along "+along, r.Objective, mask.DB(2*math.Pi*math.Sqrt(squares)), 0.003)
	}
}

func TestFreePhasesDoNotSeeTheOrigin(t *testing.T) {
	const line = `array = { kind = "linear", count = 12, spacing = 0.5 }
		goal = { kind = "match" }
		[mask]
		domain = "broadside"
		`
	for name, asked := range map[string]string{
		"beams": `beam = [{ at = -20, phase_deg = "free" }, { at = 25, gain_db = -3, phase_deg = "free" }]
			region = [{ span = [-33, -8], outside = true, except = [{ span = [13, 39] }], objective = true }]`,
		"a target": `region = [{ span = [-15, 20], target_db = 0, target_phase = "free", objective = true },
			{ span = [-28, 33], outside = true, objective = true }]`,
	} {
		d := parse(t, "%s", line+asked)
		centred := solveMet(t, d)
		for _, by := range []r3.Vec{{X: 2.75}, {X: -11.3, Y: 4, Z: 0.6}} {
			near(t, "the objective with "+name+" moved", solveMet(t, moved(t, d, by)).Objective, centred.Objective, 0.02)
		}
	}
}

func TestABeamHasThePhaseThatIsTyped(t *testing.T) {
	d := pencil(10, 20, 15)
	d.Mask.Beams[0].PhaseDeg = -70
	r := solve(t, d, core.Optimal)
	near(t, "the phase", cmplx.Phase(fieldAt(r, r.Weights, mask.Point{X: 20}))/degree, -70, 1e-4)
}

// N elements of gain g give N·g, and N²·g·P of EIRP.
func TestGainAndEIRPAddUp(t *testing.T) {
	d := parse(t, `array = { kind = "planar", columns = 4, rows = 4, spacing = 0.5 }
		element = { kind = "cosine", gain_dbi = 5, power_dbm = 10 }
		goal = { kind = "gain" }
		mask = { domain = "uv", scale = "dBi", beam = [{ at = { az = 30, el = 10 } }] }`)
	scanLoss := -mask.DB(math.Cos(30*degree) * math.Cos(10*degree))
	gain := 10*math.Log10(16) + 5 - scanLoss
	r := solve(t, d, core.Optimal)
	near(t, "the objective", r.Objective, gain, 0.002)
	near(t, "the gain", r.Figures.GainDBi, gain, 0.002)
	near(t, "the scan loss", *r.Figures.ScanLossDB, scanLoss, 0.002)
	near(t, "the EIRP", *r.Figures.EIRPdBm, 10+gain+10*math.Log10(16), 0.01)

	d.Mask.Scale = ""
	d.Limits.MaxAmplitude = 2
	near(t, "the most field", solve(t, d, core.Optimal).Objective, mask.DB(2*16)+5-scanLoss, 0.003)
}

// The most gain under an envelope is the least norm under the same envelope, taken relative to the beam.
func TestTheMostGainIsTheLeastNorm(t *testing.T) {
	d := pencil(20, 10, 9)
	d.Goal.Kind = design.Norm
	d.Mask.Regions[0] = mask.Region{Shape: span(1, 19), Outside: true, Upper: mask.Flat(-28)}
	gain := -solve(t, d, core.Optimal).Objective
	d = d.Relaxed(gain)
	d.Goal.Kind = design.Gain
	d.Mask.Scale = mask.DBi
	near(t, "the gain", solve(t, d, core.Optimal).Objective, gain, 0.005)
}

// With unit power, the mean of |F|² over u is 1 on a half-wave line: what the beam does not take must go somewhere.
func TestAMaskInDBiMayAskForLessGainThanTheArrayHas(t *testing.T) {
	const text = `array = { kind = "linear", count = 16, spacing = 0.5 }
		goal = { kind = "sidelobe" }
		[mask]
		domain = "broadside"
		scale = "dBi"
		beam = [{ at = 0, gain_db = %g }]
		region = [{ span = [-12, 12], outside = true, objective = true }]`
	r := solveMet(t, parse(t, text, 6.0))
	near(t, "the power", cmplxs.Norm(r.Weights, 2), 1, 1e-4)
	near(t, "the gain", r.Figures.GainDBi, 6, 1e-3)
	wantText(t, warnings(r), "spent on nothing")

	beyond := solve(t, parse(t, text, 13.0), core.Infeasible)
	near(t, "the excess", numberAfter(t, beyond.Explanation, "Lower the beams and floors by "), 13-10*math.Log10(16), 0.015)

	starved := parse(t, text, -5.0)
	starved.Mask.Regions = append(starved.Mask.Regions, mask.Region{Shape: span(-90, 90), Upper: mask.Flat(-3)})
	wantText(t, solve(t, starved, core.Unmet, core.Infeasible).Explanation, "full power")
}

const wideLine = `frequency_hz = 10e9
	array = { kind = "linear", count = 32, spacing = 0.5 }
	band = { from_hz = 9.5e9, to_hz = 10.4e9 }
	`

// Phase shifters hold ρ·sin θ, so the beam moves with the frequency.
func TestPhaseShiftersSquint(t *testing.T) {
	r := solve(t, parse(t, wideLine+`goal = { kind = "norm" }
		mask = { domain = "broadside", beam = [{ at = 40 }] }`), core.Optimal)
	sine := math.Sin(40 * degree)
	for i, ratio := range []float64{0.95, 1.04} {
		edge := r.Figures.BandEdges[i]
		near(t, "the frequency", edge.FrequencyHz, ratio*10e9, 1)
		near(t, "the squint", edge.SquintDeg, math.Abs(math.Asin(sine/ratio)/degree-40), 1e-3)
		near(t, "the gain", edge.GainDBi, 10*math.Log10(32)+mask.DB(uniformLevel(32, 0.5*(ratio-1)*sine)), 1e-3)
	}
}

func TestTrueTimeDelaysHoldTheBeamStill(t *testing.T) {
	r := solve(t, parse(t, wideLine+`goal = { kind = "norm" }
		feed = { delays = "element" }
		mask = { domain = "broadside", beam = [{ at = 40 }] }`), core.Optimal)
	for _, edge := range r.Figures.BandEdges {
		near(t, "the squint", edge.SquintDeg, 0, 1e-3)
		near(t, "the gain", edge.GainDBi, 10*math.Log10(32), 1e-6)
	}
	// The element nearest to the target waits longest: half a period of 100 ps for each, times the sine.
	controls := r.Viewer.Controls(r.Weights, 0)
	for n, delay := range controls.DelayPs {
		near(t, "a delay", delay, float64(n)*50*math.Sin(40*degree), 1e-6)
		near(t, "the phase left to a shifter", math.Remainder(controls.ShifterDeg[n]-controls.ShifterDeg[0], 360), 0, 1e-4)
	}
}

// At broadside a band only stretches the pattern, so its lowest frequency sets the edge of a Chebyshev pattern.
func TestABandAtBroadsideIsChebyshevsAtItsLowestFrequency(t *testing.T) {
	d := pencil(16, 0, 12)
	d.FrequencyHz = 1e9
	d.Band = design.Band{FromHz: 0.8e9, ToHz: 1.1e9}
	level, _ := dolph(16, math.Asin(0.8*math.Sin(12*degree))/degree)
	near(t, "the level", solve(t, d, core.Optimal).Objective, level, 0.003)
}

// Each beam of a scan sees the same pattern in u, so a taper that serves one serves all until a grating lobe comes in.
func TestAScanCostsOnlyTheElementsPattern(t *testing.T) {
	d := pencil(16, 0, 12)
	d.Scan = []mask.Bearing{{At: mask.Point{X: -30}}, {At: mask.Point{X: 45}}}
	level, _ := dolph(16, 12)
	near(t, "the level", solve(t, d, core.Optimal).Objective, level, 0.003)
	d.Element.Kind = design.Cosine
	beams := solve(t, d, core.Optimal).Figures.Scan
	for i, angle := range []float64{0, -30, 45} {
		near(t, "a beam's loss", beams[i].GainDBi-beams[0].GainDBi, mask.DB(math.Cos(angle*degree)), 1e-6)
	}
}

// With time as exp(+jωt), a right-hand wave along z has its y a quarter of a period behind its x.
func TestCrossedDipolesTurnWithTheHandAskedFor(t *testing.T) {
	for hand, quarter := range map[string]complex128{"rhcp": -1i, "lhcp": 1i} {
		r := solve(t, parse(t, `array = { kind = "positions", positions = [[0, 0]], dual = true }
			element = { kind = "sine", axis = "x" }
			goal = { kind = "norm" }
			mask = { domain = "uv", polarisation = %q, beam = [{ at = [0, 0] }] }`, hand), core.Optimal)
		near(t, hand+": the error of y over x", cmplx.Abs(r.Weights[1]/r.Weights[0]-quarter), 0, 1e-6)
		near(t, hand+": the axial ratio", *r.Figures.AxialRatioDB, 0, 1e-4)
		if r.Figures.RightHand != (hand == "rhcp") {
			t.Errorf("%s is reported with the other hand", hand)
		}
		// Off the axis the dipole along x is foreshortened by cos θ.
		at := mask.Point{X: math.Sin(50 * degree)}
		cross := viewed(r, core.Condition{Cross: true}, at) / viewed(r, core.Condition{}, at)
		near(t, hand+": cross over co", cmplx.Abs(cross), math.Pow(math.Tan(25*degree), 2), 1e-6)
	}
}

func TestACrossPolarCeilingIsMetByTheSecondPort(t *testing.T) {
	d := parse(t, `array = { kind = "planar", columns = 3, rows = 3, spacing = 0.5, dual = true }
		element = { kind = "sine", axis = "x" }
		goal = { kind = "norm" }
		[mask]
		domain = "uv"
		polarisation = "x"
		beam = [{ at = { theta = 45, phi = 45 } }]
		region = [{ off_axis = [0, 4], component = "cross", upper_db = -40 }]`)
	if level := *solve(t, d, core.Optimal).Figures.CrossPolarDB; level > -39.99 {
		t.Errorf("the cross-polar field is at %.2f dB", level)
	}
	// One dipole alone has cross over co = (1 − cos θ)/(1 + cos θ) in the diagonal plane.
	d.Array.Dual = false
	d.Mask.Regions = nil
	near(t, "the level of one port", *solve(t, d, core.Optimal).Figures.CrossPolarDB, mask.DB(math.Pow(math.Tan(22.5*degree), 2)), 1e-4)
}

// Subarrays that are steered as wholes repeat the beam at their own period, under their own unsteered pattern.
func TestASubarrayHasAQuantisationLobe(t *testing.T) {
	d := parse(t, `array = { kind = "linear", count = 32, spacing = 0.5 }
		feed = { subarray = 4, phase_shifters = "subarray" }
		goal = { kind = "norm" }
		mask = { domain = "broadside", beam = [{ at = 6 }] }`)
	u := math.Sin(6 * degree)
	lobe := mask.Point{X: math.Asin(u-0.5) / degree}
	level := mask.DB(uniformLevel(4, 0.5*(u-0.5)) / uniformLevel(4, 0.5*u))
	r := solve(t, d, core.Optimal)
	near(t, "the lobe", mask.DB(cmplx.Abs(fieldAt(r, r.Weights, lobe))), level, 1e-6)
	near(t, "the gain", r.Figures.GainDBi, 10*math.Log10(32)+mask.DB(uniformLevel(4, 0.5*u)), 1e-6)

	d.Mask.Regions = []mask.Region{{Shape: span(-4, 16), Outside: true, Upper: mask.Flat(-25)}}
	missed := solve(t, d, core.Infeasible)
	wantText(t, missed.Explanation, "quantisation lobe")
	near(t, "the rise", *missed.RelaxDB, level+25+0.1, 0.1)
	d.Feed.PhaseShifters = design.PerElement
	solve(t, d, core.Optimal)
}

// A line along z has one pattern round its axis, so on the sphere it is Chebyshev's, and its directivity is its count.
func TestTheSphereAgreesWithACut(t *testing.T) {
	d := parse(t, `array = { kind = "positions", positions = [[0, 0, 0], [0, 0, 0.5], [0, 0, 1], [0, 0, 1.5], [0, 0, 2], [0, 0, 2.5]] }
		goal = { kind = "sidelobe" }
		[mask]
		domain = "sphere"
		beam = [{ at = [90, 123] }]
		region = [{ off_axis = [65, 115], around = [0, 0], outside = true, objective = true }]`)
	level, _ := dolph(6, 25)
	near(t, "the level", solve(t, d, core.Optimal).Objective, level, 0.003)
	d.Mask.Regions = nil
	d.Goal.Kind = design.Directivity
	near(t, "the directivity", solve(t, d, core.Optimal).Objective, 10*math.Log10(6), 1e-3)
}

func TestAnUprightLineIsALineOnItsSide(t *testing.T) {
	d := pencil(12, -6, 14)
	lying := solve(t, d, core.Optimal)
	d.Array.Along = design.Y
	d.Mask.Domain = mask.Elevation
	near(t, "the weights' difference", cmplxs.Distance(solve(t, d, core.Optimal).Weights, lying.Weights, 2), 0, 1e-4)
}

// The most gain is Σ|fₙ|², from the elements that face the beam.
func TestARingThatFacesOutwardUsesTheSideTowardItsBeam(t *testing.T) {
	r := solve(t, parse(t, `array = { kind = "ring", count = 12, radius = 1, outward = true }
		element = { kind = "cosine" }
		goal = { kind = "gain" }
		mask = { domain = "sphere", scale = "dBi", beam = [{ at = [70, 200] }] }`), core.Optimal)
	near(t, "the gain", r.Objective, mask.DB(math.Sqrt(12.0/4)*math.Sin(70*degree)), 0.002)
	near(t, "a weight at the back", cmplx.Abs(r.Weights[1]), 0, 1e-3)
}

func TestImpossibleMasksNameTheCausesInABandAndAScan(t *testing.T) {
	const text = `frequency_hz = 10e9
		array = { kind = "linear", count = 32, spacing = %g }
		goal = { kind = "norm" }
		%s
		[mask]
		domain = "broadside"
		beam = [{ at = %g }]
		region = [{ off_axis = [%g, 180], upper_db = -25 }]`
	for _, c := range []struct {
		design *design.Design
		words  []string
		follow func(d *design.Design)
	}{
		{
			parse(t, text, 0.5, "band = { from_hz = 9e9, to_hz = 11e9 }", 40.0, 7.5), []string{"squint", "true time delays"},
			func(d *design.Design) { d.Feed.Delays = design.PerElement },
		},
		{
			parse(t, text, 0.62, "band = { from_hz = 10e9, to_hz = 12e9 }\nfeed = { delays = \"element\" }", 21.0, 7.0),
			[]string{"grating lobe at 1", " GHz", "Move the elements closer"},
			func(d *design.Design) { d.Array.Spacing[0] = 0.55 },
		},
		{
			parse(t, text, 0.62, "scan = { at = [20, 45] }", 0.0, 8.0), []string{"grating lobe with the beam scanned to 45°", "steer less"},
			func(d *design.Design) { d.Scan = d.Scan[:1] },
		},
	} {
		wantText(t, solve(t, c.design, core.Infeasible).Explanation, c.words...)
		c.follow(c.design)
		solve(t, c.design, core.Optimal)
	}
}

// The least norm under a ceiling on all the sidelobes lies between that of equal weights and that of Chebyshev's.
func TestTheEdgeOfTheMainLobeIsFound(t *testing.T) {
	const text = `array = %s
		goal = { kind = "norm" }
		mask = { domain = %q, beam = [{ at = %s }], region = [{ sidelobes = true, upper_db = %g }] }`
	level, dolphs := dolph(24, 7)
	r := solve(t, parse(t, text, `{ kind = "linear", count = 24, spacing = 0.5 }`, "broadside", "20", level), core.Feasible)
	if norm := r.Figures.Norm; norm < 1/math.Sqrt(24) || norm > cmplxs.Norm(dolphs, 2)*allowance {
		t.Errorf("the norm is %g, and Chebyshev's %g", norm, cmplxs.Norm(dolphs, 2))
	}
	near(t, "the sidelobes on a line", *r.Figures.SidelobeDB, level, 0.02)

	for _, d := range []*design.Design{
		parse(t, text, `{ kind = "planar", columns = 8, rows = 6, spacing = 0.5 }`, "uv", "{ az = 20, el = 10 }", -22.0),
		parse(t, text, `{ kind = "ring", count = 20, radius = 1.3 }`, "azimuth", "350", -14.0),
	} {
		near(t, "the sidelobes in "+string(d.Mask.Domain), *solve(t, d, core.Feasible).Figures.SidelobeDB, d.Mask.Regions[0].Upper[0].DB, 0.02)
	}

	// Equal weights have sidelobes of −13.2 dB, however wide the gap is drawn.
	d := parse(t, text, `{ kind = "linear", count = 24, spacing = 0.5 }`, "broadside", "0", -13.0)
	equal := solve(t, d, core.Feasible).Weights
	near(t, "the first weight", cmplx.Abs(equal[0]), 1.0/24, 1e-4)
	worst, _ := check(t, d.Relaxed(-2), equal, core.Unmet).Report.Worst()
	near(t, "their sidelobe", worst.LevelDB, -13.21, 0.01)
}

func TestAGoalWithNothingToRaiseSaysWhy(t *testing.T) {
	const text = `array = { kind = "linear", count = 8, spacing = 0.5 }
		limits = { weight_power = 1 }
		%s`
	for words, rest := range map[string]string{
		"the elements are silent there": `element = { kind = "cosine" }
			goal = { kind = "gain" }
			mask = { domain = "axis", beam = [{ at = 80 }] }`,
		`the elements radiate no "x" there`: `element = { kind = "dipole", axis = "y" }
			goal = { kind = "slope" }
			mask = { domain = "broadside", polarisation = "x", null = [{ at = 0 }] }`,
		"no extent that way": `goal = { kind = "slope", along = "v" }
			mask = { domain = "uv", null = [{ at = [0, 0] }] }`,
		"from a null": `feed = { weights = "amplitude" }
			goal = { kind = "gain" }
			mask = { domain = "broadside", beam = [{ at = 10 }], null = [{ at = 12 }] }`,
	} {
		wantText(t, solve(t, parse(t, text, rest), core.Infeasible).Explanation, words)
	}
}

func TestAmplitudesAreNotSteeredIntoTheirOwnNull(t *testing.T) {
	d := pencil(12, 0, 30)
	d.Mask.Beams = nil
	d.Mask.Nulls = []mask.Null{{At: mask.Point{X: 50}}}
	d.Mask.Regions = append(d.Mask.Regions, mask.Region{Shape: span(-5, 5), Lower: mask.Flat(-1)})
	d.Feed.Weights = design.Amplitude
	if err := d.Validate(); err == nil {
		t.Fatal("the design is accepted")
	}
	d.Mask.Beams = []mask.Beam{{Tolerance: 0.1}}
	solveMet(t, d)
}

// No edge helps a feed of equal weights, so the rise must be that of their first sidelobe, and not of one further out.
func TestSidelobesThatCannotBeMetAreMissedByTheHighest(t *testing.T) {
	d := parse(t, `array = { kind = "linear", count = 24, spacing = 0.5 }
		feed = { weights = "equal" }
		goal = { kind = "norm" }
		mask = { domain = "broadside", beam = [{ at = 0 }], region = [{ sidelobes = true, upper_db = -25 }] }`)
	r := solve(t, d, core.Unmet)
	near(t, "the rise", numberAfter(t, r.Explanation, "every upper limit by "), 25-13.21, 0.015)
	solve(t, d.Relaxed(*r.RelaxDB+0.01), core.Feasible)
}

// With no limit on the weights, so wide a gap lets them grow until rounding error stops them.
func TestAGainThatHardlyAnythingHoldsDownIsStillMet(t *testing.T) {
	r := solveMet(t, parse(t, `array = { kind = "random", count = 23, size = [2.3979157616563596, 2.3979157616563596], seed = 379 }
		element = { kind = "3gpp" }
		goal = { kind = "gain" }
		[mask]
		domain = "broadside"
		beam = [{ at = -14.195741102706801 }]
		region = [{ span = [-61.80767680492829, 33.41619459951468], outside = true, upper_db = -14.91721987747143 }]`))
	if r.Objective < 60 || len(r.Warnings) == 0 {
		t.Errorf("%.1f dB, with the warnings %v", r.Objective, r.Warnings)
	}
}

// The component along φ changes sign through the pole, while that along y is smooth there.
func TestASlopeAtAPoleNeedsASmoothComponent(t *testing.T) {
	const difference = `array = { kind = "planar", columns = 4, rows = 4, spacing = [0.5, 0.5] }
		element = { kind = "dipole", axis = "y" }
		goal.kind = "slope"
		limits.weight_power = 1
		mask = { domain = "uv", polarisation = %q, null = [{ at = [0, 0] }] }`
	solve(t, parse(t, difference, "y"), core.Optimal)
	_, err := core.Synthesize(t.Context(), parse(t, difference, "phi"), core.Options{})
	if err == nil {
		t.Fatal("a slope across the pole is accepted")
	}
	wantText(t, err.Error(), "mask.polarisation", "no slope")
}

// A panel's azimuth turns through 180° as a cut passes its pole, so its pattern has a spike there, as narrow as the pass is near.
func TestASpikeByAPanelsPoleIsMeasured(t *testing.T) {
	for _, tilt := range []float64{0.05, 0.1, 0.2, 0.4, 0.7} {
		d := parse(t, `array = { kind = "linear", count = 2, spacing = 0.5, rotations = [[111, %g, -40], [0, 0, 0]] }
			element.kind = "3gpp"
			goal.kind = "norm"
			mask = { domain = "azimuth", beam = [{ at = 0 }], region = [{ span = [120, 200], upper_db = 0 }] }`, tilt)
		r, err := core.Check(t.Context(), d, []complex128{1, 0.5i}) // the second element gives the spike a slope to hide on
		if err != nil {
			t.Fatal(err)
		}
		m, top := modelOf(d, r), 0.0
		for angle := 120.0; angle <= 200; angle += 0.001 {
			top = max(top, cmplx.Abs(m.field(r.Weights, mask.Azimuth.Direction(mask.Point{X: angle}))))
		}
		near(t, "the highest level", r.Report.Margins[0].LevelDB, mask.DB(top), 0.005)
	}
}

// At its pole, a panel has 8 − 12·(90/65)² dBi from the front, and 7 dB less from most other sides.
func TestAPanelsPoleIsMeasuredFromEverySide(t *testing.T) {
	d := parse(t, `array = { kind = "linear", count = 2, spacing = 0.5, rotations = [[0, 130, 70], [0, 0, 0]] }
		element.kind = "3gpp"
		goal.kind = "norm"
		mask = { domain = "sphere", beam = [{ at = { theta = 0, phi = 0 } }], region = [{ off_axis = [0, 180], upper_db = 10 }] }`)
	pole := array.Rotation{Theta: 130, Psi: 70}.Axes()[1]
	d.Mask.Regions[0].Shape = mask.Shape{Kind: mask.OffAxis, Anchored: true, Centre: mask.Sphere.PointOf(pole), To: 1e-3}
	r, err := core.Check(t.Context(), d, []complex128{1, 0})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the highest level", r.Report.Margins[0].LevelDB-mask.DB(cmplx.Abs(r.Weights[0])), 8-12*90.0*90/(65*65), 0.005)
}
