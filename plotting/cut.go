package plotting

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
)

// Cut is a pattern's level on Cartesian axes: against a cut's own angle, or else along a Slice or a line of u-v.
type Cut struct {
	Pattern
	AgainstU bool  // for a cut of half a circle: against the direction cosine along it
	Along    Line  // where the domain is no cut
	Slice    Slice // the same, and it comes before Along
}

func (c Cut) section() section {
	d := c.Mask.Domain
	if d.IsPlane() && c.Slice.Kind == "" {
		return c.Along.section(d)
	}
	s := sectionOf(d, c.Slice, c.Along)
	if c.Slice.Kind == ElevationSlice && !d.IsCut() {
		s.extent = Range{-90, 90}
	}
	return s
}

// cosineTitles name the direction cosine of each cut that has one.
var cosineTitles = map[mask.Domain]string{mask.Broadside: "u = sin θ", mask.Elevation: "v = sin el", mask.Axis: "u = cos φ"}

// frame returns the axes of a cut, but for the range of its levels, and how to sample it.
func (c Cut) frame(p *painter, keys []key) (Frame, axis, sampling) {
	s := c.section()
	f := Frame{Area: p.heading(keys), section: s}
	x, whole := s.axis(), s.extent
	if title := cosineTitles[s.domain]; c.AgainstU && title != "" {
		f.warp = sine
		x, whole = axis{title: title}, Range{-1, 1}
	}
	f.Window = Window{X: p.style.Window.X.or(whole), Y: Range{0, 1}}
	seen := rangeOf([]float64{f.Data(f.Area.Min).X, f.Data(f.Area.Max).X})
	return f, x, sampling{s, seen, int(f.Area.Size().X * 1.5)}
}

func (c Cut) draw(p *painter) Frame {
	shown := c.scene()
	f, x, samples := c.frame(p, append(shown.traceKeys(p.palette), shown.maskKeys(p.palette)...))
	trace := samples.sample(shown.Trace)
	f.Window.Y = p.style.Window.Y.or(p.style.Window.DB.or(shown.levelRange(peakOf(trace))))
	p.grid(f, x, axis{title: c.levelTitle()})
	cutPlot{p.within(f.Area), &shown, f, samples, f.Window.Y}.drawAll(trace)
	return f
}

func peakOf(trace []r2.Vec) float64 {
	peak := math.Inf(-1)
	for _, point := range trace {
		if point.Y > peak && point.Y > mask.FloorDB {
			peak = point.Y
		}
	}
	if math.IsInf(peak, 0) {
		return 0
	}
	return peak
}

// PrincipalCuts returns two cuts through a pattern's Centre, at right angles and in its notation: in azimuth and
// elevation, in θ and across it, or along u and v. A domain that is a cut has only itself.
func PrincipalCuts(p Pattern) []Cut {
	d, centre := p.Mask.Domain, p.Centre()
	if d.IsCut() {
		return []Cut{{Pattern: p}}
	}
	cuts := []Cut{{Pattern: p}, {Pattern: p}}
	switch notation := p.Notation(); {
	case notation == mask.ThetaPhi:
		cuts[0].Slice, cuts[1].Slice = thetaSlices(d, centre)
	case notation == "" && d.IsPlane():
		cuts[0].Along = Line{mask.Point{X: -1, Y: centre.Y}, mask.Point{X: 1, Y: centre.Y}}
		cuts[1].Along = Line{mask.Point{X: centre.X, Y: -1}, mask.Point{X: centre.X, Y: 1}}
	default:
		cuts[0].Slice = Slice{Kind: AzimuthSlice, Through: centre}
		cuts[1].Slice = Slice{Kind: ElevationSlice, Through: centre}
	}
	return cuts
}

