package designfile

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/array"
)

// writeEmbedded writes the HFSS patterns of x-polarised patches, each rippled by a scatterer of its own.
func writeEmbedded(b *testing.B, dir string, count int) (names []string) {
	b.Helper()
	const step = 5
	random := rand.New(rand.NewPCG(1, 2))
	for n := range count {
		scatterer := r3.Vec{X: 2*random.Float64() - 1, Y: 2*random.Float64() - 1}
		var out strings.Builder
		fmt.Fprintf(&out, "0 180 %d\n0 360 %d\n", 180/step+1, 360/step+1)
		for theta := 0.0; theta <= 180; theta += step {
			for phi := 0.0; phi <= 360; phi += step {
				r := array.Direction(theta, phi)
				echo := cmplx.Rect(0.15, 2*math.Pi*r3.Dot(r, scatterer)+float64(n))
				size, turn := complex((1+r.Z)/2, 0), cmplx.Rect(1, phi*math.Pi/180)
				x, y := size*(1+echo), size*echo/3
				cos, sin := complex(real(turn), 0), complex(imag(turn), 0)
				eTheta, ePhi := x*cos+y*sin, y*cos-x*sin
				fmt.Fprintf(&out, "%.6e %.6e %.6e %.6e\n", real(eTheta), imag(eTheta), real(ePhi), imag(ePhi))
			}
		}
		names = append(names, fmt.Sprintf("e%d.ffd", n))
		if err := os.WriteFile(filepath.Join(dir, names[n]), []byte(out.String()), 0o600); err != nil {
			b.Fatal(err)
		}
	}
	return names
}

// A steered 16 × 16 array with a pattern file for each element, under a ceiling of −25 dB in u-v.
func BenchmarkEmbeddedPatterns(b *testing.B) {
	dir := b.TempDir()
	names := writeEmbedded(b, dir, 256)
	head := `format = 1
goal.kind = "norm"
array = { kind = "planar", columns = 16, rows = 16, spacing = 0.5 }
element = { kind = "files", files = ["` + strings.Join(names, `", "`) + `"] }
[mask]
domain = "uv"
beam = [{ at = [0.3, 0.2] }]
region = [{ circle = [0.3, 0.2, 0.2], outside = true, upper_db = -25 }]
`
	for _, c := range []struct{ name, more string }{{"scalar", ""}, {"polarised", `polarisation = "x"`}} {
		d, _, err := Parse([]byte(head+c.more), "embedded.toml", dir)
		if err != nil {
			b.Fatal(err)
		}
		solve := func(b *testing.B) []complex128 {
			r, err := core.Synthesize(b.Context(), d, core.Options{})
			if err != nil || r.Status != core.Optimal {
				b.Fatal(r, err)
			}
			return r.Weights
		}
		b.Run(c.name+"/solve", func(b *testing.B) {
			for b.Loop() {
				solve(b)
			}
		})
		b.Run(c.name+"/check", func(b *testing.B) {
			weights := solve(b)
			for b.Loop() {
				if r, err := core.Check(b.Context(), d, weights); err != nil || !r.Status.Met() {
					b.Fatal(r, err)
				}
			}
		})
	}
}
