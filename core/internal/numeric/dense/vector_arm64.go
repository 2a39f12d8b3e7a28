//go:build !noasm

package dense

// neon is part of every arm64 processor.
const neon = pureGo + 1

func supported() instructions { return neon }

func tileVector(width, depth int, alpha float64, a []float64, aRow, aStep int, b []float64, bStep int, c []float64, cRow int) {
	for j := 0; j < width; j += 8 {
		for i := 0; i < tileRows; i += 4 {
			tile4x8(depth, alpha, &a[i*aRow], aRow, aStep, &b[j], bStep, &c[i*cRow+j], cRow)
		}
	}
}

//go:noescape
func tile4x8(depth int, alpha float64, a *float64, aRow, aStep int, b *float64, bStep int, c *float64, cRow int)

//go:noescape
func substituteVector(u, inverse, c *float64)

//go:noescape
func dotsVector(rows, width int, alpha float64, a *float64, aRow int, b *float64, bRow int, y *float64)

//go:noescape
func combineVector(rows, width int, a *float64, aRow int, z, y *float64)

//go:noescape
func mixVector(rows, width int, a *float64, aRow int, own, next, dst *float64, dstRow int)

//go:noescape
func phasorsVector(rows, width int, directions, x, y, z, series, cos, sin *float64, dstRow int)