// thetaSlices returns the plane of z and a point, and the great circle that crosses it there.
func thetaSlices(d mask.Domain, through mask.Point) (along, across Slice) {
	r := d.Direction(through)
	if math.Hypot(r.X, r.Y) < onSection {
		return Slice{Kind: ThetaSlice}, Slice{Kind: ThetaSlice, AngleDeg: 90}
	}
	round := r3.Cross(r3.Vec{Z: 1}, r)
	turned := func(angle float64) Slice { return Slice{Kind: TurnedSlice, Through: through, AngleDeg: angle} }
	angle := math.Atan2(r3.Dot(round, turned(90).section(d).quarter), r3.Dot(round, turned(0).section(d).quarter))
	return Slice{Kind: ThetaSlice, AngleDeg: mask.ThetaPhi.Angles(r).Second}, turned(angle / radian)
}

// Cuts is a pattern's PrincipalCuts in one picture, on one scale of levels. Its Frame is the first one's.
type Cuts struct{ Pattern }

func (c Cuts) draw(p *painter) Frame {
	cuts, shown := PrincipalCuts(c.Pattern), c.scene()
	box := p.heading(append(shown.traceKeys(p.palette), shown.maskKeys(p.palette)...))
	width := p.size.X / float64(len(cuts))
	var first Frame
	for i, cut := range cuts {
		corner := xy(width*float64(i), box.Min.Y-bareHeading)
		panel := p.panel(r2.Box{Min: corner, Max: xy(corner.X+width, p.size.Y)})
		if i == 0 {
			first = cut.draw(panel)
			first.Area = r2.Box{Min: r2.Add(first.Area.Min, corner), Max: r2.Add(first.Area.Max, corner)}
			continue
		}
		panel.style.Window = Window{Y: first.Window.Y}
		cut.draw(panel)
	}
	return first
}

// AxialRatio is the axial ratio of the field along a Cut. It is empty unless the mask has a polarisation.
type AxialRatio struct{ Cut Cut }

// The axial ratios, in dB, up to which a field is commonly called circular, and that the axis shows.
const circularDB, widestRatioDB = 3, 20

func (a AxialRatio) draw(p *painter) Frame {
	shown := a.Cut.scene()
	right := solid(p.accent, 1.8)
	left := solid(p.crossPolar, 1.8)
	limit := dashed(p.faint, 1)
	f, x, samples := a.Cut.frame(p, []key{lineKey("Right-hand", right), lineKey("Left-hand", left), lineKey("3 dB", limit)})
	f.Window.Y = p.style.Window.Y.or(Range{0, widestRatioDB})
	p.grid(f, x, axis{title: "Axial ratio (dB)"})
	plot := cutPlot{p.within(f.Area), &shown, f, samples, f.Window.Y}
	plot.line(limit, plot.placed([]r2.Vec{xy(samples.extent.Low, circularDB), xy(samples.extent.High, circularDB)})...)
	xs := samples.abscissae(shown.cross)
	if len(xs) == 0 {
		return f
	}
	directions := samples.directions(xs)
	co, cross := shown.Trace.field(directions), shown.cross.field(directions)
	var rightHand, leftHand []r2.Vec
	for i, r := range directions {
		ratio, isRight := shown.Mask.Polarisation.AxialRatio(r, co[i], cross[i])
		own := xy(xs[i], min(mask.DB(ratio), 2*f.Window.Y.High))
		other := xy(xs[i], math.NaN())
		if !isRight {
			own, other = other, own
		}
		rightHand = append(rightHand, own)
		leftHand = append(leftHand, other)
	}
	plot.line(right, plot.placed(rightHand)...)
	plot.line(left, plot.placed(leftHand)...)
	isShown := func(point r2.Vec) bool { return point.Y < f.Window.Y.High }
	if !slices.ContainsFunc(slices.Concat(rightHand, leftHand), isShown) {
		p.caption(f.Area.Center(), "Nearly linear: over "+number(f.Window.Y.High, 3)+" dB all along this cut")
	}
	for _, beam := range shown.Mask.Beams {
		if x, on := samples.locate(beam.At); on {
			plot.guide(p.ink, x)
		}
	}
	return f
}
