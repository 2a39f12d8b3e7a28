package assets

import (
	"bytes"
	"image/png"
	"regexp"
	"testing"
)

func TestVersionComesFromTheMetadata(t *testing.T) {
	if app := App(); !regexp.MustCompile(`^\d+\.\d+\.\d+$`).MatchString(app.Version) || app.Name == "" || app.ID == "" {
		t.Errorf("FyneApp.toml gives %+v", app)
	}
}

func TestIconIsASquarePNG(t *testing.T) {
	if size, err := png.DecodeConfig(bytes.NewReader(Icon)); err != nil || size.Width != 256 || size.Height != 256 {
		t.Errorf("the icon is %d × %d: %v", size.Width, size.Height, err)
	}
}

func TestExamplesAreListedAndFound(t *testing.T) {
	for _, e := range Examples() {
		if e.Title == "" {
			t.Errorf("%s has no name", e.ID)
		}
	}
	if _, err := FindExample(DefaultExample + ".toml"); err != nil {
		t.Error(err)
	}
	if _, err := FindExample("../icon"); err == nil {
		t.Error("found an example that is not one")
	}
}
