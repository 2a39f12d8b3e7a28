//go:build !linux

package dense

func askForHugePages([]float64) {}
