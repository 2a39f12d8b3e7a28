package designfile

import (
	"path/filepath"
	"testing"
)

// The first release solved and saved these. A new key must never change their fingerprints.
func TestSavedResultsOfTheFirstReleaseReopenWithTheirWeights(t *testing.T) {
	paths := must(filepath.Glob("testdata/solved/*.toml"))
	if len(paths) == 0 {
		t.Fatal("there are no saved results")
	}
	for _, path := range paths {
		d, result := load(t, path)
		if result == nil || len(result.Weights) != len(must(d.Array.Layout())) {
			t.Errorf("%s has lost its weights", path)
		}
	}
}
