//go:build (amd64 || arm64) && !noasm

package dense

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Each function here touches the last element of its operands first, since assembly checks no bounds.

func tile(width, depth int, alpha float64, a []float64, aRow, aStep int, b []float64, bStep int, c []float64, cRow int) {
	if depth == 0 {
		return
	}
	_, _, _ = a[(tileRows-1)*aRow+(depth-1)*aStep], b[(depth-1)*bStep+width-1], c[(tileRows-1)*cRow+width-1]
	if using == pureGo {
		tileGo(width, depth, alpha, a, aRow, aStep, b, bStep, c, cRow)
		return
	}
	tileVector(width, depth, alpha, a, aRow, aStep, b, bStep, c, cRow)
}

func substitute(u, inverse, c []float64) {
	_, _, _ = u[(tileRows-1)*(panel+1)], inverse[tileRows-1], c[tileRows*panel-1]
	if using == pureGo {
		substituteGo(u, inverse, c)
		return
	}
	substituteVector(&u[0], &inverse[0], &c[0])
}

func dots(width int, alpha float64, a []float64, aRow int, b []float64, bRow int, y []float64) {
	rows := len(y) &^ 3
	if using == pureGo || rows == 0 || width == 0 {
		dotsGo(width, alpha, a, aRow, b, bRow, y)
		return
	}
	_, _ = a[(rows-1)*aRow+width-1], b[(rows-1)*bRow+width-1]
	dotsVector(rows, width, alpha, &a[0], aRow, &b[0], bRow, &y[0])
	if rows < len(y) {
		dotsGo(width, alpha, a[rows*aRow:], aRow, b[rows*bRow:], bRow, y[rows:])
	}
}

func combine(a []float64, aRow int, z, y []float64) {
	rows := len(z) &^ 3
	if using == pureGo || rows == 0 || len(y) == 0 {
		combineGo(a, aRow, z, y)
		return
	}
	_ = a[(rows-1)*aRow+len(y)-1]
	combineVector(rows, len(y), &a[0], aRow, &z[0], &y[0])
	if rows < len(z) {
		combineGo(a[rows*aRow:], aRow, z[rows:], y)
	}
}

func mix(width int, a []float64, aRow int, own, next, dst []float64, dstRow int) {
	rows := len(own)
	if using == pureGo || rows == 0 || width == 0 {
		mixGo(width, a, aRow, own, next, dst, dstRow)
		return
	}
	_, _, _ = a[rows*aRow+width-1], next[rows-1], dst[(rows-1)*dstRow+width-1]
	mixVector(rows, width, &a[0], aRow, &own[0], &next[0], &dst[0], dstRow)
}

// halfTurnSeries holds the Taylor series of sin πt / t and of cos πt in t², laid out as the kernel reads them.
// For |t| ≤ ½, eleven terms leave an error of 2e-17.
var halfTurnSeries = func() (series [2 * seriesTerms * 8]float64) {
	term := 1.0
	for power := range 2 * seriesTerms {
		index := seriesTerms*(1-power%2) + seriesTerms - 1 - power/2
		for lane := range 8 {
			series[8*index+lane] = term * float64(1-2*(power/2%2))
		}
		term *= math.Pi / float64(power+1)
	}
	return series
}()

const seriesTerms = 11

func phasors(directions []r3.Vec, x, y, z, cos, sin []float64, dstRow int) {
	rows, width := len(directions), len(x)
	if using == pureGo || rows == 0 || width == 0 {
		phasorsGo(directions, x, y, z, cos, sin, dstRow)
		return
	}
	_, _, _, _ = y[width-1], z[width-1], cos[(rows-1)*dstRow+width-1], sin[(rows-1)*dstRow+width-1]
	phasorsVector(rows, width, &directions[0].X, &x[0], &y[0], &z[0], &halfTurnSeries[0], &cos[0], &sin[0], dstRow)
}
