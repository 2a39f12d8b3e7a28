package gauge

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/parallel"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// The densities of the scans, in samples to a lobe. The one that judges a result is denser than any that steers a solve.
const (
	SolvingDensity = 4
	JudgingDensity = 7
)

// Peak is a local maximum of a side's height. Its probe has the worst component and factor once it is Resolved.
type Peak struct {
	problem.Probe
	Height float64
}

// Highest returns the highest of the peaks, or a peak of height −∞ if there are none.
func Highest(found []Peak) Peak {
	top := Peak{Height: math.Inf(-1)}
	for i := range found {
		if h := found[i].Height; h > top.Height || math.IsNaN(h) {
			top = found[i]
		}
	}
	return top
}

// Look says how peaks are searched for.
type Look struct {
	Thorough bool
	Expected float64 // the height that matters; the lower it is, the more the lobes may be crowded
	All      bool    // asks for every peak of that height, and not only for the highest
	// Skip, when not nil, marks the points whose mirror images are searched.
	Skip func(p mask.Point, margin float64) bool
	// Outlines, when not nil, keeps the regions' borders from one look to the next.
	Outlines *peaks.Outlines
}

// search returns a search for the peaks of a side at one frequency.
func (v *view) search(r *mask.Region, side Side, look Look, ratio float64) *peaks.Search {
	lowest := 0.0
	for i, corner := range side.Level(r) {
		if i == 0 || corner.DB < lowest {
			lowest = corner.DB
		}
	}
	tuned := v.tunedTo(ratio)
	search := &peaks.Search{
		Scale:    v.scale().Tuned(ratio),
		PerLobe:  SolvingDensity,
		Above:    math.Inf(1),
		Thorough: look.Thorough,
		Hasty:    look.All && !look.Thorough,
		Skip:     look.Skip,
		Outlines: look.Outlines,
		Grid:     func(us []float64) peaks.Grid { return tuned.newGrid(r, side, ratio, us) },
		Height:   func(dst []float64, at []mask.Point) { tuned.heights(dst, nil, r, side, at, tuning{ratio: ratio}) },
	}
	if look.Thorough {
		search.PerLobe = JudgingDensity
	}
	search.PerLobe *= peaks.Crowding(v.total*v.gain, look.Expected*mask.Amplitude(lowest))
	switch {
	case side == Lower: // its heights are offset by 2, so only differences mean anything
		search.Above = math.Inf(-1)
	case look.All:
		search.Above = look.Expected
	}
	return search
}

// Search returns a search for the peaks of a side of any region, in the first beam's pattern at the design's frequency.
func (g *Gauge) Search(r *mask.Region, side Side, look Look) *peaks.Search {
	return g.views[0]().search(r, side, look, 1)
}

// Peaks returns the local maxima of a demand's height, under every condition.
func (g *Gauge) Peaks(demand Demand, look Look) []Peak {
	if len(g.views) == 1 {
		return g.views[0]().peaks(demand, look)
	}
	found := make([][]Peak, len(g.views))
	parallel.For(len(g.views), func(i int) { found[i] = g.views[i]().peaks(demand, look) })
	return slices.Concat(found...)
}

func (v *view) peaks(demand Demand, look Look) (found []Peak) {
	c, r := v.condition, &v.condition.Regions[demand.Region]
	add := func(p *peaks.Peak, ratio float64) {
		found = append(found, Peak{problem.Probe{At: p.At, Condition: v.index, Ratio: ratio}, p.Height})
	}
	if c.IsBand() {
		tuned := v.overBand(r, demand.Side, look)
		found = make([]Peak, 0, len(tuned))
		for i := range tuned {
			add(&tuned[i].Peak, tuned[i].Ratio)
		}
		return found
	}
	tops := v.search(r, demand.Side, look, c.Low).Within(v.ctx, r, v.problem.Grid)
	found = make([]Peak, 0, len(tops))
	for i := range tops {
		add(&tops[i], c.Low)
	}
	return found
}

const (
	// bandLoss is the most by which a peak stands above its height at the nearest frequency that is scanned.
	bandLoss = 1.12
	// longestRidge is the widest step of frequency, as a share of the design's, between scans of a whole area.
	longestRidge = 0.03
)

