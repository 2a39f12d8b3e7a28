package designfile

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/format/internal/farfield"
	"beamstudio/core/format/internal/text"
	"beamstudio/core/format/internal/touchstone"
	"beamstudio/core/mask"
)

// tunedPatterns is the elements at the design's frequency, and at those of its band.
type tunedPatterns struct {
	centre []array.Element
	band   []design.BandData
}

var (
	patternSets memo[*farfield.Set]
	patterns    memo[tunedPatterns]
	networks    memo[*touchstone.Network]
)

func resolvePatterns(d *design.Design) error {
	e := &d.Element
	if len(e.Files) == 0 || slices.Contains(e.Files, "") {
		return errNoFile
	}
	points, err := d.Array.Layout()
	if err != nil {
		return err
	}
	tuning := farfield.Tuning{Hz: d.FrequencyHz, Band: d.Band}
	set, err := patternSets.get(fmt.Sprintf("%q %v", e.Files, tuning), func() (*farfield.Set, []string, error) {
		set, err := farfield.Read(e.Files, tuning)
		if err != nil {
			return nil, nil, err
		}
		return set, set.Paths, nil
	})
	if err != nil {
		return err
	}
	use := farfield.Use{
		Domain: d.Mask.Domain, Turns: d.Array.Turns(), Reference: e.PhaseReference,
		Polarisation: e.Polarisation, Wanted: d.Mask.Polarisation, InGain: d.Mask.Scale == mask.DBi,
	}
	if set.Len() > 1 {
		use.Positions = scaled(points, d.WavelengthsPerUnit())
	}
	key := sha256.Sum256(fmt.Appendf(nil, "%q %v %v %#v", set.Paths, set.Digest, tuning, use))
	tuned, err := patterns.get(string(key[:]), func() (tunedPatterns, []string, error) {
		tuned, err := tunePatterns(set, use, tuning)
		return tuned, nil, err
	})
	e.Loaded, d.BandData = tuned.centre, slices.Clone(tuned.band)
	return err
}

func tunePatterns(set *farfield.Set, use farfield.Use, tuning farfield.Tuning) (tunedPatterns, error) {
	centre, err := set.Elements(use)
	if err != nil {
		return tunedPatterns{}, err
	}
	tuned := tunedPatterns{centre: asElements(centre)}
	frequencies := set.Band()
	if len(frequencies) < 2 {
		return tuned, nil
	}
	for _, hertz := range frequencies {
		other := use
		other.Hz, other.Polarisation = hertz, centre[0].Source().Polarisation
		other.Positions = scaled(use.Positions, hertz/tuning.Hz)
		data := design.BandData{Hz: hertz, Patterns: tuned.centre}
		if farfield.SameFrequency(hertz, tuning.Hz) {
			data.Hz = tuning.Hz
		} else {
			found, err := set.Elements(other)
			if err != nil {
				return tunedPatterns{}, fmt.Errorf("at %s, %w", text.Frequency(hertz), err)
			}
			data.Patterns = asElements(found)
		}
		tuned.band = append(tuned.band, data)
	}
	return tuned, nil
}

func asElements(found []farfield.Pattern) []array.Element {
	elements := make([]array.Element, len(found))
	for i, pattern := range found {
		elements[i] = pattern
	}
	return elements
}

func loadNetwork(path string) (*touchstone.Network, error) {
	if path == "" {
		return nil, errNoFile
	}
	return networks.get(path, func() (*touchstone.Network, []string, error) {
		network, err := touchstone.Read(path)
		return network, []string{path}, err
	})
}

// resolveCoupling follows resolvePatterns: where the patterns have several frequencies, S is taken at theirs.
func resolveCoupling(d *design.Design) error {
	network, err := loadNetwork(d.Coupling.File)
	if err != nil {
		return err
	}
	d.Coupling.Loaded, err = network.Scattering(d.FrequencyHz)
	if err != nil {
		return err
	}
	if len(network.Frequencies) == 1 {
		return nil
	}
	if own := thinned(inBand(network.Frequencies, d.Band)); len(d.BandData) == 0 && len(own) > 1 {
		for _, hertz := range own {
			d.BandData = append(d.BandData, design.BandData{Hz: hertz})
		}
	}
	for i := range d.BandData {
		d.BandData[i].Scattering, err = network.Scattering(d.BandData[i].Hz)
		if err != nil {
			return err
		}
	}
	return nil
}

func inBand(frequencies []float64, band design.Band) []float64 {
	return slices.DeleteFunc(slices.Clone(frequencies), func(hertz float64) bool { return hertz == 0 || !band.Holds(hertz) })
}

// thinned keeps evenly spread frequencies, the ends among them, of a sweep that has too many to solve at.
func thinned(frequencies []float64) []float64 {
	const most = 101
	if len(frequencies) <= most {
		return frequencies
	}
	kept := make([]float64, most)
	for i := range kept {
		kept[i] = frequencies[i*(len(frequencies)-1)/(most-1)]
	}
	return kept
}

func couplingWarnings(d *design.Design) []string {
	network, err := loadNetwork(d.Coupling.File)
	if err != nil {
		return nil // Resolve reports it
	}
	notes := text.Notes(network.Warnings(d.FrequencyHz))
	varies := len(d.BandData) > 0 && d.BandData[0].Scattering != nil
	if own := len(inBand(network.Frequencies, d.Band)); varies && own > len(d.BandData) {
		notes.Add("it has %d frequencies in the band, and the mask is held at %d", own, len(d.BandData))
	}
	return slices.Concat([]string(notes), bandWarnings(d, varies))
}

// bandWarnings tells how much of the band a file stands for. Varies says that it gives the design's BandData.
func bandWarnings(d *design.Design, varies bool) []string {
	switch {
	case d.Band == design.Band{}:
		return nil
	case !varies:
		return []string{"it has only one frequency in the band, so its data at the design's frequency stand for all of it"}
	}
	low := min(d.BandData[0].Hz, d.FrequencyHz)
	high := max(d.BandData[len(d.BandData)-1].Hz, d.FrequencyHz)
	if farfield.SameFrequency(low, d.Band.FromHz) && farfield.SameFrequency(high, d.Band.ToHz) {
		return nil
	}
	return []string{fmt.Sprintf("its frequencies in the band run from %s to %s, so the mask is not held out to the band's edges",
		text.Frequency(low), text.Frequency(high))}
}
