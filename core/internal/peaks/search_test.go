package peaks_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/mask"
)

// nearTheRim returns a search over a square of elements whose beam is steered to about the rim of u-v.
func nearTheRim(rng *rand.Rand) (search *peaks.Search, azimuth float64) {
	side := 10 + rng.IntN(14)
	radius, azimuth := 1+0.03*rng.NormFloat64(), 2*math.Pi*rng.Float64()
	aim := r3.Vec{X: radius * math.Cos(azimuth), Y: radius * math.Sin(azimuth)}
	a := &array.Array{Elements: []array.Element{array.Cosine{Axis: r3.Vec{Z: 1}, Exponent: 0.02 + 0.5*rng.Float64()}}}
	var weights []complex128
	for n := range side * side {
		p := r3.Vec{X: 0.4 * float64(n%side), Y: 0.4 * float64(n/side)}
		a.Positions = append(a.Positions, p)
		weights = append(weights, cmplx.Rect(1, -2*math.Pi*r3.Dot(aim, p)))
	}
	field := a.Field(weights)
	height := func(dst []float64, at []mask.Point) {
		directions, values := make([]r3.Vec, len(at)), make([]complex128, len(at))
		for i, p := range at {
			directions[i] = mask.UV.Direction(p)
		}
		field.At(values, directions)
		for i, f := range values {
			dst[i] = cmplx.Abs(f)
		}
	}
	return &peaks.Search{Scale: peaks.ScaleOf(a, mask.UV), Height: height, PerLobe: 7, Above: math.Inf(1), Thorough: true}, azimuth
}

func TestNoPointByTheRimStandsAboveThePeakThatIsFound(t *testing.T) {
	const steps = 120
	whole := mask.UV.Whole()
	for seed := range uint64(20) {
		search, azimuth := nearTheRim(rand.New(rand.NewPCG(seed, 1)))
		var points []mask.Point
		for i := range steps * steps {
			elevation := 0.6 * float64(i/steps) / steps
			turn := azimuth + 0.1*(float64(i%steps)/steps-0.5)
			points = append(points, mask.Point{X: math.Cos(elevation) * math.Cos(turn), Y: math.Cos(elevation) * math.Sin(turn)})
		}
		heights := make([]float64, len(points))
		search.Height(heights, points)
		top := peaks.Highest(search.In(t.Context(), &whole))
		for i, h := range heights {
			if h > top.Height*(1+2e-4) {
				t.Fatalf("seed %d: %v at %v, over the peak of %v at %v", seed, h, points[i], top.Height, top.At)
			}
		}
	}
}

func TestTheHighestLobesAreExactWhenTheRestAreNotClimbed(t *testing.T) {
	whole := mask.UV.Whole()
	for seed := range uint64(5) {
		search, _ := nearTheRim(rand.New(rand.NewPCG(seed, 2)))
		search.Above = 0
		all := peaks.Highest(search.In(t.Context(), &whole))
		search.Most = 3
		if few := peaks.Highest(search.In(t.Context(), &whole)); few.Height != all.Height {
			t.Errorf("seed %d: %v from a few climbs, %v from all", seed, few.Height, all.Height)
		}
	}
}

func TestAPeakInACornerIsFound(t *testing.T) {
	whole := mask.UV.Whole()
	pair := &array.Array{Positions: []r3.Vec{{}, {X: 3, Y: 3}}, Elements: []array.Element{array.Isotropic{}, array.Isotropic{}}}
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 3))
		top := mask.Point{X: rng.Float64() - 0.5, Y: rng.Float64() - 0.5}
		slant := math.Pi * rng.Float64()
		ridge := func(dst []float64, at []mask.Point) {
			for i, p := range at {
				across := (p.X-top.X)*math.Cos(slant) + (p.Y-top.Y)*math.Sin(slant)
				dst[i] = math.Exp(-20*math.Pow(mask.UV.Distance(p, top), 2) - 0.5*math.Abs(across))
			}
		}
		search := peaks.Search{Scale: peaks.ScaleOf(pair, mask.UV), Height: ridge, PerLobe: 7, Above: math.Inf(1), Thorough: true}
		if found := peaks.Highest(search.In(t.Context(), &whole)); mask.DB(found.Height) < -0.002 {
			t.Errorf("seed %d: the peak is missed by %.4f dB", seed, mask.DB(found.Height))
		}
	}
}
