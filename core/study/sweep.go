package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
)

// Sweep is a trade-off curve: one design, solved for a range of values x.
type Sweep struct {
	Label    string // what x is; empty is the first move's key
	Moves    []Move // applied in order
	From, To float64
	Points   int
	Log      bool // the values are in a constant ratio, not a constant step
}

// Move sets one number of the design to Offset + Scale·x.
type Move struct {
	Key           string  // as design.Number spells it
	Offset, Scale float64 // a Scale of 0 is 1
}

// Point is one design of a sweep.
type Point struct {
	X float64
	Solution
}

const decimal = `[\d.]+(?:e[+-]?\d+)?`

// linePattern matches an offset before or after a multiple of x.
var linePattern = regexp.MustCompile(`^(?:([+-]?` + decimal + `)([+-])|([+-]?))(?:(` + decimal + `)\*?)?x([+-]` + decimal + `)?$`)

// ParseMove reads a key alone, which is set to x, or a key with a straight line: "KEY=-x", "KEY=90-x", "KEY=0.5x+5".
func ParseMove(text string) (Move, error) {
	key, line, found := strings.Cut(strings.ReplaceAll(text, " ", ""), "=")
	if !found {
		line = "x"
	}
	wrong := fmt.Errorf("cannot read %q; write a key alone, or a key and a line in x such as KEY=-x or KEY=90+0.5x", text)
	parts := linePattern.FindStringSubmatch(line)
	if parts == nil || key == "" || parts[1] != "" && parts[5] != "" {
		return Move{}, wrong
	}
	offset, offsetErr := strconv.ParseFloat(cmp.Or(parts[1], parts[5], "0"), 64)
	scale, scaleErr := strconv.ParseFloat(parts[2]+parts[3]+cmp.Or(parts[4], "1"), 64)
	if offsetErr != nil || scaleErr != nil || scale == 0 {
		return Move{}, wrong
	}
	return Move{key, offset, scale}, nil
}

// String writes the move as ParseMove reads it.
func (m Move) String() string {
	scale := cmp.Or(m.Scale, 1)
	line := fmt.Sprintf("%+gx", scale)
	if math.Abs(scale) == 1 {
		line = line[:1] + "x"
	}
	switch {
	case m.Offset != 0:
		return fmt.Sprintf("%s=%g%s", m.Key, m.Offset, line)
	case scale != 1:
		return m.Key + "=" + line
	}
	return m.Key
}

// Title returns what x is called.
func (s Sweep) Title() string {
	if s.Label != "" || len(s.Moves) == 0 {
		return s.Label
	}
	if first := s.Moves[0]; first.String() != first.Key {
		return "x, in " + first.String()
	}
	return s.Moves[0].Key
}

// Run solves the design at every value. A point that is infeasible, or not a lawful design, is marked and is no error.
// Where a move sets a whole number, such as a count, the values are rounded and each is solved once.
// If ctx ends first, the points that were finished are returned beside its error.
func (s Sweep) Run(ctx context.Context, d *design.Design, progress Progress) ([]Point, error) {
	values, err := s.values(d)
	if err != nil {
		return nil, err
	}
	points := make([]Point, len(values))
	variants := make([]*Solution, len(values))
	for i, x := range values {
		p := &points[i]
		p.X, p.Design, variants[i] = x, d.Clone(), &p.Solution
		for _, m := range s.Moves {
			p.Err = cmp.Or(p.Err, p.Design.SetNumber(m.Key, tidy(m.Offset+cmp.Or(m.Scale, 1)*x)))
		}
		p.Design.Mask.FollowBeam()
		if p.Err == nil && (p.Design.FrequencyHz != d.FrequencyHz || p.Design.Band != d.Band) {
			p.Err = designfile.Resolve(p.Design) // pattern and coupling files hold several frequencies
		}
	}
	err = solveEach(ctx, variants, progress)
	return slices.DeleteFunc(points, Point.unfinished), err
}

// Validate returns the first fault that keeps the sweep from running on a design, or nil.
func (s Sweep) Validate(d *design.Design) error {
	_, err := s.values(d)
	return err
}

func (s Sweep) values(d *design.Design) ([]float64, error) {
	switch span := s.To - s.From; {
	case len(s.Moves) == 0:
		return nil, errors.New("the sweep varies nothing; name a number of the design")
	case s.Points < 2 || s.Points > design.MaxSweepPoints:
		return nil, fmt.Errorf("the sweep has %d points; give from 2 to %d", s.Points, design.MaxSweepPoints)
	case span == 0 || math.IsNaN(span) || math.IsInf(span, 0):
		return nil, fmt.Errorf("the sweep runs from %g to %g; give two different finite numbers", s.From, s.To)
	case s.Log && min(s.From, s.To) <= 0:
		return nil, fmt.Errorf("a logarithmic sweep cannot run from %g to %g; give two numbers above 0", s.From, s.To)
	}
	whole := false
	for _, m := range s.Moves {
		number, err := d.Number(m.Key)
		if err != nil {
			return nil, err
		}
		whole = whole || number.Whole
	}
	values := make([]float64, s.Points)
	if s.Log {
		floats.LogSpan(values, s.From, s.To)
	} else {
		floats.Span(values, s.From, s.To)
	}
	for i, x := range values {
		values[i] = tidy(x)
		if whole {
			values[i] = math.Round(x)
		}
	}
	return slices.Compact(values), nil
}

// tidy rounds away the last bits, so that a point's design says 0.3 and not 0.30000000000000004.
func tidy(x float64) float64 {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 12, 64), 64)
	if err != nil {
		return x
	}
	return rounded
}
