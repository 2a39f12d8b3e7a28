// Package compile turns a design into a problem. It is the last step that sees the design.
package compile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// Problem compiles a valid design, with its coupling even if that is to be ignored. Its error is a *design.Error.
func Problem(d *design.Design) (*problem.Problem, error) {
	a, err := d.BuildArray()
	if err != nil {
		return nil, err
	}
	u := d.Uncertainty
	p := &problem.Problem{
		Array:       a,
		Active:      problem.Chosen(d.Array.Off, a.Len()),
		Feed:        feedOf(d, a.Positions),
		Goal:        goalOf(d, a.Len()),
		Limits:      limitsOf(d),
		Errors:      problem.NewErrors(u.Elements, a.Len(), u.Gain, u.PhaseDeg),
		Hardware:    hardwareOf(d),
		Placement:   placementOf(d, a.Len()),
		Grid:        d.Solver.Grid,
		Boxes:       d.Solver.Formulation == design.QP,
		LMIs:        d.Solver.Formulation == design.SDP,
		Symmetric:   d.Solver.Phase == design.SymmetricPhase,
		FrequencyHz: d.FrequencyHz,
		ToGain:      toGain(&d.Element),
		PowerDBm:    d.Element.PowerDBm,
	}
	for n, off := range p.Active {
		p.Active[n] = !off
	}
	p.Conditions, err = conditionsOf(d, a)
	if err != nil {
		return nil, err
	}
	p = p.WithMask(d.Mask)
	p = p.WithMask(withRoomForRounding(p))
	if silent := p.FixGains(); silent >= 0 {
		at := append([]mask.Bearing{{At: d.Mask.Aim()}}, d.Scan...)[silent].At
		return nil, &design.Error{Key: "scan.at", Problem: "the elements are silent toward " + d.Mask.Format(at), Cure: "scan less far"}
	}
	return p, nil
}

// withRoomForRounding returns the mask that weights are held to. Steps cannot make a null or a second beam exact,
// so one without a tolerance is given the error that rounding typically leaves there: σ·g/√N, for N elements, a beam
// of gain g and a relative error σ on each weight. The common gain keeps the first beam exact, but in dBi there is none.
func withRoomForRounding(p *problem.Problem) mask.Mask {
	m, noise := p.Mask, p.Hardware.Noise()
	if noise == 0 {
		return m
	}
	m = m.Clone()
	driven := float64(max(1, len(slices.DeleteFunc(slices.Clone(p.Active), func(on bool) bool { return !on }))))
	gain := 1.0
	switch {
	case p.Goal.Kind == problem.Gain || p.Goal.Kind == problem.Slope:
		gain = p.StrongestLevel()
	case len(m.Beams) > 0:
		gain = mask.Amplitude(m.Beams[0].GainDB)
	}
	tolerance := noise * gain / math.Sqrt(driven)
	for i := range m.Beams {
		if b := &m.Beams[i]; b.Tolerance == 0 && (i > 0 || p.InDBi()) {
			b.Tolerance = tolerance
		}
	}
	for i := range m.Nulls {
		if n := &m.Nulls[i]; n.Tolerance == 0 {
			n.Tolerance = tolerance
		}
	}
	return m
}

// Uncoupled returns the design that weights are found for: without its coupling, if that is to be ignored.
func Uncoupled(d *design.Design) *design.Design {
	if !d.Coupling.Ignore || d.Coupling.Kind == "" {
		return d
	}
	d = d.Clone()
	d.Coupling = design.Coupling{}
	return d
}

// maxLMIElements bounds the order of the matrix inequalities, whose cost grows with its fourth power.
const maxLMIElements = 128

