// Package bisect finds where a test on one number changes its answer.
package bisect

// Edge halves, so many times, an interval on whose two ends a test differs, and returns what is left of it.
func Edge(before, after float64, halvings int, test func(float64) bool) (stillBefore, alreadyAfter float64) {
	first := test(before)
	for range halvings {
		if middle := (before + after) / 2; test(middle) == first {
			before = middle
		} else {
			after = middle
		}
	}
	return before, after
}

// Runs returns the stretches of from…to on which a test holds, as far as a scan of so many steps shows them.
// The test holds at both ends of each.
func Runs(from, to float64, steps int, test func(float64) bool) (runs [][2]float64) {
	start, last, within := from, from, test(from)
	for i := 1; i <= steps; i++ {
		next := from + (to-from)*float64(i)/float64(steps)
		if test(next) != within {
			before, after := Edge(last, next, 40, test)
			if within {
				runs = append(runs, [2]float64{start, before})
			}
			start, within = after, !within
		}
		last = next
	}
	if within {
		runs = append(runs, [2]float64{start, to})
	}
	return runs
}
