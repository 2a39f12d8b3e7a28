package peaks

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/numeric/parallel"
	"beamstudio/core/mask"
)

// Peak is a local maximum.
type Peak struct {
	At     mask.Point
	Height float64

	// Where it was found, so that it can be followed further: the sheet, if any, and the place on that, in cells.
	sheet *sheet
	x, y  float64
}

// Search is a scan of a function, followed by a climb from every top that the scan shows.
type Search struct {
	Scale
	// Height fills dst with the function's values. It is also asked about points outside the region.
	// It must be safe for concurrent use.
	Height func(dst []float64, at []mask.Point)
	// Grid, when not nil, returns the same function for points of the plane that have one of some values of X; or nil.
	Grid func(xs []float64) Grid
	// Outlines, when not nil, keeps the regions' borders from one search to the next.
	Outlines *Outlines
	// PerLobe is the scan's density over an area. Cuts and borders are scanned twice as densely.
	PerLobe float64
	// Above asks for every peak at least this high. The highest is always found, and some lower ones may be.
	// For a function that is not positive it must be −∞.
	Above float64
	// Thorough also climbs from along every ridge that comes close to the highest peak.
	Thorough bool
	// Hasty leaves the rim of a flat array to the sheet that covers the rest, which sees all but the faintest peaks there.
	Hasty bool
	// Most, when not 0, asks for the true tops of only so many peaks, the highest. The others stay as the scan saw them.
	Most int
	// CurvesOnly leaves out the inside of an area and, unless the search is thorough, all but the ends of a cut's spans.
	CurvesOnly bool
	// Skip, when not nil, marks points that need no scan, since a mirror image of them gets one.
	// It must be true only more than margin away from the scanned part.
	Skip func(p mask.Point, margin float64) bool
}

// overshoot is the most by which a peak may stand above the scan's estimate of it.
const overshoot = 1.25

// tooLow reports whether a peak of about some height can be neither the highest nor one that is asked for.
func (s *Search) tooLow(height, top float64) bool { return height*overshoot < min(top, s.Above) }

// Within is In for a grid of 0. Otherwise it looks only at the grid's points, and returns the highest
// in each third of a lobe.
func (s *Search) Within(ctx context.Context, r *mask.Region, grid float64) (found []Peak) {
	if grid == 0 {
		return s.In(ctx, r)
	}
	points := r.GridPoints(s.Domain, grid)
	if s.Skip != nil {
		points = slices.DeleteFunc(points, func(p mask.Point) bool { return s.Skip(p, 0) })
	}
	heights := make([]float64, len(points))
	s.measureEach(heights, func(i int) mask.Point { return points[i] })
	cells, size := map[[2]int]int{}, s.Finest()/3
	for i, p := range points {
		cell := [2]int{int(math.Floor(p.X / size)), int(math.Floor(p.Y / size))}
		if index, ok := cells[cell]; !ok {
			cells[cell] = len(found)
			found = append(found, Peak{At: p, Height: heights[i]})
		} else if !(heights[i] <= found[index].Height) {
			found[index] = Peak{At: p, Height: heights[i]}
		}
	}
	return found
}

// In returns the peaks in a region. They are incomplete once ctx has ended.
func (s *Search) In(ctx context.Context, r *mask.Region) []Peak {
	borders := s.Outlines.of(r, s.Domain)
	if s.Domain.IsCut() && s.CurvesOnly && !s.Thorough {
		return s.atEnds(borders)
	}
	if s.Domain.IsCut() {
		return s.withCusps(r, s.closeInOnCorners(r, s.alongCurves(borders)))
	}
	return s.withCusps(r, s.closeInOnCorners(r, s.overArea(ctx, r, slices.Concat(borders, s.visibleRim(r)))))
}

// overArea scans the borders and the sheets side by side, and then climbs from each sheet's tops.
func (s *Search) overArea(ctx context.Context, r *mask.Region, borders []mask.Curve) []Peak {
	var sheets []*sheet
	if !s.CurvesOnly {
		sheets = s.sheets(r, borders)
	}
	var found *findings
	heights := make([]dense.Vector, len(sheets))
	parallel.For(len(sheets)+1, func(i int) {
		if i == len(sheets) {
			found = newFindings(s.alongCurves(slices.Concat(borders, s.creases(r))), s.Finest()/s.PerLobe/2)
		} else if !sheets[i].isRim {
			heights[i] = s.scan(ctx, sheets[i])
		}
	})
	for i, sheet := range sheets {
		if sheet.isRim { // whether it is needed shows only now
			if !s.rimMatters(found) {
				continue
			}
			heights[i] = s.scan(ctx, sheet)
		}
		s.onSheet(ctx, r, sheet, heights[i].Data, found)
		heights[i].Release()
	}
	return found.peaks
}

// Outlines remembers the borders of regions, which must not change while it lasts. It is safe for concurrent use.
type Outlines struct {
	lock  sync.Mutex
	known map[*mask.Region][]mask.Curve
}

