//go:build !(amd64 || arm64) || noasm

package placement

func addBreaches(costs []float32, bounds []bound, rows []float32) { addBreachesGo(costs, bounds, rows) }
