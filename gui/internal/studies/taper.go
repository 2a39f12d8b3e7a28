package studies

import (
	"beamstudio/core/design"
	"beamstudio/core/study"
	"beamstudio/gui/internal/form"
)

var tapers = form.Offer(study.Chebyshev, "Dolph-Chebyshev").
	With(study.Taylor, "Taylor").
	With(study.Bayliss, "Bayliss, for a difference pattern").
	With(study.Uniform, "Uniform")

// ChooseTaper asks for a classical taper to compare with.
func (s *Studies) ChooseTaper() {
	taper := &s.taper
	switch difference := s.desk.Design().Goal.Kind == design.Slope; {
	case difference:
		taper.Kind = study.Bayliss
	case taper.Kind == study.Bayliss:
		taper.Kind = study.Chebyshev
	}
	f := form.New(380, 110)
	f.Row("Taper", form.Pick(tapers, &taper.Kind, f.Sync))
	f.Row("Sidelobes", form.Bounded(&taper.SidelobeDB, -150, -1).Unit("dB")).
		When(func() bool { return taper.Kind != study.Uniform })
	f.Row("n-bar", form.OptionalWhole(form.Variable(&taper.NBar)).Hint("the least that serves")).
		When(func() bool { return taper.Kind == study.Taylor || taper.Kind == study.Bayliss })
	s.desk.Ask("Compare with a classical taper", "Compare", f, func() {
		chosen := *taper
		s.comparisons.Follow(chosen.String(), chosen.Measure, nil)
	})
}
