package window

import (
	"context"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2/theme"

	"beamstudio/assets"
	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/atomicfile"
	"beamstudio/core/format/patternfile"
	"beamstudio/core/format/table"
	"beamstudio/core/format/weightfile"
	"beamstudio/core/study"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/plotview"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

// exportSettings are the options of the exports, which last as long as the window.
type exportSettings struct {
	weightfile.Options
	tableKind   string // an extension
	pictureKind string
	picture     plotting.Style
}

func defaultExports() exportSettings {
	return exportSettings{
		Options:   weightfile.Options{Format: weightfile.CSV, Normalise: weightfile.AsSolved},
		tableKind: ".csv", pictureKind: ".png", picture: plotting.Style{Width: 800, Height: 500},
	}
}

var (
	normalisations = form.Offer(weightfile.AsSolved, "As solved").With(weightfile.Peak, "Largest amplitude 1").
			With(weightfile.UnitPower, "Unit power")
	tableKinds   = form.Offer(".csv", "CSV").With(".tsv", "Tab-separated").With(".xlsx", "Excel workbook")
	pictureKinds = form.Offer(".png", "PNG").With(".svg", "SVG").With(".pdf", "PDF")
)

// exporter returns a picker for a file to export, with an empty form for its options. Show it with pick.
func (s *Studio) exporter(title, suffix string, extensions func() []string, write func(path string) error) *modal.Picker {
	return &modal.Picker{
		Title: title, Verb: "Export", Saving: true, Name: s.stem() + "-" + suffix + extensions()[0], Extensions: extensions,
		Options: form.New(modal.PickerWidth, 96),
		Chosen: func(paths []string) {
			task[string]{
				doing: "Writing " + filepath.Base(paths[0]), failed: "Nothing was exported",
				work: func(context.Context, study.Progress) (string, error) { return paths[0], write(paths[0]) },
				done: func(path string) { s.status.say("Exported " + path) },
			}.run(s)
		},
	}
}

// kindExporter is exporter for a file whose extension is its format, so that one which is typed is honoured.
func (s *Studio) kindExporter(title, suffix string, kinds form.Options[string], kind *string, write func(path string) error) *modal.Picker {
	p := s.exporter(title, suffix, func() []string {
		extensions := []string{*kind}
		for _, option := range kinds {
			extensions = append(extensions, option.Value)
		}
		return extensions
	}, write)
	p.Options.Row("Format", form.Pick(kinds, kind, p.ExtensionChanged))
	return p
}

func (s *Studio) tableExporter(title, suffix string, build func() (*table.Table, error)) *modal.Picker {
	return s.kindExporter(title, suffix, tableKinds, &s.exports.tableKind, func(path string) error {
		t, err := build()
		if err != nil {
			return err
		}
		return t.Save(path)
	})
}

func (s *Studio) exportWeights() { s.withResult(s.offerWeights) }

func (s *Studio) offerWeights(r *core.Result) {
	d, options := s.design(), &s.exports.Options
	var formats form.Options[weightfile.Format]
	var known []string
	for _, format := range weightfile.Formats() {
		formats, known = formats.With(format, format.Description()), append(known, format.Extension())
	}
	chosen := func(path string) weightfile.Options {
		all := report.WithCodes(*options, r)
		if !strings.EqualFold(filepath.Ext(path), all.Format.Extension()) {
			all.Format = "" // the extension that was typed decides
		}
		return all
	}
	p := s.exporter("Export the weights", "weights", func() []string { return append([]string{options.Format.Extension()}, known...) },
		func(path string) error { return weightfile.Save(path, d, r.Weights, chosen(path)) })
	p.Vet = func(path string) error { return weightfile.Check(path, d, chosen(path)) }
	f := p.Options
	f.Row("Format", form.Pick(formats, &options.Format, func() {
		p.ExtensionChanged()
		f.Sync()
	}))
	s.addWeightOptions(f, slices.Contains(r.Weights, 0))
	if lender := s.doc.Outcome().Lender; lender != "" {
		f.Object(look.Strong("These are the weights of " + lender + ".").Wrapped(modal.PickerWidth))
	}
	if !r.Status.Met() {
		f.Object(look.Strong("These weights do not meet the mask.").Inked(theme.ColorNameError))
	}
	f.Note(form.Fixed(weightfile.Convention))
	s.pick(p)
}

func (s *Studio) addWeightOptions(f *form.Form, someUndriven bool) {
	options := &s.exports.Options
	f.Row("Scale", form.Pick(normalisations, &options.Normalise, f.Sync))
	f.Row("Port names", form.Text(func() string { return strings.Join(options.Ports, "; ") }, func(text string) error {
		options.Ports = nil
		for name := range strings.SplitSeq(text, ";") {
			if name = strings.TrimSpace(name); name != "" {
				options.Ports = append(options.Ports, name)
			}
		}
		return nil
	}).Hint("optional: a pattern such as Port{n}:1, or every name with ; between"))
	if someUndriven {
		f.Wide(form.Flag(omitLabel, &options.OmitDropped, f.Sync))
	}
}

// exportPlot exports a view's plot. One of the weights or their pattern waits until they are verified.
func (s *Studio) exportPlot(plot *plotview.Plot) {
	name := strings.ToLower(s.views.current().name)
	switch figure, _ := plot.Figure(); figure.(type) {
	case plotting.Cut, plotting.Polar, plotting.Map, plotting.Weights:
		if !s.inDialog() {
			s.withResult(func(*core.Result) { s.offerPlot(plot, name) })
			return
		}
	}
	s.offerPlot(plot, name)
}

func (s *Studio) offerPlot(plot *plotview.Plot, name string) {
	figure, shown := plot.Figure()
	if figure == nil {
		s.status.say("This view has no plot to export.")
		return
	}
	if layout, ok := figure.(plotting.Layout); ok {
		if layout.Selected = nil; s.doc.Outcome().Result == nil {
			layout.Weights = nil
		}
		figure = layout
	}
	style := &s.exports.picture
	style.Title, style.Window = s.design().Name, shown.Window
	p := s.kindExporter("Export the plot", name, pictureKinds, &s.exports.pictureKind, func(path string) error {
		format, err := plotting.FormatOf(path)
		if err != nil {
			return err
		}
		return atomicfile.Write(path, func(w io.Writer) error { return plotting.Write(w, format, figure, *style) })
	})
	p.Options.Row("Title", form.Text(form.Variable(&style.Title)))
	p.Options.Row("Width, height", form.Bounded(&style.Width, 240, 4000).Unit("pt"), form.Bounded(&style.Height, 180, 4000).Unit("pt"),
		form.Flag("Dark", &style.Dark, p.Options.Sync))
	s.pick(p)
}

func (s *Studio) exportPattern() {
	s.withResult(func(r *core.Result) {
		step, domain := 0.0, r.Mask.Domain
		p := s.tableExporter("Export the pattern", "pattern", func() (*table.Table, error) {
			return patternfile.Sample(r.Array, r.Weights, domain, step)
		})
		field := form.Optional(form.Variable(&step)).Hint("fine enough for every lobe")
		if domain.IsCut() {
			field.Unit("°")
		}
		p.Options.Row("Step", field)
		s.pick(p)
	})
}

// exportLayout writes the elements' positions, under their numbers in the design.
func (s *Studio) exportLayout() {
	if s.design().Goal.Kind == design.Elements { // which of them are driven is then the point
		s.withResult(func(*core.Result) { s.offerLayout() })
	} else if len(s.positions()) > 0 || s.solvable() {
		s.offerLayout()
	}
}

func (s *Studio) offerLayout() {
	cells, result := s.views.layout.coordinates(), s.doc.Outcome().Result
	omit := result != nil && s.design().Goal.Kind == design.Elements
	p := s.tableExporter("Export the layout", "layout", func() (*table.Table, error) {
		numbered := [][]string{append([]string{"element"}, cells[0]...)}
		for i, row := range cells[1:] {
			if !omit || result.Weights[i] != 0 {
				numbered = append(numbered, append([]string{strconv.Itoa(i + 1)}, row...))
			}
		}
		return tableOf(numbered), nil
	})
	if result != nil && slices.Contains(result.Weights, 0) {
		p.Options.Wide(form.Flag(omitLabel, &omit, p.Options.Sync))
	}
	s.pick(p)
}

const omitLabel = "Leave out the elements that are not driven"

func (s *Studio) exportBand() {
	spread, domain := s.currentSpread(), s.design().Mask.Domain
	if spread != nil {
		s.pick(s.tableExporter("Export the tolerance band", "band", func() (*table.Table, error) { return report.BandTable(domain, spread), nil }))
	}
}

func (s *Studio) exportReport() {
	s.withResult(func(r *core.Result) {
		review := report.Review{
			Design: s.design(), Result: r, Program: appName + " " + assets.App().Version,
			Rivals: s.rivals(s.chosen), Spread: s.currentSpread(), Clearance: s.views.review.clearance, Normalise: s.exports.Normalise,
		}
		p := s.exporter("Export the design-review report", "review", endings(".pdf"), func(path string) error {
			return atomicfile.Write(path, review.Write)
		})
		p.Options.Row("Weights", form.Pick(normalisations, &review.Normalise, p.Options.Sync))
		p.Options.Note(form.Fixed("The report takes in the comparisons, the tolerance analysis and the layout's clearance, as the window shows them."))
		s.pick(p)
	})
}
