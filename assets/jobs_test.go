package assets_test

import (
	"slices"
	"testing"

	"beamstudio/assets"
	"beamstudio/core"
	"beamstudio/core/format/designfile"
)

func TestEveryExampleIsInOneGroup(t *testing.T) {
	var grouped, all []string
	for _, group := range assets.Groups() {
		for _, example := range group.Examples {
			grouped = append(grouped, example.ID)
		}
	}
	for _, example := range assets.Examples() {
		all = append(all, example.ID)
	}
	slices.Sort(grouped)
	slices.Sort(all)
	if !slices.Equal(grouped, all) {
		t.Errorf("the groups hold %q, of %q", grouped, all)
	}
}

func TestEveryJobMeetsItsMaskWithoutAWarning(t *testing.T) {
	for _, group := range assets.Groups() {
		for _, example := range group.Examples {
			if !group.Jobs {
				continue
			}
			t.Run(example.ID, func(t *testing.T) {
				d, _, err := designfile.Parse(example.Text, example.ID, "")
				if err != nil {
					t.Fatal(err)
				}
				r, err := core.Synthesize(t.Context(), d, core.Options{})
				if err != nil {
					t.Fatal(err)
				}
				if !r.Status.Met() || len(r.Warnings) > 0 {
					t.Errorf("it is %s: %s %q", r.Status, r.Explanation, r.Warnings)
				}
			})
		}
	}
}
