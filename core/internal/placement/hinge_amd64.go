//go:build !noasm

package placement

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func addBreachesAVX2(costs []float32, bounds []bound, rows []float32)

func addBreaches(costs []float32, bounds []bound, rows []float32) {
	if !hasAVX2 || len(costs) == 0 || len(bounds) == 0 {
		addBreachesGo(costs, bounds, rows)
		return
	}
	for i := range bounds {
		_ = rows[bounds[i].row:][2*len(costs)-1] // assembly checks no bounds
	}
	addBreachesAVX2(costs, bounds, rows)
}
