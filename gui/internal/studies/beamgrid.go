package studies

import (
	"fmt"
	"math"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/inspector"
	"beamstudio/gui/internal/look"
	"beamstudio/internal/sizing"
)

// stepped is evenly spaced values of one coordinate.
type stepped struct {
	title          string
	from, to, step float64
}

func (s stepped) values() (values []float64) {
	const dust = 1e-9 // so that rounding does not lose the last value
	// One more than is allowed is passed on, for the study to refuse in its own words.
	steps := min(math.Floor((math.Abs(s.to-s.from)+dust)/s.step), design.MaxSweepPoints)
	for i := range int(steps) + 1 {
		values = append(values, edit.Tidy(s.from+math.Copysign(float64(i)*s.step, s.to-s.from)))
	}
	return values
}

// beamGrid is the directions of a beam table: a range of each coordinate of a mask's notation.
type beamGrid struct {
	mask   mask.Mask
	ranges []stepped
	unit   string
}

func newBeamGrid(m mask.Mask) *beamGrid {
	centre := edit.Pivot(m)
	low, high := m.Domain.Range()
	g := &beamGrid{mask: m, unit: "°"}
	switch notation := sizing.Notation(m); {
	case m.Domain.IsCut():
		g.ranges = []stepped{{"Angle", max(centre.X-30, low), min(centre.X+30, high), 10}}
	case notation == mask.AzEl:
		g.ranges = []stepped{{"Azimuth", -30, 30, 15}, {"Elevation", -10, 10, 10}}
	case notation == mask.ThetaPhi:
		g.ranges = []stepped{{"θ", 10, 30, 10}, {"φ", 0, 270, 90}}
	default:
		g.ranges = []stepped{{"u", -0.5, 0.5, 0.1}, {"v", centre.Y, centre.Y, 0.1}}
		g.unit = ""
	}
	return g
}

// directions returns the grid's points, with the first coordinate running fastest.
func (g *beamGrid) directions() (directions []mask.Point, err error) {
	firsts, seconds := g.ranges[0].values(), []float64{0}
	if len(g.ranges) > 1 {
		seconds = g.ranges[1].values()
	}
	if count := len(firsts) * len(seconds); count > design.MaxSweepPoints {
		return nil, fmt.Errorf("the grid has more than %d beams; take longer steps", design.MaxSweepPoints)
	}
	for _, second := range seconds {
		for _, first := range firsts {
			b, err := inspector.BearingOf(g.mask, [2]float64{first, second})
			if err != nil {
				return nil, err
			}
			directions = append(directions, b.At)
		}
	}
	return directions, nil
}

// ChooseBeams asks for directions, and solves the design for each.
func (s *Studies) ChooseBeams() {
	if !s.desk.Solvable() {
		return
	}
	d := s.desk.Design()
	grid := newBeamGrid(d.Mask)
	f := form.New(420, 110)
	f.Note(form.Fixed("The design is solved once for each direction. The regions round the beam move with it."))
	f.Object(look.Cells([]float32{110}, look.Note("", 0), look.Note("from", 0), look.Note("to", 0), look.Note("step", 0)))
	for i := range grid.ranges {
		r := &grid.ranges[i]
		f.Row(r.title,
			form.Bounded(&r.from, -720, 720).Unit(grid.unit),
			form.Bounded(&r.to, -720, 720).Unit(grid.unit),
			form.Bounded(&r.step, 1e-4, 360).Unit(grid.unit))
	}
	var listed []mask.Bearing
	get, set := form.Variable(&listed)
	list := inspector.Bearings(func() mask.Mask { return d.Mask }, get, set)
	f.Row("Or a list", list.Hint("such as "+inspector.ListExample(d.Mask)))
	s.desk.Ask("Beam table", "Solve", f, func() {
		var directions []mask.Point
		var err error
		for _, b := range listed {
			directions = append(directions, b.At)
		}
		if len(listed) == 0 {
			directions, err = grid.directions()
		}
		if err != nil {
			s.desk.Fail("There is no beam table", err)
			return
		}
		s.solveBeams(d, directions)
	})
}
