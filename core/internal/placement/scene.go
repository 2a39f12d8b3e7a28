package placement

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// reference says what the array factor is divided by, before it is held against the mask.
type reference int

const (
	toBeam   reference = iota // its value at k = 0
	toNorm                    // ‖x‖, for levels in dBi
	absolute                  // nothing: free weights carry their own scale
)

// scene is a problem whose elements are alike and lie in one plane, so that each pattern is the element's
// times the array factor A(k) = Σ xₙ exp(j 2π k·pₙ).
type scene struct {
	*problem.Problem
	frame
	reference reference
	beamLevel float64 // |F| toward the first beam
	// layers is how many real numbers make up each free weight: 0, 1 or 2.
	layers int
}

// frame is the line or the plane that the elements lie in.
type frame struct {
	x, y   r3.Vec // unit vectors; on a line y is 0
	size   r2.Vec // of the aperture, in wavelengths
	centre r3.Vec // from which positions are taken
}

func (f frame) isLine() bool { return f.y == r3.Vec{} }

func (f frame) half() r2.Vec { return r2.Scale(0.5, f.size) }

// flatten returns a vector's part within the frame.
func (f frame) flatten(v r3.Vec) r2.Vec { return r2.Vec{X: r3.Dot(v, f.x), Y: r3.Dot(v, f.y)} }

// straight is the distance, in wavelengths, within which a site counts as lying on a line or in a plane.
const straight = 1e-9

// frameOf returns the frame of some sites, if they lie on a line or in a plane across z.
func frameOf(a *array.Array) (f frame, ok bool) {
	low, high := a.Bounds()
	size := r3.Sub(high, low)
	switch {
	case size.X < straight && size.Y < straight:
		f = frame{x: r3.Vec{Z: 1}, size: r2.Vec{X: size.Z}}
	case size.X < straight && size.Z < straight:
		f = frame{x: r3.Vec{Y: 1}, size: r2.Vec{X: size.Y}}
	case size.Z < straight:
		f = boxFrame(size.X, size.Y)
	default:
		return f, false
	}
	f.centre = r3.Scale(0.5, r3.Add(low, high))
	return f, true
}

// boxFrame returns the x-y plane or, with no height, the x axis.
func boxFrame(width, height float64) frame {
	if height < straight {
		return frame{x: r3.Vec{X: 1}, size: r2.Vec{X: width}}
	}
	return frame{x: r3.Vec{X: 1}, y: r3.Vec{Y: 1}, size: r2.Vec{X: width, Y: height}}
}

func newScene(p *problem.Problem, f frame) *scene {
	s := &scene{Problem: p, frame: f, reference: referenceOf(p), beamLevel: beamLevel(p.Mask), layers: 2}
	if p.Feed.Equal {
		s.layers = 0
	} else if p.Feed.Real {
		s.layers = 1
	}
	return s
}

func referenceOf(p *problem.Problem) reference {
	switch {
	case p.InDBi():
		return toNorm
	case len(p.Mask.Beams) == 0 && !p.Feed.Equal:
		return absolute
	default:
		return toBeam
	}
}

// alike reports whether the elements have one pattern, which each condition only shifts the array factor under.
func alike(p *problem.Problem) bool {
	return !p.Feed.SubarrayShifters && p.Feed.Delays != problem.PerSubarray &&
		!slices.ContainsFunc(p.Conditions, func(c problem.Condition) bool {
			_, shared := c.Co.Shared()
			return !shared
		})
}

// beamLevel returns the level of the first beam. Equal weights peak where they are steered even if the mask has
// no beam, and the peak is then taken to be as high as the regions there let it.
func beamLevel(m mask.Mask) float64 {
	if len(m.Beams) > 0 {
		return mask.Amplitude(m.Beams[0].GainDB)
	}
	const overFloorDB = 3
	highest, wanted := math.Inf(1), 0.0
	for i := range m.Regions {
		r := &m.Regions[i]
		level := func(l mask.Level) float64 { return r.LevelAt(l, m.Domain, m.Aim()) }
		if !r.Contains(m.Domain, m.Aim()) {
			continue
		}
		if len(r.Upper) > 0 {
			highest = min(highest, level(r.Upper))
		}
		if len(r.Target) > 0 {
			wanted = level(r.Target)
		} else if len(r.Lower) > 0 {
			wanted = level(r.Lower) + overFloorDB
		}
	}
	return mask.Amplitude(min(highest, wanted))
}

// silent is the amplitude below which an element's pattern counts as this much, so that ratios stay finite.
const silent = 1e-9

// elementGain returns the size of one component of the element's field.
func elementGain(c *problem.Condition, component mask.Component, r r3.Vec) float64 {
	size := func(a *array.Array) float64 {
		if a == nil {
			return 0
		}
		element, _ := a.Shared()
		return cmplx.Abs(element.Field(r))
	}
	switch component {
	case mask.Cross:
		return max(size(c.Cross), silent)
	case mask.Total:
		return max(math.Hypot(size(c.Co), size(c.Cross)), silent)
	default:
		return max(size(c.Co), silent)
	}
}

