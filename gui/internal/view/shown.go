package view

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/readout"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

// PatternOf returns a document's pattern against its mask. Weights of another design are only ever a draft.
func PatternOf(doc *document.Document) plotting.Pattern {
	o := doc.Outcome()
	if o.Result != nil {
		p := plotting.PatternOf(o.Result)
		p.Trace.Label = look.Typeset(o.Lender)
		return p
	}
	p := plotting.Pattern{Mask: doc.Design().Mask, Draft: true}
	if o.Draft != nil {
		p.Trace = plotting.Trace{Array: o.Draft.Array, Weights: o.Draft.Weights}
	}
	if o.Last != nil {
		p.Mask = edit.WithFoundEdges(p.Mask, o.Last.Mask)
		p.Report = o.Last.Report // only for the height at which the objective regions are drawn
	}
	return p
}

// pattern returns what the plots of the pattern show now, with the comparisons and the tolerance band.
func (k *Kit) pattern() plotting.Pattern {
	p := PatternOf(k.Doc)
	for _, c := range k.Comparisons.All() {
		if c.Result != nil {
			trace := plotting.Trace{Label: look.Typeset(c.Label), Array: c.Result.Array, Weights: c.Result.Weights}
			p.Compare = append(p.Compare, trace)
		}
	}
	if spread := k.Comparisons.Spread(); spread != nil {
		p.Band = report.Band(spread)
	}
	return p
}

func (k *Kit) weightsFigure() plotting.Weights {
	p := k.pattern()
	return plotting.Weights{Trace: p.Trace, Draft: p.Draft, Compare: p.Compare}
}

// layoutFigure returns the present elements, coloured by the latest weights that fit them.
func (k *Kit) layoutFigure() plotting.Layout {
	p := PatternOf(k.Doc)
	figure := plotting.Layout{Positions: k.Positions(), Unit: string(k.Design().Array.Unit), Draft: p.Draft}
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
	points := k.Positions()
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
