package inspector

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/theme"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
)

var (
	weightKinds = form.Offer(design.Weights(""), "Amplitude and phase").
			With(design.Amplitude, "Amplitude only, steered").
			With(design.Equal, "All equal, steered")
	groupings = form.Offer(edit.Ungrouped, "None").
			With(edit.InBlocks, "Blocks").
			With(edit.Listed, "Painted on the layout").
			With(edit.FromFile, "From the layout file")
	shifterStages  = form.Offer(design.Stage(""), "At each element").With(design.PerSubarray, "At each subarray")
	elementDelays  = form.Offer(design.Stage(""), "None").With(design.PerElement, "At each element")
	subarrayDelays = slices.Clone(elementDelays).With(design.PerSubarray, "At each subarray")
)

func (in *Inspector) feedSummary() string {
	d := in.design()
	feed := &d.Feed
	return summary("one weight each",
		when(feed.Weights == design.Amplitude, "amplitudes"),
		when(feed.Weights == design.Equal, "equal"),
		when(feed.HasSubarrays(), in.subarrayCount()),
		when(feed.Delays == design.PerElement || feed.Delays == design.PerSubarray, "delays"),
		when(d.Limits.DynamicRange > 0, "range ≤ "+form.FormatNumber(d.Limits.DynamicRange)))
}

func (in *Inspector) subarrayCount() string {
	if in.doc.Fault() != nil || !in.design().Feed.HasSubarrays() {
		return "subarrays"
	}
	_, numbers := in.design().Subarrays()
	return fmt.Sprint(len(numbers), " subarray", when(len(numbers) > 1, "s"))
}

func (in *Inspector) weightKind() *form.Selector {
	return choice(in, "weights", weightKinds, func(d *design.Design) *design.Weights { return &d.Feed.Weights })
}

func (in *Inspector) feedForm(f *form.Form) {
	grouped := func() bool { return in.design().Feed.HasSubarrays() }
	shifters := func(d *design.Design) *design.Stage { return &d.Feed.PhaseShifters }
	delays := func(d *design.Design) *design.Stage { return &d.Feed.Delays }
	getRange, setRange := typed(in, "dynamic range", "limits", func(d *design.Design) *float64 { return &d.Limits.DynamicRange })

	f.Row("Weights", in.weightKind())
	in.subarrayRows(f)
	f.Row("Phase shifters", choice(in, "phase shifters", shifterStages, shifters)).When(grouped)
	f.Row("Time delays", choice(in, "delays", subarrayDelays, delays)).When(grouped)
	f.Row("Time delays", choice(in, "delays", elementDelays, delays)).When(func() bool { return !grouped() })
	f.Row("Dynamic range", form.Parsed(formatRatio, parseRatio, getRange, setRange).Numeric().Hint("any; or 10, or 20 dB")).
		When(func() bool { return in.design().Feed.Weights != design.Equal || in.design().Limits.DynamicRange > 0 })
}

func (in *Inspector) subarrayRows(f *form.Form) {
	grouping := func() edit.Grouping { return edit.GroupingOf(&in.design().Feed) }
	inBlocks := func(withRows bool) func() bool {
		return func() bool { return grouping() == edit.InBlocks && edit.HasRows(&in.design().Array) == withRows }
	}
	block := func(axis int) *form.Field {
		get, set := typed(in, "subarrays", "feed", func(d *design.Design) *int { return &d.Feed.Subarray[axis] })
		return form.Whole(func() int { return max(get(), 1) }, func(count int) error {
			if count == 0 {
				return errors.New("give at least 1")
			}
			return set(count)
		})
	}
	f.Row("Subarrays", form.Choice(groupings, grouping, func(to edit.Grouping) {
		in.host.Edit("Change subarrays", func(d *design.Design) { edit.SetGrouping(d, to) })
		if to == edit.Listed {
			in.OnPaint()
		}
	}))
	f.Row("Elements in each", block(0)).When(inBlocks(false))
	f.Row("Across, up", block(0), block(1)).When(inBlocks(true))
	f.Wide(form.Button("Paint the subarrays", theme.ColorPaletteIcon(), func() { in.OnPaint() })).
		When(func() bool { return grouping() == edit.Listed })
	f.Note(func() string {
		return when(grouping() != edit.Ungrouped && in.doc.Fault() == nil, in.subarrayCount()+", with one weight each.")
	})
}

func formatRatio(ratio float64) string { return when(ratio != 0, form.FormatNumber(ratio)) }

// parseRatio reads a ratio of amplitudes, which may be given in decibels. An empty text is 0.
func parseRatio(text string) (float64, error) {
	text = strings.ToLower(strings.TrimSpace(text))
	if text == "" {
		return 0, nil
	}
	ratio, err := form.ParseNumber(text)
	if strings.HasSuffix(text, "db") {
		ratio = edit.Tidy(mask.Amplitude(ratio))
	}
	return ratio, err
}
