package mask

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

func randomDirection(rng *rand.Rand) r3.Vec {
	return r3.Unit(r3.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: rng.NormFloat64()})
}

func TestNotationsNameTheSameDirections(t *testing.T) {
	if got := UV.Bearing(Angles{AzEl, 30, 10}).At; math.Abs(got.X-0.492404) > 1e-6 || math.Abs(got.Y-0.173648) > 1e-6 {
		t.Errorf("az 30°, el 10° is at %v", got)
	}
	if got := (Angles{ThetaPhi, 90, 90}).Vector(); got != Elevation.Direction(Point{X: 90}) || got != yAxis {
		t.Errorf("θ 90°, φ 90° is %v", got)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		r := randomDirection(rng)
		for _, back := range []r3.Vec{AzEl.Angles(r).Vector(), ThetaPhi.Angles(r).Vector(), Sphere.Direction(Sphere.PointOf(r))} {
			if r3.Norm(r3.Sub(back, r)) > 1e-12 {
				t.Fatalf("%v comes back as %v", r, back)
			}
		}
		if UV.Holds(r) != (r.Z > 0) || Broadside.Holds(r) {
			t.Fatalf("%v is held by a domain that lacks it, or not by one that has it", r)
		}
	}
}

func TestAStepOnTheSphereUndoesAnOffset(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, from := range []Point{{}, {180, 0}, {90, 90}, {90, 270}, {33, 359}, {120, 140}} {
		for range 50 {
			r := randomDirection(rng)
			to := Sphere.PointOf(r)
			angle := math.Acos(r3.Dot(Sphere.Direction(from), r)) / degree
			reached := Sphere.Direction(Sphere.Step(from, Sphere.Offset(from, to)))
			if math.Abs(Sphere.Distance(from, to)-angle) > 1e-9 || r3.Norm(r3.Sub(reached, r)) > 1e-12 {
				t.Fatalf("from %v to %v: %g° and not %g°, ending at %v", from, to, Sphere.Distance(from, to), angle, reached)
			}
		}
	}
	if got := AzEl.Angles(Sphere.Direction(Sphere.Step(Point{40, 0}, Point{Y: 7}))); math.Abs(got.First-40)+math.Abs(got.Second-7) > 1e-9 {
		t.Errorf("a step upward from az 40° ends at %v", got)
	}
}

func TestAngularShapesHoldWhatTheirAnglesSay(t *testing.T) {
	axis := Angles{AzEl, 40, -20}.Vector()
	offAxis := func(r r3.Vec) float64 { return math.Acos(r3.Dot(r, axis)) / degree }
	inSector := func(r r3.Vec) bool { // from 60° on through the back to −150°
		az, el := math.Atan2(r.X, r.Z)/degree, math.Asin(r.Y)/degree
		return (az >= 60 || az <= -150) && el >= -30 && el <= 50
	}
	rng := rand.New(rand.NewPCG(5, 6))
	for _, d := range []Domain{UV, Sphere} {
		zone := Shape{Kind: OffAxis, Centre: d.PointOf(axis), From: 20, To: 70}
		sector := Shape{Kind: Sector, Az: [2]float64{60, 210}, El: [2]float64{-30, 50}}
		region := Region{Shape: zone, Except: []Shape{sector}, Upper: Level{{20, 0}, {70, -50}}}
		for range 2000 {
			r := randomDirection(rng)
			if !d.Holds(r) {
				continue
			}
			at, angle := d.PointOf(r), offAxis(r)
			want := angle >= 20 && angle <= 70 && !inSector(r)
			if region.Contains(d, at) != want || want && math.Abs(region.LevelAt(region.Upper, d, at)-(20-angle)) > 1e-6 {
				t.Fatalf("%s: at %v, %g° off axis, the region holds: %v", d, at, angle, !want)
			}
			if low, high := region.BoundsIn(d); want && (at.X < low.X || at.X > high.X || at.Y < low.Y || at.Y > high.Y) {
				t.Fatalf("%s: %v is outside the bounds %v to %v", d, at, low, high)
			}
		}
		for _, c := range region.Curves(d) {
			for k := range 21 {
				if at := c.At(float64(k) / 20); !region.Contains(d, at) {
					t.Fatalf("%s: the border leaves the region at %v", d, at)
				}
			}
		}
	}
}

// A circle at an angle α from its axis is 360°·sin α long.
func TestAZoneHasTwoWholeCirclesForItsBorder(t *testing.T) {
	const steps = 500
	zone := Region{Shape: Shape{Kind: OffAxis, Centre: Point{20, 355}, From: 20, To: 130}}
	var length float64
	for _, c := range zone.Curves(Sphere) {
		for k := range steps {
			length += Sphere.Distance(c.At(float64(k)/steps), c.At(float64(k+1)/steps))
		}
	}
	if want := 360 * (math.Sin(20*degree) + math.Sin(130*degree)); math.Abs(length-want) > 0.01 {
		t.Errorf("the border is %g° long, want %g°", length, want)
	}
}

func TestIntervalsAreWhatARegionHoldsOfACut(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for trial := range 300 {
		d := []Domain{Broadside, Axis, Azimuth}[trial%3]
		low, high := d.Range()
		shape := func() Shape {
			at, size := low+(high-low)*rng.Float64(), 5+60*rng.Float64()
			if rng.IntN(2) == 0 {
				return Shape{Kind: Span, From: at - size, To: at + size}
			}
			return Shape{Kind: OffAxis, Centre: Point{X: at}, From: float64(rng.IntN(2)) * size / 2, To: size}
		}
		region := Region{Shape: shape(), Outside: rng.IntN(2) == 0, Except: []Shape{shape(), shape()}}
		intervals := region.Intervals(d)
		for angle := low + 0.3; angle < high; angle++ {
			listed := false
			for _, ends := range intervals {
				listed = listed || withinTurn(angle-ends[0]) <= ends[1]-ends[0]
			}
			if listed != region.Contains(d, Point{X: angle}) {
				t.Fatalf("%s: %+v has the intervals %v, which are wrong at %g", d, region, intervals, angle)
			}
		}
	}
}

func TestOnlyARangeThatIsNotAnchoredFollowsTheBeam(t *testing.T) {
	beam := Point{0.3, 0.1}
	free := Shape{Kind: OffAxis, To: 9}
	anchored := Shape{Kind: OffAxis, To: 9, Anchored: true}
	m := Mask{Domain: UV, Beams: []Beam{{At: beam}}, Regions: []Region{{Shape: anchored, Except: []Shape{free}}}}
	if r := m.Aimed().Regions[0]; r.Shape.Centre != (Point{}) || r.Except[0].Centre != beam || m.Regions[0].Except[0].Centre == beam {
		t.Errorf("the aimed region is %+v, and the first %+v", r, m.Regions[0])
	}
}