// scale returns the factor that, with the element's gain, turns a beam's normalised array factor into |F|.
func (s *scene) scale(beam int) float64 {
	toward := func(beam int) float64 {
		i := slices.IndexFunc(s.Conditions, func(c problem.Condition) bool { return c.Beam == beam })
		return elementGain(&s.Conditions[i], mask.Co, s.Conditions[i].Aim)
	}
	if s.reference == toBeam {
		return s.beamLevel / toward(beam)
	}
	return toward(0) / toward(beam)
}

// view is a condition at one frequency, under which the direction r has the wave vector k = ρ·r − shift.
type view struct {
	*problem.Condition
	ratio float64
	shift r3.Vec
	scale float64
}

// nominal returns the first beam at f₀.
func (s *scene) nominal() *view {
	return &view{Condition: &s.Conditions[0], ratio: 1, shift: s.Conditions[0].Aim, scale: s.scale(0)}
}

// views returns each condition at frequencies whose ratios lie a step apart, but at no more than some number.
func (s *scene) views(step float64, most int) (views []view) {
	for i := range s.Conditions {
		c := &s.Conditions[i]
		for _, ratio := range ratiosOf(c, step, most) {
			shift := c.Aim
			if s.Feed.Delays != problem.Nowhere {
				shift = r3.Scale(ratio, shift)
			}
			views = append(views, view{c, ratio, shift, s.scale(c.Beam)})
		}
	}
	return views
}

// ratiosOf returns ratios that cover a condition's band, with both its edges.
func ratiosOf(c *problem.Condition, step float64, most int) []float64 {
	ratios := []float64{c.Low}
	steps := min(math.Ceil((c.High-c.Low)/step), float64(max(most-1, 2)))
	for k := 1.0; k <= steps; k++ {
		ratios = append(ratios, c.Low+(c.High-c.Low)*k/steps)
	}
	return ratios
}

func (s *scene) waveVector(v *view, r r3.Vec) r2.Vec {
	return s.flatten(r3.Sub(r3.Scale(v.ratio, r), v.shift))
}

// needsAt returns what a view's regions ask of the array factor at a wave vector.
func (s *scene) needsAt(v *view, k r2.Vec) (total needs) {
	domain := s.Mask.Domain
	along := r2.Scale(1/v.ratio, r2.Add(k, s.flatten(v.shift)))
	within := r3.Add(r3.Scale(along.X, s.x), r3.Scale(along.Y, s.y))
	across := math.Sqrt(max(0, 1-r2.Norm2(along)))
	look := func(normal r3.Vec) {
		r := r3.Add(within, r3.Scale(across, normal))
		if !domain.Holds(r) || across == 0 && domain != mask.UVSquare {
			return
		}
		at := domain.PointOf(r)
		for i := range v.Regions {
			if region := &v.Regions[i]; region.Contains(domain, at) {
				total.add(s.needsOf(v, region, at, r))
			}
		}
	}
	if !s.isLine() {
		look(r3.Vec{Z: 1})
		look(r3.Vec{Z: -1})
		return total
	}
	// A line has one k for a whole cone of directions, which meets a cut in its own plane or the one across it.
	turns := 32
	if domain.IsCut() {
		turns = 4
	}
	first := r3.Vec{X: s.x.Z, Y: s.x.X, Z: s.x.Y}
	second := r3.Cross(s.x, first)
	for turn := range turns {
		sin, cos := math.Sincos(2 * math.Pi * float64(turn) / float64(turns))
		look(r3.Add(r3.Scale(cos, first), r3.Scale(sin, second)))
	}
	return total
}

// needsOf returns what one region asks of the array factor at a point, whose direction is r.
func (s *scene) needsOf(v *view, region *mask.Region, at mask.Point, r r3.Vec) needs {
	n := regionNeeds(s.Problem, region, at, s.typicalNorm(v)).through(v.scale * elementGain(v.Condition, region.Component, r))
	// The level at the beam is fixed, so a limit that close to it leaves no room for a guard.
	const nearBeam = 1.1
	guarded := n.guarded(guardFor(s.isLine()))
	if s.reference == toBeam && n.floor*nearBeam > 1 {
		guarded.floor = n.floor
	}
	if s.reference == toBeam && n.ceiling < nearBeam {
		guarded.ceiling = n.ceiling
	}
	// Weights that are in phase peak at the beam.
	if s.reference == toBeam && s.layers < 2 && n.ceiling <= 1+silent {
		guarded.ceiling = 0
	}
	return guarded
}

// typicalNorm returns about what ‖w‖ will be.
func (s *scene) typicalNorm(v *view) float64 {
	if s.reference == toNorm {
		return 1
	}
	return v.scale / math.Sqrt(float64(s.Array.Len()))
}
