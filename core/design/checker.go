package design

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Error is a fault in a design.
type Error struct {
	Key     string // the place, as the design file spells it, counting from 1: "mask.region[2].upper_db"
	Problem string
	Cure    string
}

func (e *Error) Error() string { return e.Key + ": " + e.Problem + "; " + e.Cure }

// checker keeps the first fault. It builds no text for a design that has none.
type checker struct {
	table string
	item  int // from 1, in an array of tables
	fault *Error
}

func (c *checker) at(table string) { c.table, c.item = table, 0 }

func (c *checker) atItem(table string, index int) { c.table, c.item = table, index+1 }

// fail notes a fault at a key of the present table or, with no key, at the table itself.
func (c *checker) fail(key, problem, cure string) {
	if c.fault != nil {
		return
	}
	table := c.table
	if c.item > 0 {
		table = fmt.Sprintf("%s[%d]", table, c.item)
	}
	c.fault = &Error{strings.Trim(table+"."+key, "."), problem, cure}
}

func finite(x float64) bool { return x-x == 0 }

func (c *checker) outOfRange(key string, x float64, cure string) {
	if finite(x) {
		c.fail(key, fmt.Sprintf("%g is out of range", x), cure)
	} else {
		c.fail(key, fmt.Sprintf("%g is not a finite number", x), cure)
	}
}

func (c *checker) between(key string, x, low, high float64) {
	if !finite(x) || x < low || x > high {
		c.outOfRange(key, x, fmt.Sprintf("give a number from %g to %g", low, high))
	}
}

// optional is between, for a number whose zero stands for its default.
func (c *checker) optional(key string, x, low, high float64) {
	if x != 0 {
		c.between(key, x, low, high)
	}
}

func (c *checker) positive(key string, x float64) {
	if !finite(x) || x <= 0 {
		c.outOfRange(key, x, "give a number above 0")
	}
}

func (c *checker) notNegative(key string, x float64) {
	if !finite(x) || x < 0 {
		c.outOfRange(key, x, "give a number that is not negative")
	}
}

func (c *checker) decibels(key string, db float64) { c.between(key, db, minLevelDB, maxLevelDB) }

func (c *checker) count(key string, n, low, high int) {
	if n < low || n > high {
		c.fail(key, fmt.Sprintf("%d is out of range", n), fmt.Sprintf("give a whole number from %d to the limit of %d", low, high))
	}
}

func (c *checker) atMost(key string, n, limit int, things string) {
	if n > limit {
		c.fail(key, fmt.Sprintf("%d %s are over the limit of %d", n, things, limit), "use fewer")
	}
}

// seed holds a seed to what TOML can store.
func (c *checker) seed(seed uint64) {
	if seed > math.MaxInt64 {
		c.fail("seed", fmt.Sprintf("%d is out of range", seed), "give a whole number below 2^63")
	}
}

// elements checks a list of element numbers, each of which may be given once.
func (c *checker) elements(key string, numbers []int, count int) {
	if len(numbers) == 0 {
		return
	}
	seen := make([]bool, count+1)
	for _, n := range numbers {
		if n < 1 || n > count {
			c.fail(key, fmt.Sprintf("there is no element %d", n), fmt.Sprintf("elements are numbered from 1 to %d", count))
			return
		}
		if seen[n] {
			c.fail(key, fmt.Sprintf("element %d is listed twice", n), "list it once")
			return
		}
		seen[n] = true
	}
}

func choice[T ~string](c *checker, key string, value T, choices ...T) {
	if slices.Contains(choices, value) {
		return
	}
	var names []string
	for _, name := range choices {
		if name != "" {
			names = append(names, string(name))
		}
	}
	c.fail(key, fmt.Sprintf("%q is not known", value), "choose from "+strings.Join(names, ", "))
}