// bandSteps returns into how many steps the band is cut, and at every how many of them a whole area is scanned.
//
// In one direction the pattern changes with frequency as fast as the path difference across the array allows. But a
// lobe of a flat array only drifts, and keeps its height but for the element and the subarray, until a border cuts it.
func (v *view) bandSteps(perLobe float64) (steps, stride int) {
	width, size := v.condition.High-v.condition.Low, v.Scale.Size
	fast, slow := r3.Norm(size), min(size.X, size.Y, size.Z)
	if v.problem.Feed.Delays != problem.Nowhere {
		fast *= 2
	}
	for n := 0; n < len(v.weights) && v.problem.Feed.Delays == problem.PerSubarray; n++ {
		slow = max(slow, 2*r3.Norm(r3.Sub(v.problem.Array.Positions[n], v.problem.Feed.Centroids[n])))
	}
	if _, shared := v.condition.Co.Shared(); !shared || v.problem.Grid > 0 {
		slow = fast
	}
	areas := math.Ceil(width * max(slow*perLobe, 1/longestRidge))
	stride = int(math.Ceil(max(width*fast*perLobe, 2) / areas))
	return int(areas) * stride, stride
}

// overBand scans some frequencies, and then follows each peak that may matter to its worst frequency.
func (v *view) overBand(r *mask.Region, side Side, look Look) (found []peaks.Tuned) {
	c := v.condition
	untuned := v.search(r, side, look, 1)
	steps, stride := v.bandSteps(untuned.PerLobe)
	band := peaks.Band{Domain: v.Scale.Domain, Low: c.Low, High: c.High, Step: (c.High - c.Low) / float64(steps)}
	band.Height = func(dst []float64, at []mask.Point, ratios []float64) {
		v.heights(dst, nil, r, side, at, tuning{ratios: ratios})
	}
	scans := make([][]peaks.Tuned, steps+1)
	parallel.For(len(scans), func(k int) {
		ratio := min(c.Low+float64(k)*band.Step, c.High)
		if v.ctx.Err() != nil {
			return
		}
		search := v.search(r, side, look, ratio)
		search.CurvesOnly = k%stride != 0
		for _, p := range search.Within(v.ctx, r, v.problem.Grid) {
			scans[k] = append(scans[k], peaks.Tuned{Peak: p, Ratio: ratio})
		}
	})
	found = slices.Concat(scans...)
	top, above := math.Inf(-1), untuned.Above
	for _, p := range found {
		top = max(top, p.Height)
	}
	found = slices.DeleteFunc(found, func(p peaks.Tuned) bool { return p.Height*bandLoss < min(top, above) })
	band.Climb(v.ctx, r, found)
	return found
}

// Resolve returns the probes of some peaks, each with its direction, and its worst component and factor.
func (g *Gauge) Resolve(demand Demand, found []Peak) []problem.Probe {
	probes := make([]problem.Probe, len(found))
	for from, to := 0, 0; from < len(found); from = to {
		v := g.views[found[from].Condition]()
		var at []mask.Point
		var ratios []float64
		for ; to < len(found) && found[to].Condition == v.index; to++ {
			at = append(at, found[to].At)
			ratios = append(ratios, found[to].Ratio)
		}
		r := &v.condition.Regions[demand.Region]
		if r.Component == mask.Total || g.problem.Errors.Single() {
			v.heights(make([]float64, len(at)), probes[from:to], r, demand.Side, at, tuning{ratios: ratios})
			continue
		}
		for i := range at {
			probes[from+i] = g.problem.ProbeAt(at[i], v.index, ratios[i], r.Component)
		}
	}
	return probes
}

// Worst returns a demand's highest point, by a search denser and more thorough than any that steers a solve.
func (g *Gauge) Worst(demand Demand) Peak {
	look := Look{Thorough: true, Expected: 1}
	if demand.Side.Pushed() {
		look.Expected = g.heightOnBorder(&g.problem.Mask.Regions[demand.Region], demand.Side)
	}
	return Highest(g.Peaks(demand, look))
}

// heightOnBorder takes a first look at a side whose height is not known beforehand.
func (g *Gauge) heightOnBorder(r *mask.Region, side Side) float64 {
	const samples = 16
	points := []mask.Point{}
	for _, c := range r.Curves(g.Scale.Domain) {
		for i := range samples + 1 {
			points = append(points, c.At(float64(i)/samples))
		}
	}
	heights := make([]float64, len(points), len(points)+1)
	g.views[0]().heights(heights, nil, r, side, points, tuning{ratio: 1})
	return slices.Max(append(heights, 0))
}
