//go:build !noasm

package dense

import "golang.org/x/sys/cpu"

//go:generate go run -C gen . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg dense

const (
	avx2 = pureGo + 1 + iota
	avx512
)

func supported() instructions {
	switch {
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL:
		return avx512
	case cpu.X86.HasAVX2 && cpu.X86.HasFMA:
		return avx2
	default:
		return pureGo
	}
}

func tileVector(width, depth int, alpha float64, a []float64, aRow, aStep int, b []float64, bStep int, c []float64, cRow int) {
	switch {
	case using == avx2:
		kernel, step := tile8AVX2, 8
		if width == panel {
			kernel, step = tile12AVX2, 12
		}
		for j := 0; j < width; j += step {
			kernel(depth, alpha, &a[0], aRow, aStep, &b[j], bStep, &c[j], cRow)
			kernel(depth, alpha, &a[4*aRow], aRow, aStep, &b[j], bStep, &c[4*cRow+j], cRow)
		}
	case width == panel:
		tile24AVX512(depth, alpha, &a[0], aRow, aStep, &b[0], bStep, &c[0], cRow)
	case width == 16:
		tile16AVX512(depth, alpha, &a[0], aRow, aStep, &b[0], bStep, &c[0], cRow)
	default:
		tile8AVX512(depth, alpha, &a[0], aRow, aStep, &b[0], bStep, &c[0], cRow)
	}
}

func substituteVector(u, inverse, c *float64) {
	if using == avx512 {
		substituteAVX512(u, inverse, c)
	} else {
		substituteAVX2(u, inverse, c)
	}
}

func dotsVector(rows, width int, alpha float64, a *float64, aRow int, b *float64, bRow int, y *float64) {
	if using == avx512 {
		dotsAVX512(rows, width, alpha, a, aRow, b, bRow, y)
	} else {
		dotsAVX2(rows, width, alpha, a, aRow, b, bRow, y)
	}
}

func combineVector(rows, width int, a *float64, aRow int, z, y *float64) {
	if using == avx512 {
		combineAVX512(rows, width, a, aRow, z, y)
	} else {
		combineAVX2(rows, width, a, aRow, z, y)
	}
}

func mixVector(rows, width int, a *float64, aRow int, own, next, dst *float64, dstRow int) {
	if using == avx512 {
		mixAVX512(rows, width, a, aRow, own, next, dst, dstRow)
	} else {
		mixAVX2(rows, width, a, aRow, own, next, dst, dstRow)
	}
}

func phasorsVector(rows, width int, directions, x, y, z, series, cos, sin *float64, dstRow int) {
	if using == avx512 {
		phasorsAVX512(rows, width, directions, x, y, z, series, cos, sin, dstRow)
	} else {
		phasorsAVX2(rows, width, directions, x, y, z, series, cos, sin, dstRow)
	}
}
