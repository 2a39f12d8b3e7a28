//go:build (amd64 || arm64) && !noasm

package placement

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

// hasVectors reports AVX2 or NEON, which every arm64 has.
var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasFMA || runtime.GOARCH == "arm64"

//go:noescape
func addBreachesVector(costs []float32, bounds []bound, rows []float32)

func addBreaches(costs []float32, bounds []bound, rows []float32) {
	if !hasVectors || len(costs) == 0 || len(bounds) == 0 {
		addBreachesGo(costs, bounds, rows)
		return
	}
	for i := range bounds {
		_ = rows[bounds[i].row:][2*len(costs)-1] // assembly checks no bounds
	}
	addBreachesVector(costs, bounds, rows)
}
