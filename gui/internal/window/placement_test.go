package window

import (
	"bytes"
	"context"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/document"
	"beamstudio/plotting"
)

// spreading is a search that moves a line's elements a quarter further apart, shows that, and ends when it is stopped.
func spreading(ctx context.Context, d *design.Design, o core.Options) (*core.Result, error) {
	if !d.Placement.Move {
		return core.Synthesize(ctx, d, o)
	}
	points, _ := d.Array.Layout()
	var moved []r3.Vec
	for _, p := range points {
		moved = append(moved, r3.Scale(1.25, p))
	}
	weights := slices.Repeat([]complex128{complex(1/float64(len(moved)), 0)}, len(moved))
	o.Progress(core.Progress{Draft: weights, Positions: moved})
	<-ctx.Done()
	r, err := core.Check(context.WithoutCancel(ctx), d.Placed(moved), weights)
	if err == nil {
		r.Positions = moved
		r.Stopped = true
	}
	return r, err
}

func TestAMovedLayoutIsShownKeptExportedSavedAndAdopted(t *testing.T) {
	const end = 1.25 * 3.75
	u := newUser(t, document.Config{Synthesize: spreading})
	u.menu("Layout")
	lastShown := func() float64 {
		figure, _ := u.views.Layout.Plots[0].Figure()
		return figure.(plotting.Layout).Positions[15].X
	}
	u.tap("Placement")
	u.choose("The elements", "May move")
	u.Until("the elements move", func() bool { return lastShown() == end })
	u.tap("Stop")
	u.await("Adopt this layout")
	u.drag(end, 0, end+1, 0)
	if u.Design().Array.Kind != design.Linear {
		t.Error("a drag on the layout that was found has changed the start")
	}

	for menu, name := range map[string]string{"Export the layout…": "layout.csv", "Export weights…": "weights.csv"} {
		u.menu(menu)
		if text := u.exported(name); !bytes.Contains(text, []byte("16,4.6875,")) {
			t.Errorf("%s holds\n%s", name, text)
		}
	}
	u.menu("Review")
	u.await("9.375")
	u.menu("Save")
	u.file("moved")
	u.menu("New")
	u.drop(filepath.Join(u.folder, "moved.toml"))
	u.await("Adopt this layout")
	searched := u.Design()

	u.tap("Adopt this layout")
	if u.Design().Placement.Move || u.Positions()[15].X != end || !u.rest().Result.Status.Met() {
		t.Errorf("the adopted array is %+v", u.Design().Array)
	}
	u.tap("Undo")
	if u.Design() != searched || u.Result() == nil || u.Result().Positions[15].X != end {
		t.Error("one Undo does not bring back the search with its layout")
	}
}

func TestThePlacementsRulesAreTypedDraggedAndRescaled(t *testing.T) {
	u := newUser(t, unsolved)
	u.menu("Plane")
	u.tap("Placement")
	u.choose("The elements", "May move")
	u.choose("Within", "A disc")
	u.fill("Its radius", "4")
	u.choose("Symmetry", "None")
	u.tap("An area to keep out of")
	u.menu("Layout")
	u.drag(0.6, 0, 1, 0)
	u.drag(-1, 0, -1, 2)
	u.drag(1.75, -1.75, 1.75, -1.75)
	u.tap("Pin")
	u.fill("Frequency", "29.9792458") // a wavelength of 10 mm
	u.choose("Unit", "mm")
	want := design.Placement{
		Move: true, MinSpacing: 5, Radius: 40, Pinned: []int{8},
		KeepOut: []mask.Shape{{Kind: mask.Circle, Centre: mask.Point{Y: 20}, Radius: 10}},
	}
	if got := u.Design().Placement; !reflect.DeepEqual(got, want) || u.Doc.Fault() != nil {
		t.Errorf("the placement is %+v: %v", got, u.Doc.Fault())
	}
}