// CheckSolvable returns why a problem can be measured against, but not solved as it asks; or nil.
func CheckSolvable(p *problem.Problem) error {
	if p.LMIs && p.Array.Len() > maxLMIElements {
		return &design.Error{
			Key:     "solver.formulation",
			Problem: fmt.Sprintf("linear matrix inequalities are solved for at most %d elements", maxLMIElements),
			Cure:    `use "auto", which gives the same answer`,
		}
	}
	hasPoles := p.Mask.Polarisation == array.Theta || p.Mask.Polarisation == array.Phi
	if p.Goal.Kind == problem.Slope && hasPoles && jumpsAtNull(p) {
		return &design.Error{
			Key:     "mask.polarisation",
			Problem: "the components along theta and phi jump at a pole, where the first null is, so the pattern has no slope there",
			Cure:    `use the polarisation "x" or "y", or move the null`,
		}
	}
	return nil
}

// jumpsAtNull reports whether the elements' co-polar patterns differ on the two sides of the first null.
func jumpsAtNull(p *problem.Problem) bool {
	const (
		step      = 1e-7 // radians
		leastJump = 0.01 // of the strongest pattern; a smooth one changes far less over the step
	)
	behind, ahead, _ := p.SlopeProbes(step / p.Mask.Domain.Unit())
	before, after := make([]complex128, p.Array.Len()), make([]complex128, p.Array.Len())
	p.Array.Patterns(before, behind.Direction)
	p.Array.Patterns(after, ahead.Direction)
	return cmplxs.Distance(before, after, math.Inf(1)) > leastJump*max(1, cmplxs.Norm(before, math.Inf(1)))
}

// conditionsOf returns a condition for each beam and each set of data, beam by beam.
func conditionsOf(d *design.Design, nominal *array.Array) (conditions []problem.Condition, err error) {
	tunings := []problem.Condition{{Co: nominal, Cross: nominal.Orthogonal(), Low: 1, High: 1, Gain: 1}}
	if d.Band != (design.Band{}) && len(d.BandData) == 0 {
		tunings[0].Low = min(1, d.Band.FromHz/d.FrequencyHz)
		tunings[0].High = max(1, d.Band.ToHz/d.FrequencyHz)
	}
	for _, data := range d.BandData {
		if (design.Band{FromHz: data.Hz, ToHz: data.Hz}).Holds(d.FrequencyHz) {
			continue
		}
		tuned := *d
		if data.Patterns != nil {
			tuned.Element.Loaded = data.Patterns
		}
		if data.Scattering != nil {
			tuned.Coupling.Loaded = data.Scattering
		}
		a, err := tuned.BuildArray()
		if err != nil {
			return nil, err
		}
		ratio := data.Hz / d.FrequencyHz
		tunings = append(tunings, problem.Condition{Co: a, Cross: a.Orthogonal(), Low: ratio, High: ratio, Gain: 1})
	}
	for beam, to := range append([]mask.Bearing{{}}, d.Scan...) {
		for _, c := range tunings {
			c.Beam, c.At = beam, to.At
			conditions = append(conditions, c)
		}
	}
	return conditions, nil
}

func toGain(e *design.Element) float64 {
	if e.Kind != design.Files {
		return 1
	}
	if pattern, ok := e.Loaded[0].(interface{ ToGain() float64 }); ok {
		return pattern.ToGain()
	}
	return 1
}

func feedOf(d *design.Design, positions []r3.Vec) problem.Feed {
	f := problem.Feed{
		Real:             d.Feed.RealWeights(),
		Equal:            d.Feed.Weights == design.Equal,
		SubarrayShifters: d.Feed.PhaseShifters == design.PerSubarray,
		Delays:           map[design.Stage]problem.Stage{design.PerElement: problem.PerElement, design.PerSubarray: problem.PerSubarray}[d.Feed.Delays],
	}
	f.PhaseStep = hardwareOf(d).PhaseStep()
	f.Groups, f.Numbers = d.Subarrays()
	sums := make([]r3.Vec, len(f.Numbers))
	members := make([]float64, len(f.Numbers))
	for n, g := range f.Groups {
		sums[g] = r3.Add(sums[g], positions[n])
		members[g]++
	}
	for _, g := range f.Groups {
		f.Centroids = append(f.Centroids, r3.Scale(1/members[g], sums[g]))
	}
	return f
}

