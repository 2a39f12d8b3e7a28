// Package assets holds what is built into the program: its name and version, its icon and the example designs.
package assets

import (
	"embed"
	"fmt"
	"path"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"beamstudio"
)

// Icon is the application's icon, as a PNG file.
//
//go:embed icon.png
var Icon []byte

//go:embed examples/*.toml
var examples embed.FS

// Application is what FyneApp.toml says of the program.
type Application struct {
	Name, ID, Version string
	Build             int
}

// App returns the program's name and version.
func App() Application {
	var file struct{ Details Application }
	must(toml.Unmarshal([]byte(beamstudio.Metadata), &file))
	return file.Details
}

// Example is a built-in design file.
type Example struct {
	ID    string // the file's name without .toml
	Title string // the design's name
	About string // the comment that opens the file, as one paragraph
	Text  []byte
}

// DefaultExample is the ID of the example that a new user sees first.
const DefaultExample = "interference-zones"

// Examples returns the built-in designs, in the order of their IDs.
func Examples() []Example {
	entries, err := examples.ReadDir("examples")
	must(err)
	list := make([]Example, len(entries))
	for i, entry := range entries {
		list[i], err = FindExample(entry.Name())
		must(err)
	}
	return list
}

// FindExample returns the example with an ID, which may end in .toml.
func FindExample(id string) (Example, error) {
	id = strings.TrimSuffix(id, ".toml")
	text, err := examples.ReadFile(path.Join("examples", id+".toml"))
	if err != nil {
		return Example{}, fmt.Errorf("there is no example %q; `beamstudio examples` lists them", id)
	}
	var top struct{ Name string }
	must(toml.Unmarshal(text, &top))
	var about []string
	for line := range strings.Lines(string(text)) {
		comment, ok := strings.CutPrefix(line, "#")
		if !ok {
			break
		}
		about = append(about, strings.Fields(comment)...)
	}
	return Example{ID: id, Title: top.Name, About: strings.Join(about, " "), Text: text}, nil
}

// must guards the reading of embedded files, which the tests prove sound.
func must(err error) {
	if err != nil {
		panic(err)
	}
}
