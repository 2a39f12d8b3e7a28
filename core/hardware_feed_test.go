package core_test

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
	"beamstudio/core/mask"
)

const (
	builtLine  = "array = { kind = \"linear\", count = 24, spacing = 0.5 }\nmask.domain = \"broadside\"\n"
	fiveBits   = "hardware = { phase_bits = 5, attenuator_step_db = 1 }\n"
	beamAtTen  = "mask.beam = [{ at = 10 }]\n"
	tenPercent = "band = { from_hz = 9.5e9, to_hz = 10.5e9 }\n"
	scanToSide = "scan.at = [-20, 25]\nelement = { kind = \"cosine\", exponent = 1 }\n"
	pushedDown = "goal.kind = \"sidelobe\"\nmask.region = [{ off_axis = [9, 180], objective = true }]\n"
)

// builtDesigns are keys that the hardware's search must serve together, with the most dB that it may lose to ideal weights.
var builtDesigns = []struct {
	name, keys string
	lossDB     float64
}{
	{"band and scan", builtLine + fiveBits + beamAtTen + tenPercent + scanToSide + pushedDown, 4},
	{"shared attenuators", builtLine + fiveBits + beamAtTen + tenPercent + scanToSide + pushedDown +
		`feed = { weights = "amplitude", subarray = 2, delays = "subarray" }`, 1.5},
	{"subarrays' shifters", builtLine + fiveBits + "mask.beam = [{ at = 2 }]\n" + pushedDown +
		`feed = { subarray = 2, phase_shifters = "subarray" }`, 1.5},
	{"stepless shifters", builtLine + beamAtTen + pushedDown + "hardware.attenuator_step_db = 2\nfeed.subarray = 2", 1.5},
	{"amplitudes alone", builtLine + beamAtTen + pushedDown + "hardware.attenuator_step_db = 1\nfeed.weights = \"amplitude\"", 4.5},
	{"a range on amplitudes", builtLine + beamAtTen + pushedDown + "hardware.attenuator_range_db = 6\nfeed.weights = \"amplitude\"", 0.02},
	{"equal amplitudes", builtLine + fiveBits + beamAtTen + pushedDown + `feed.weights = "equal"`, 0.2},
	{"dynamic range", builtLine + beamAtTen + tenPercent + `goal.kind = "norm"
limits.dynamic_range = 1.5
mask.region = [{ span = [30, 40], upper_db = -40 }, { off_axis = [8, 180], upper_db = -20 }]`, 0.5},
	{"gain in dBi", builtLine + fiveBits + beamAtTen + scanToSide + `goal.kind = "gain"
mask.scale = "dBi"
mask.region = [{ off_axis = [9, 180], upper_db = -10 }]`, 0.5},
	{"a level in dBi", builtLine + fiveBits + pushedDown + "mask.scale = \"dBi\"\nmask.beam = [{ at = 10, gain_db = 13.2 }]", 4},
	{"phase-only EIRP", builtLine + beamAtTen + `goal.kind = "gain"
limits = { phase_only = true, max_amplitude = 1 }
mask.region = [{ span = [22, 60], upper_db = -12 }]`, 1},
	{"slope", builtLine + fiveBits + `goal.kind = "slope"
mask.null = [{ at = 10 }]
mask.region = [{ off_axis = [0, 10], upper_db = 0 }, { off_axis = [10, 180], upper_db = -24 }]`, 1},
	{"phases of beams", builtLine + `goal.kind = "norm"
limits.dynamic_range = 1.5
mask.beam = [{ at = 10, phase_deg = 40 }, { at = -30, gain_db = -6, phase_deg = -100 }, { at = 50, gain_db = -9, phase_deg = "free" }]`, 1},
	{"free target", builtLine + fiveBits + `goal.kind = "match"
mask.region = [{ span = [0, 25], objective = true, target_db = 0, target_phase = "free" }, { span = [-7, 33], outside = true, objective = true }]`, 8.5},
	{"cross-polar and total", fiveBits + `array = { kind = "planar", columns = 4, rows = 4, spacing = [0.5, 0.5], dual = true }
element = { kind = "dipole", axis = "x" }
goal.kind = "norm"
[mask]
domain = "uv"
polarisation = "x"
beam = [{ at = { az = 25, el = 25 } }]
region = [{ off_axis = [0, 8], component = "cross", upper_db = -35 }, { off_axis = [50, 180], component = "total", upper_db = -13 }]`, 0.5},
	{"a sector of the sphere", fiveBits + `array = { kind = "cylinder", columns = 6, rows = 3, spacing = 0.5, radius = 1.5, arc_deg = 100 }
element.kind = "3gpp"
goal.kind = "gain"
[mask]
domain = "sphere"
scale = "dBi"
beam = [{ at = { az = 10, el = 0 } }]
region = [{ sector = { az = [-70, -25], el = [-20, 20] }, upper_db = -12 }]`, 0.5},
}

