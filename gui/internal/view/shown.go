package view

import (
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/look"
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
		p.Viewer = o.Last.Viewer // so that the chosen frequency and beam stay while an edit is solved
		if p.Viewer == nil || len(doc.Design().Scan) != len(p.Viewer.Beams())-1 || o.Last.Mask.Domain != p.Mask.Domain {
			p.Viewer = nil
		}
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