func (o *Outlines) of(r *mask.Region, d mask.Domain) []mask.Curve {
	if o == nil || d.IsCut() {
		return r.Curves(d)
	}
	o.lock.Lock()
	defer o.lock.Unlock()
	if o.known == nil {
		o.known = map[*mask.Region][]mask.Curve{}
	}
	if _, ok := o.known[r]; !ok {
		o.known[r] = r.Curves(d)
	}
	return o.known[r]
}

// rimMatters reports whether a peak that the flat sheet passed over, by the rim, could be one that is asked for.
func (s *Search) rimMatters(found *findings) bool {
	const hidden = 3 // the most by which it may stand above all that the flat sheet saw near the rim
	return !s.Hasty && hidden*found.nearRim >= max(min(Highest(found.peaks).Height, s.Above), found.unclimbed) || s.Above < 0
}

// visibleRim returns the rim of the visible disc within a region that reaches past it, if the pattern has a crease there.
func (s *Search) visibleRim(r *mask.Region) (arcs []mask.Curve) {
	if s.depth == 0 || s.Domain != mask.UVSquare {
		return nil
	}
	rim := mask.UV.Rim()
	return rim.Outline()[0].Clip(func(p mask.Point) bool { return r.Contains(s.Domain, p) })
}

// creases returns the curves within a region along which the height has a corner, where Newton's method would stumble.
// A thorough search also goes closely round each pole.
func (s *Search) creases(r *mask.Region) []mask.Curve {
	creases := r.Creases(s.Domain)
	addCone := func(axis r3.Vec, degrees float64) {
		for _, c := range s.Domain.Cone(axis, degrees) {
			creases = append(creases, c.Clip(func(p mask.Point) bool { return r.Contains(s.Domain, p) })...)
		}
	}
	for _, axis := range s.horizons {
		addCone(axis, 90)
	}
	for i := 0; i < len(s.poles) && s.Thorough; i++ {
		addCone(s.poles[i], offPole*180/math.Pi)
	}
	return creases
}

// cusps returns the points where an element's pattern may have one: the axes and, on a cut, the poles and the horizons.
func (s *Search) cusps() (points []mask.Point) {
	d := s.Domain
	for _, axis := range []r3.Vec{{Z: 1}, {X: 1}, {X: -1}, {Y: 1}, {Y: -1}, {Z: -1}} {
		if d.Holds(axis) {
			points = append(points, d.PointOf(axis))
		}
		if axis.Z != 0 { // a table's components along θ and φ may jump there
			points = append(points, s.beside(axis)...)
		}
	}
	for _, pole := range s.poles {
		points = append(points, s.beside(pole)...)
	}
	for i := 0; i < len(s.horizons) && d.IsCut(); i++ {
		facing := d.PointOf(s.horizons[i]).X
		for _, angle := range []float64{facing - 90, facing + 90} {
			points = append(points, d.PointOf(d.Direction(mask.Point{X: angle})))
		}
	}
	return points
}

// offPole is how far from a pole, in radians, the pattern is taken for its limit from that side.
const offPole = 3e-6

// beside returns the points on both sides of a pole, where a cut runs through it.
func (s *Search) beside(pole r3.Vec) []mask.Point {
	d := s.Domain
	if !d.IsCut() || !d.Holds(pole) {
		return nil
	}
	at, off := d.PointOf(pole), offPole/d.Unit()
	return []mask.Point{d.Step(at, mask.Point{X: -off}), d.Step(at, mask.Point{X: off})}
}

// withCusps adds the cusps, which no climb would reach, where they stand above every peak.
func (s *Search) withCusps(r *mask.Region, found []Peak) []Peak {
	cusps := slices.DeleteFunc(s.cusps(), func(p mask.Point) bool { return !r.Contains(s.Domain, p) })
	heights, top := make([]float64, len(cusps)), Highest(found).Height
	s.Height(heights, cusps)
	for i, h := range heights {
		if h > top {
			found = append(found, Peak{At: cusps[i], Height: h})
		}
	}
	return found
}

// Highest returns the highest of the peaks, or a peak of height −∞ if there are none.
func Highest(found []Peak) Peak {
	top := Peak{Height: math.Inf(-1)}
	for _, p := range found {
		if p.Height > top.Height || math.IsNaN(p.Height) {
			top = p
		}
	}
	return top
}

// findings is the peaks found so far. Those inside the region are kept once, however often they are reached.
type findings struct {
	peaks []Peak
	index map[[2]int32]int
	cell  float64 // peaks closer than about this are one

	nearRim   float64 // the greatest height that a flat sheet has shown near the rim of u-v
	unclimbed float64 // the height under which peaks stay as the scan saw them
}

func newFindings(onCurves []Peak, cell float64) *findings {
	return &findings{peaks: onCurves, index: map[[2]int32]int{}, cell: cell}
}

func (f *findings) add(p Peak) {
	key := [2]int32{int32(math.Round(p.At.X / f.cell)), int32(math.Round(p.At.Y / f.cell))}
	if i, ok := f.index[key]; !ok {
		f.index[key] = len(f.peaks)
		f.peaks = append(f.peaks, p)
	} else if p.Height > f.peaks[i].Height {
		f.peaks[i] = p
	}
}
