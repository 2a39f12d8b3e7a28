package placement

// bound is a limit on the power at one sample, as the kernel reads it.
type bound struct {
	re, im float32 // the field there
	power  float32
	scale  float32 // positive for a ceiling, and negative for a floor
	row    int     // where the sample's row starts in the table
}

// addBreachesGo adds max(0, scale·(|field + aⱼ|² − power))² to costs[j], for each bound and each column j of a table
// whose rows hold the real parts of the aⱼ and then their imaginary parts. The width is a multiple of 8.
func addBreachesGo(costs []float32, bounds []bound, rows []float32) {
	for _, b := range bounds {
		re, im := rows[b.row:][:len(costs)], rows[b.row+len(costs):][:len(costs)]
		for j := range costs {
			x, y := b.re+re[j], b.im+im[j]
			if breach := b.scale * (x*x + y*y - b.power); breach > 0 {
				costs[j] += breach * breach
			}
		}
	}
}
