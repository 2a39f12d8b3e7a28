package patternfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/format/atomicfile"
	"beamstudio/core/mask"
)

// MSIExtension ends the name of an MSI Planet file.
const MSIExtension = ".msi"

const (
	degree = math.Pi / 180
	// deepestLossDB stands for a null, and for a direction in which the elements are not known.
	deepestLossDB = 99
)

// mast is how an array stands for a planning tool: its boresight, and the way up.
type mast struct {
	front, up r3.Vec
	words     string
}

func mastOf(domain mask.Domain) mast {
	switch domain {
	case mask.Azimuth:
		return mast{r3.Vec{X: 1}, r3.Vec{Z: 1}, "faces x with z up"}
	case mask.Axis:
		return mast{r3.Vec{Y: 1}, r3.Vec{Z: 1}, "faces y with z up"}
	default:
		return mast{r3.Vec{Z: 1}, r3.Vec{Y: 1}, "faces z with y up"}
	}
}

func (m mast) right() r3.Vec { return r3.Cross(m.front, m.up) }

// direction takes degrees clockwise from the boresight, seen from above, and then down from the horizon.
func (m mast) direction(clockwise, down float64) r3.Vec {
	sinAcross, cosAcross := math.Sincos(clockwise * degree)
	sinDown, cosDown := math.Sincos(down * degree)
	level := r3.Add(r3.Scale(cosAcross, m.front), r3.Scale(sinAcross, m.right()))
	return r3.Sub(r3.Scale(cosDown, level), r3.Scale(sinDown, m.up))
}

// angles is the inverse of direction.
func (m mast) angles(r r3.Vec) (clockwise, down float64) {
	ahead, aside := r3.Dot(r, m.front), r3.Dot(r, m.right())
	return math.Atan2(aside, ahead) / degree, math.Atan2(-r3.Dot(r, m.up), math.Hypot(ahead, aside)) / degree
}

// CheckMSI returns the fault that SaveMSI would find in a design, before there are any weights.
func CheckMSI(d *design.Design) error {
	if d.FrequencyHz == 0 {
		return errors.New("an MSI file states its frequency, and the design has none; give it frequency_hz")
	}
	return nil
}

// SaveMSI replaces the file at path with the horizontal and the vertical cut through a result's peak,
// in the MSI Planet format that radio planning tools take.
func SaveMSI(path string, d *design.Design, r *core.Result) error {
	text, err := planet(d, r)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return atomicfile.WriteBytes(path, []byte(text))
}

func planet(d *design.Design, r *core.Result) (string, error) {
	if err := CheckMSI(d); err != nil {
		return "", err
	}
	stand := mastOf(r.Mask.Domain)
	peak := r.Mask.Domain.Direction(r.Figures.Peak)
	across, down := stand.angles(peak)
	const count = 360
	directions := make([]r3.Vec, 2*count, 2*count+1)
	for angle := range count {
		directions[angle] = stand.direction(float64(angle), down)
		directions[count+angle] = stand.direction(across, float64(angle))
	}
	levels, unknown := levelsToward(r.Array, r.Weights, append(directions, peak))
	if unknown > len(directions)*3/4 || !r.Array.Covers(stand.direction(across+1, down+1)) {
		return "", errors.New("the elements' pattern is not known round the beam in both planes; give one over θ and φ")
	}
	top := slices.Max(levels)
	if top <= mask.FloorDB {
		return "", errors.New("the pattern is 0 on both cuts; solve the design again")
	}
	remarks := []string{fmt.Sprintf("From Beam Studio. The array %s. The cuts pass through the peak, at %.1f deg clockwise and %.1f deg down.",
		stand.words, across+0, down+0)}
	if !r.Status.Met() {
		remarks = slices.Insert(remarks, 0, "WARNING: these weights do NOT meet the mask.")
	}
	if unknown > 0 {
		remarks = append(remarks, fmt.Sprintf("Where the elements' pattern is not known, the loss is given as %d dB.", deepestLossDB))
	}
	toGain := 1.0
	if d.Element.Kind == design.Files && len(d.Element.Loaded) > 0 {
		if pattern, ok := d.Element.Loaded[0].(interface{ ToGain() float64 }); ok {
			toGain = pattern.ToGain()
		}
	}
	if toGain == 0 {
		remarks = append(remarks, "The elements' files give no gain, so GAIN is at their own scale.")
	}
	var out strings.Builder
	fmt.Fprintf(&out, "NAME %s\nFREQUENCY %.10g\n", cmp.Or(printable(d.Name), "Array"), d.FrequencyHz/1e6)
	fmt.Fprintf(&out, "GAIN %.2f dBi\nTILT ELECTRICAL\n", top+mask.DB(cmp.Or(toGain, 1)/cmplxs.Norm(r.Weights, 2)))
	fmt.Fprintf(&out, "COMMENT %s\n", strings.Join(remarks, " "))
	for i, cut := range []string{"HORIZONTAL", "VERTICAL"} {
		fmt.Fprintln(&out, cut, count)
		for angle, level := range levels[i*count:][:count] {
			fmt.Fprintf(&out, "%d %.2f\n", angle, min(top-level, deepestLossDB))
		}
	}
	return strings.ReplaceAll(out.String(), "\n", "\r\n"), nil // the planning tools are Windows programs
}

// levelsToward returns the pattern in dB, and in how many of the directions it is not known.
func levelsToward(a *array.Array, weights []complex128, directions []r3.Vec) (levels []float64, unknown int) {
	values := make([]complex128, len(directions))
	a.Field(weights).At(values, directions)
	for i, f := range values {
		if !a.Covers(directions[i]) {
			f = 0
			unknown++
		}
		levels = append(levels, mask.DB(cmplx.Abs(f)))
	}
	return levels, unknown
}

// printable keeps a name on its line.
func printable(name string) string {
	return strings.Join(strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsPrint(r) || r == ' ' }), " ")
}
