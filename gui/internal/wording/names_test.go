package wording

import (
	"strings"
	"testing"

	"beamstudio/assets"
	"beamstudio/core/format/designfile"
)

func TestEveryNumberHasANameOfItsOwnThatIsNoKey(t *testing.T) {
	for _, example := range assets.Examples() {
		d, _, err := designfile.Parse(example.Text, example.ID, "")
		if err != nil {
			t.Fatal(err)
		}
		keys := map[string]string{}
		for _, number := range d.Numbers() {
			name := NumberName(number.Key)
			if strings.ContainsAny(name, "[]._") || keys[name] != "" {
				t.Errorf("%s is called %q; so is %q", number.Key, name, keys[name])
			}
			keys[name] = number.Key
		}
	}
}
