package tomledit

import "slices"

// unmatched marks an item that is new.
const unmatched = -1

// align returns, for each item of a list after a change, the index that it had before.
func align(before, after []*node) []int {
	origins := slices.Repeat([]int{unmatched}, len(after))
	taken := make([]bool, len(before))
	match := func(find func(i int) int) {
		for i := range after {
			if origins[i] != unmatched {
				continue
			}
			if k := find(i); k != unmatched && !taken[k] {
				origins[i], taken[k] = k, true
			}
		}
	}
	places := map[string][]int{}
	for k, item := range before {
		places[item.inline()] = append(places[item.inline()], k)
	}
	sameLength := len(before) == len(after)
	match(func(i int) int { // unchanged, and where it was
		if sameLength && before[i].inline() == after[i].inline() {
			return i
		}
		return unmatched
	})
	match(func(i int) int { // unchanged, but moved
		text := after[i].inline()
		for len(places[text]) > 0 && taken[places[text][0]] {
			places[text] = places[text][1:]
		}
		if len(places[text]) == 0 {
			return unmatched
		}
		return places[text][0]
	})
	// Tables that have changed are known by the values that they share, the likest first.
	// The search is quadratic, and a list that is longer was not written by hand.
	const longestSearched, mostShared = 200, 4
	for least := mostShared; least > 0 && max(len(before), len(after)) <= longestSearched; least-- {
		match(func(i int) int {
			if sameLength && !taken[i] && sharedValues(before[i], after[i]) >= least {
				return i
			}
			for k := range before {
				if !taken[k] && sharedValues(before[k], after[i]) >= least {
					return k
				}
			}
			return unmatched
		})
	}
	match(func(i int) int { // wholly changed, where it stood
		if sameLength {
			return i
		}
		return unmatched
	})
	return origins
}

func sharedValues(a, b *node) (count int) {
	for name, field := range a.fields {
		if other := b.fields[name]; other != nil && other.inline() == field.inline() {
			count++
		}
	}
	return count
}