var kinds = map[design.GoalKind]problem.Kind{
	design.Sidelobe: problem.Minimax, design.Match: problem.Minimax, design.Norm: problem.Norm,
	design.Variance: problem.Variance, design.Directivity: problem.Directivity, design.Gain: problem.Gain,
	design.Slope: problem.Slope, design.Beamwidth: problem.Beamwidth, design.Elements: problem.Elements,
}

func goalOf(d *design.Design, count int) problem.Goal {
	g := problem.Goal{Kind: kinds[d.Goal.Kind], Effort: cmp.Or(d.Goal.Effort, design.DefaultEffort), Seed: d.Goal.Seed}
	switch g.Kind {
	case problem.Variance:
		g.Interferers, g.NoiseDB = slices.Clone(d.Goal.Interferers), d.Goal.NoiseDB
	case problem.Slope:
		g.Along = mask.Point{X: 1}
		if d.Goal.Along == design.V {
			g.Along = mask.Point{Y: 1}
		}
	case problem.Beamwidth:
		g.SidelobeDB = d.Goal.SidelobeDB
		g.Resolution = d.Goal.Resolution
		g.MaxHalfWidth = d.Goal.MaxHalfWidth
	case problem.Elements:
		g.Keep = problem.Chosen(slices.Concat(d.Goal.Keep, d.Placement.Pinned), count)
	}
	return g
}

func limitsOf(d *design.Design) problem.Limits {
	l := problem.Limits{WeightPower: d.Limits.WeightPower, MaxAmplitude: d.Limits.MaxAmplitude, DynamicRange: d.Limits.DynamicRange}
	if d.Mask.Scale == mask.DBi {
		l.WeightPower = 1
	}
	return l
}

func hardwareOf(d *design.Design) problem.Hardware {
	h := problem.Hardware{
		PhaseBits: d.Hardware.PhaseBits,
		StepDB:    d.Hardware.AttenuatorStepDB,
		RangeDB:   d.Hardware.AttenuatorRangeDB,
		PhaseOnly: d.Limits.PhaseOnly,
	}
	// On amplitudes alone, a limit on the dynamic range is convex.
	onlyRange := h == problem.Hardware{} && d.Feed.RealWeights()
	if limit := d.Limits.DynamicRange; limit == 1 && !onlyRange {
		h.PhaseOnly = true
	} else if limit > 1 && !onlyRange {
		h.RangeDB = min(mask.DB(limit), cmp.Or(h.RangeDB, math.Inf(1)))
	}
	return h
}

var symmetries = map[design.Symmetry]problem.Symmetry{
	design.NoSymmetry: problem.NoSymmetry, design.HalfTurn: problem.HalfTurn, design.Mirrored: problem.Mirrored,
}

func placementOf(d *design.Design, count int) problem.Placement {
	given, scale := &d.Placement, d.WavelengthsPerUnit()
	p := problem.Placement{
		Wanted:     d.DesignsLayout(),
		Count:      given.Count,
		Move:       given.Move,
		MinSpacing: scale * given.MinSpacing,
		Size:       [2]float64{scale * given.Size[0], scale * given.Size[1]},
		Radius:     scale * given.Radius,
		Pinned:     problem.Chosen(given.Pinned, count),
		Symmetry:   symmetries[given.Symmetry],
	}
	scaled := func(at mask.Point) mask.Point { return mask.Point{X: scale * at.X, Y: scale * at.Y} }
	for _, s := range given.KeepOut {
		area := mask.Shape{Kind: s.Kind, Centre: scaled(s.Centre), Half: scaled(s.Half), Radius: scale * s.Radius}
		for _, corner := range s.Corners {
			area.Corners = append(area.Corners, scaled(corner))
		}
		p.KeepOut = append(p.KeepOut, area)
	}
	return p
}
