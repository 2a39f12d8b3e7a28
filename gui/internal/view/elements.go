package view

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/readout"
	"beamstudio/plotting"
)

// movedPositions returns where the latest search has put the elements, or nil if they have not moved.
func (k *Kit) movedPositions() []r3.Vec {
	var moved []r3.Vec
	switch o := k.Doc.Outcome(); {
	case o.Result != nil:
		moved = o.Result.Positions
	case o.Draft != nil && k.Design().Placement.Move:
		moved = o.Draft.Positions
	}
	if len(moved) != len(k.Positions()) {
		return nil
	}
	return moved
}

// latestPositions returns where the elements stand: as a search has moved them, or else as the design has them.
func (k *Kit) latestPositions() []r3.Vec {
	if moved := k.movedPositions(); len(moved) > 0 {
		return moved
	}
	return k.Positions()
}

// marked adds the design's subarrays, turns and rules of placement to a figure, unless the design is at fault.
func (k *Kit) marked(figure plotting.Layout) plotting.Layout {
	if k.Doc.Fault() != nil {
		return figure
	}
	return figure.Marked(k.Design())
}

// layoutFigure returns the latest positions, coloured by the latest weights that fit them.
func (k *Kit) layoutFigure() plotting.Layout {
	p := PatternOf(k.Doc)
	figure := k.marked(plotting.Layout{Positions: k.latestPositions(), Unit: string(k.Design().Array.Unit), Draft: p.Draft})
	if len(p.Trace.Weights) == len(figure.Positions) {
		figure.Weights = p.Trace.Weights
	}
	if off := k.Design().Array.Off; p.Draft && len(off) > 0 {
		figure.Weights = switchedOff(figure.Weights, len(figure.Positions), off)
	}
	return figure
}

// switchedOff returns a copy of a draft, or with none equal weights, that is zero at some elements' numbers.
func switchedOff(draft []complex128, count int, numbers []int) []complex128 {
	weights := slices.Repeat([]complex128{1}, count)
	copy(weights, draft)
	for _, n := range numbers {
		if n >= 1 && n <= count {
			weights[n-1] = 0
		}
	}
	return weights
}

// readLayout is the read-out of a plot of the layout.
func (k *Kit) readLayout(f plotting.Frame, at r2.Vec) string {
	return k.readAmong(k.latestPositions(), f, at)
}

func (k *Kit) readAmong(points []r3.Vec, f plotting.Frame, at r2.Vec) string {
	data := f.Data(at)
	text := ""
	if index, found := (edit.Layout{Positions: points, Frame: f}).ElementAt(at); found {
		data = r2.Vec{X: points[index].X, Y: points[index].Y}
		text = k.describeElement(index) + readout.Gap
	}
	decimals := min(max(3-int(math.Log10(f.Window.X.High-f.Window.X.Low)), 0), 6)
	return text + "(" + look.Signed(data.X, decimals) + ", " + look.Signed(data.Y, decimals) + ") " + k.LengthUnit()
}

// readWeights is the read-out of a plot of the weights.
func (k *Kit) readWeights(f plotting.Frame, at r2.Vec) string {
	number := int(math.Round(f.Data(at).X))
	if number < 1 || number > len(k.Positions()) {
		return ""
	}
	return k.describeElement(number - 1)
}

func (k *Kit) describeElement(index int) string {
	text := fmt.Sprint("Element ", index+1)
	if names := k.Design().Array.ElementNames(); index < len(names) {
		text += " (" + names[index] + ")"
	}
	if indices, numbers := k.Design().Subarrays(); index < len(indices) {
		text += fmt.Sprint(", subarray ", numbers[indices[index]])
	}
	switch result := k.Result(); {
	case result == nil || index >= len(result.Weights):
		return text
	case result.Weights[index] == 0:
		return text + ": not driven"
	default:
		amplitude, phase := cmplx.Polar(result.Weights[index])
		return fmt.Sprintf("%s: %.4g at %s°", text, amplitude, look.Signed(phase*180/math.Pi, 1))
	}
}
