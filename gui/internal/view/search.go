package view

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/gui/internal/plotview"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

// search is the view of the steps of a search for the narrowest beam or the fewest elements.
type search struct {
	*View
	kit   *Kit
	steps []core.Step
}

func newSearch(k *Kit) *View {
	plot := plotview.New(k)
	s := &search{View: newView("Search", plot), kit: k}
	plot.FreeAxes = true
	plot.ReadOut = s.readOut
	s.draw = s.show
	s.offered = func() bool {
		goal := k.Design().Goal.Kind
		return goal == design.Beamwidth || goal == design.Elements
	}
	return s.View
}

func (s *search) show() {
	s.steps = nil
	if result := s.kit.Result(); result != nil {
		s.steps = result.Steps
	}
	if len(s.steps) == 0 {
		s.Plots[0].SetEmpty("The steps of a search appear here once it ends. " +
			"Solve with the goal “Narrowest beam” or “Fewest elements”.")
		return
	}
	s.Plots[0].SetFigure(plotting.Steps{Steps: s.steps, YTitle: report.GoalTitle(s.kit.Design())})
}

func (s *search) readOut(f plotting.Frame, at r2.Vec) string {
	number := int(math.Round(f.Data(at).X))
	if number < 1 || number > len(s.steps) {
		return ""
	}
	step := s.steps[number-1]
	outcome := "mask met"
	if !step.Feasible {
		outcome = "mask not met"
	}
	return fmt.Sprintf("Step %d: %s, %s", number, report.GoalValue(s.kit.Design(), step.Value), outcome)
}