// builtField sums the field of a beam's weights at a ratio of frequencies, from the definition of the feed.
func builtField(d *design.Design, a *array.Array, weights []complex128, aim r3.Vec, ratio float64) func(r3.Vec) complex128 {
	first := d.Mask.Domain.Direction(d.Mask.Aim())
	groups := subarraysOf(d, a.Len())
	excited := slices.Clone(weights)
	for n, position := range a.Positions {
		var centroid r3.Vec
		for _, k := range groups[n] {
			centroid = r3.Add(centroid, r3.Scale(1/float64(len(groups[n])), a.Positions[k]))
		}
		turns := -r3.Dot(r3.Sub(aim, first), position)
		if codes := math.Ldexp(1, d.Hardware.PhaseBits); codes > 1 {
			turns = math.Round(turns*codes) / codes
		}
		if d.Feed.Delays == design.PerSubarray {
			turns -= (ratio - 1) * r3.Dot(aim, centroid)
		}
		excited[n] *= cmplx.Rect(1, 2*math.Pi*turns)
	}
	patterns := make([]complex128, a.Len())
	return func(r r3.Vec) (sum complex128) {
		a.Patterns(patterns, r)
		for n, w := range excited {
			sum += w * patterns[n] * cmplx.Rect(1, 2*math.Pi*ratio*r3.Dot(r, a.Positions[n]))
		}
		return sum
	}
}

// subarraysOf lists, for each element of a line, those of its subarray.
func subarraysOf(d *design.Design, count int) [][]int {
	groups, size := make([][]int, count), max(d.Feed.Subarray[0], 1)
	for n := range groups {
		for k := range size {
			groups[n] = append(groups[n], n/size*size+k)
		}
	}
	return groups
}

// scanBuilt returns the most dB by which weights pass a ceiling, and their highest error in the objective regions.
func scanBuilt(d *design.Design, r *core.Result) (excessDB, errorDB float64) {
	domain, step, ratios := d.Mask.Domain, 0.05, []float64{1}
	if !domain.IsCut() {
		step = 0.02 / domain.Unit()
	}
	if d.Band.ToHz > 0 {
		ratios = []float64{0.95, 0.96, 0.975, 0.99, 1, 1.015, 1.03, 1.05}
	}
	excessDB, errorDB = math.Inf(-1), math.Inf(-1)
	level := func(aim r3.Vec) float64 { return cmplx.Abs(builtField(d, r.Array, r.Weights, aim, 1)(aim)) }
	for i, beam := range append([]mask.Bearing{{At: d.Mask.Aim()}}, d.Scan...) {
		aim, gain := domain.Direction(beam.At), 1.0
		if i > 0 {
			gain = level(domain.Direction(d.Mask.Aim())) / level(aim)
		}
		for _, ratio := range ratios {
			co := builtField(d, r.Array, r.Weights, aim, ratio)
			cross := builtField(d, cmp.Or(r.Array.Orthogonal(), r.Array), r.Weights, aim, ratio)
			for _, region := range d.Mask.Regions {
				region.Shape.Centre = beam.At
				for _, at := range region.GridPoints(domain, step) {
					toward := domain.Direction(at)
					size := cmplx.Abs(co(toward))
					switch region.Component {
					case mask.Cross:
						size = cmplx.Abs(cross(toward))
					case mask.Total:
						size = math.Hypot(size, cmplx.Abs(cross(toward)))
					}
					if len(region.Target) > 0 {
						size = math.Abs(size - 1)
					}
					if region.Objective {
						errorDB = max(errorDB, mask.DB(gain*size))
					} else {
						excessDB = max(excessDB, mask.DB(gain*size)-region.Upper[0].DB)
					}
				}
			}
		}
	}
	return excessDB, errorDB
}

