package assets

// Group is examples that belong together.
type Group struct {
	Name string
	// Jobs is set for an engineer's whole jobs. The other groups each show one method, on problems from the literature.
	Jobs     bool
	Examples []Example
}

var groups = []struct {
	name string
	jobs bool
	ids  []string
}{
	{"Mobile networks", true, []string{"panel-5g", "base-station"}},
	{"Radar", true, []string{"radar-sum", "radar-difference", "radar-scan", "radar-tiles"}},
	{"Satellites", true, []string{"satellite-terminal", "circular-polarisation", "isoflux"}},
	{"Sparse and conformal arrays", true, []string{"sparse-line", "thinned-panel", "conformal-arc"}},
	{"Sound", true, []string{"microphones"}},
	{"Sidelobes and nulls", false, []string{
		"lowest-sidelobes", "interference-zones", "interference-zones-grid", "planar-steered", "highest-directivity",
	}},
	{"Shaped beams", false, []string{
		"flat-top", "flat-top-power-limit", "flat-top-quiet-sector", "flat-top-matrix-inequalities", "cosecant-squared",
		"sector-free-phase", "planar-flat-top", "planar-diamond-null",
	}},
	{"Narrowest beams", false, []string{"narrowest-beam-line", "narrowest-beam-random", "narrowest-beam-lattice"}},
	{"Jammers", false, []string{"least-power", "nulls-least-power", "least-power-mask", "least-power-boxes"}},
	{"Errors and limits", false, []string{"amplitude-limit", "robust-to-gain", "robust-to-phase", "impossible-mirror"}},
	{"Fewest elements", false, []string{
		"fewest-elements-line", "fewest-elements-uniform", "fewest-elements-free-phase", "fewest-elements-dipoles",
		"fewest-elements-coupled", "fewest-elements-robust", "fewest-elements-planar", "fewest-elements-planar-grid",
		"fewest-elements-wide", "fewest-elements-fine-sites",
	}},
}

// Groups returns every example once, in the order in which to offer them: the engineers' jobs come first.
func Groups() []Group {
	list := make([]Group, len(groups))
	for i, g := range groups {
		list[i] = Group{Name: g.name, Jobs: g.jobs}
		for _, id := range g.ids {
			example, err := FindExample(id)
			must(err)
			list[i].Examples = append(list[i].Examples, example)
		}
	}
	return list
}
