package parallel

import (
	"slices"
	"testing"
)

func TestSplitCoversEachIndexOnce(t *testing.T) {
	for _, length := range []int{1, 7, 64, 1001} {
		for _, operations := range []float64{1, 1e7, 1e11} {
			visits := make([]int, length)
			Split(length, 8, operations, func(from, to int) {
				for i := from; i < to && from%8 == 0; i++ {
					visits[i]++
				}
			})
			if slices.Min(visits) != 1 || slices.Max(visits) != 1 {
				t.Errorf("length %d, %g operations: %v", length, operations, visits)
			}
		}
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "task" {
			t.Errorf("recovered %v", cause)
		}
	}()
	For(50, func(int) { panic("task") })
}