// checkSettable holds weights to the hardware's steps and range, and to what the feed shares.
func checkSettable(t *testing.T, d *design.Design, r *core.Result) {
	t.Helper()
	offStep := func(x, step float64) bool { return step > 0 && math.Abs(math.Remainder(x, step)) > 1e-6 }
	h := d.Hardware
	aim := d.Mask.Domain.Direction(d.Mask.Aim())
	groups := subarraysOf(d, len(r.Weights))
	rangeDB := cmp.Or(h.AttenuatorRangeDB, mask.DB(cmp.Or(d.Limits.DynamicRange, 1e9)))
	if d.Limits.PhaseOnly || d.Feed.Weights == design.Equal {
		rangeDB = 0
	}
	for n, w := range r.Weights {
		loss := mask.DB(cmplxs.Norm(r.Weights, math.Inf(1)) / cmplx.Abs(w))
		leader := groups[n][0]
		if d.Feed.RealWeights() {
			leader = 0
		}
		turn := cmplx.Phase(w / r.Weights[leader])
		if d.Feed.PhaseShifters != design.PerSubarray {
			turn += 2 * math.Pi * r3.Dot(aim, r3.Sub(r.Array.Positions[n], r.Array.Positions[leader]))
		}
		ownShifter := h.PhaseBits > 0 && d.Feed.PhaseShifters != design.PerSubarray
		switch {
		case offStep(loss, h.AttenuatorStepDB) || loss > rangeDB+1e-3:
			t.Fatalf("element %d has a loss of %g dB", n+1, loss)
		case h.PhaseBits > 0 && offStep(cmplx.Phase(w/r.Weights[0]), math.Ldexp(2*math.Pi, -h.PhaseBits)):
			t.Fatalf("element %d is off the phase steps", n+1)
		case ownShifter && d.Feed.RealWeights() && math.Abs(math.Remainder(turn, 2*math.Pi)) > math.Ldexp(4*math.Pi, -h.PhaseBits)+1e-6:
			t.Fatalf("element %d has strayed from its steering phase", n+1)
		case math.Abs(cmplx.Abs(w/r.Weights[groups[n][0]])-1) > 1e-9 || !ownShifter && offStep(turn, 2*math.Pi):
			t.Fatalf("element %d has a weight that its feed cannot give it", n+1)
		}
	}
}

func TestHardwareServesEveryKey(t *testing.T) {
	for _, c := range builtDesigns {
		t.Run(c.name, func(t *testing.T) {
			d, _, err := designfile.Parse([]byte("format = 1\nfrequency_hz = 10e9\n"+c.keys), c.name, "")
			if err != nil {
				t.Fatal(err)
			}
			d.Goal.Effort = 2
			r := realised(t, d)
			loss := r.Objective - r.Ideal.Objective
			if d.Goal.Kind.Maximises() {
				loss = -loss
			}
			if !r.Status.Met() || loss > c.lossDB {
				t.Errorf("%s, %.2f dB short of the ideal weights. %s", r.Status, loss, r.Explanation)
			}
			checkSettable(t, d, r)
			excessDB, errorDB := scanBuilt(d, r)
			if excessDB > 0.01 || !math.IsInf(errorDB, -1) && math.Abs(errorDB-r.Objective) > 0.02 {
				t.Errorf("a scan passes a ceiling by %.2f dB and has an error of %.2f dB; the result says %.2f dB", excessDB, errorDB, r.Objective)
			}
			if norm := cmplxs.Norm(r.Weights, 2); d.Mask.Scale == mask.DBi && math.Abs(norm-1) > 1e-4 {
				t.Errorf("the norm in dBi is %g", norm)
			}
			for _, b := range d.Mask.Beams[min(1, len(d.Mask.Beams)):] {
				f := builtField(d, r.Array, r.Weights, d.Mask.Domain.Direction(d.Mask.Aim()), 1)(d.Mask.Domain.Direction(b.At))
				if b.Phase == mask.FreePhase {
					f = complex(cmplx.Abs(f), 0)
				}
				if cmplx.Abs(f-b.Value()) > 1e-6 {
					t.Errorf("the beam at %g° is %.4g, want %.4g", b.At.X, f, b.Value())
				}
			}
		})
	}
}
