package farfield

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"beamstudio/core/format/internal/text"
)

const (
	// tuningSlack is the share by which a pattern's frequency may miss the design's.
	tuningSlack = 0.01
	// printedSlack is the share by which two frequencies differ that are one, printed to five digits.
	printedSlack = 1e-4
)

// SameFrequency reports whether two frequencies are one, to the digits that files give.
func SameFrequency(a, b float64) bool { return math.Abs(a-b) <= printedSlack*max(a, b) }

// file is the patterns that are kept of one file.
type file struct {
	name   string
	notes  text.Notes
	centre tuned
	band   []tuned // rising
}

// tuned is a file's patterns at one frequency: for each excitation, the one or more scans that were made of it.
type tuned struct {
	hertz float64 // 0 if the file does not say
	ports [][]*scan
}

// keep takes the scans at the frequency nearest to the wanted one, and those in the band.
func (f *file) keep(scans []*scan, wanted Tuning) error {
	if len(scans) == 0 {
		return errors.New("there is no pattern in it; export it again")
	}
	byFrequency, ports := map[float64]map[int][]*scan{}, map[int]bool{}
	for _, s := range scans {
		s.name = f.name
		if byFrequency[s.hertz] == nil {
			byFrequency[s.hertz] = map[int][]*scan{}
		}
		byFrequency[s.hertz][s.port] = append(byFrequency[s.hertz][s.port], s)
		ports[s.port] = true
	}
	frequencies := slices.Sorted(maps.Keys(byFrequency))
	centre, err := f.nearest(frequencies, wanted.Hz)
	if err != nil {
		return err
	}
	if nominal := scans[0].nominalHertz; centre == 0 && nominal > 0 && wanted.Hz > 0 && math.Abs(nominal-wanted.Hz) > tuningSlack*wanted.Hz {
		f.notes.Add("it speaks of %s, but is used at %s", text.Frequency(nominal), text.Frequency(wanted.Hz))
	}
	for _, hertz := range frequencies {
		inBand := hertz > 0 && hertz >= wanted.Band.FromHz*(1-printedSlack) && hertz <= wanted.Band.ToHz*(1+printedSlack)
		if hertz != centre && !inBand {
			continue
		}
		if found := len(byFrequency[hertz]); found < len(ports) {
			return fmt.Errorf("it has %d excitations, but only %d at %s; export every one at every frequency (in NEC, put an FR card before each EX card)",
				len(ports), found, text.Frequency(hertz))
		}
		t, err := arrangePorts(hertz, byFrequency[hertz])
		if err != nil {
			return err
		}
		if hertz == centre {
			f.centre = t
		}
		if inBand {
			f.band = append(f.band, t)
		}
	}
	return nil
}

// nearest returns the one of a file's rising frequencies that stands for the design's.
func (f *file) nearest(frequencies []float64, hertz float64) (float64, error) {
	nearest := slices.MinFunc(frequencies, func(a, b float64) int { return cmp.Compare(math.Abs(a-hertz), math.Abs(b-hertz)) })
	switch low, high := frequencies[0], frequencies[len(frequencies)-1]; {
	case low == 0 && high != 0:
		return 0, errors.New("some of its patterns have a frequency, and some have none; give each its own")
	case hertz == 0 && low != high:
		return 0, fmt.Errorf("it holds frequencies from %s to %s; choose one with frequency_hz", text.Frequency(low), text.Frequency(high))
	case hertz == 0 || nearest == 0 || SameFrequency(nearest, hertz):
	case math.Abs(nearest-hertz) <= tuningSlack*hertz:
		f.notes.Add("its pattern at %s is used at %s", text.Frequency(nearest), text.Frequency(hertz))
	default:
		return 0, fmt.Errorf("its nearest frequency is %s, and not %s; change frequency_hz, or export that frequency",
			text.Frequency(nearest), text.Frequency(hertz))
	}
	return nearest, nil
}

func arrangePorts(hertz float64, byPort map[int][]*scan) (tuned, error) {
	t := tuned{hertz: hertz}
	for _, port := range slices.Sorted(maps.Keys(byPort)) {
		scans := byPort[port]
		if len(scans) > 1 {
			if all := joined(scans); all != nil {
				t.ports = append(t.ports, []*scan{all})
				continue
			}
		}
		for _, s := range scans {
			if s.planet != nil {
				continue
			}
			if err := s.arrange(); err != nil {
				return t, err
			}
		}
		t.ports = append(t.ports, scans)
	}
	return t, nil
}

// checkFrequencies makes sure that the files that state their frequencies state the same ones.
func (set *Set) checkFrequencies(wanted Tuning) error {
	first := set.firstTuned()
	for _, f := range set.files {
		switch {
		case f.centre.hertz == 0:
		case wanted.Hz == 0 && math.Abs(f.centre.hertz-first.centre.hertz) > tuningSlack*first.centre.hertz:
			return fmt.Errorf("%s is at %s, but %s at %s; export them at one frequency",
				first.name, text.Frequency(first.centre.hertz), f.name, text.Frequency(f.centre.hertz))
		case len(f.band)+len(first.band) > 2 && !slices.EqualFunc(f.band, first.band, func(a, b tuned) bool { return SameFrequency(a.hertz, b.hertz) }):
			return fmt.Errorf("%s and %s have different frequencies in the band; export them at the same ones", first.name, f.name)
		}
	}
	return nil
}

// firstTuned returns the first file that states its frequency, or an empty one.
func (set *Set) firstTuned() *file {
	for _, f := range set.files {
		if f.centre.hertz != 0 {
			return f
		}
	}
	return &file{}
}

// Band returns the files' own frequencies in the band, rising.
func (set *Set) Band() (hertz []float64) {
	for _, t := range set.firstTuned().band {
		hertz = append(hertz, t.hertz)
	}
	return hertz
}

// at returns a file's patterns at a frequency of the band, and at any other those of the centre.
func (f *file) at(hertz float64) tuned {
	for _, t := range f.band {
		if SameFrequency(t.hertz, hertz) {
			return t
		}
	}
	return f.centre
}
