package window

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"

	"beamstudio/assets"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
)

// helpPages are pages of terms, each with what it means.
var helpPages = []struct {
	title   string
	entries [][2]string
}{
	{"Getting started", [][2]string{
		{"1. The array", "Set its kind, count and spacing at the top left, or import a layout from the Array menu."},
		{"2. The mask", "Choose Ceiling, Floor or Flat top, and drag across the plot. The pattern follows as you drag. " +
			"Each region is also a row of numbers on the left."},
		{"3. The goal", "Among the weights that meet the mask, the goal picks the best. " +
			"The Minimise tool marks where the sidelobes are to be as low as possible."},
		{"4. The verdict", "The right panel says whether the mask is met, as measured on the weights themselves. " +
			"If it cannot be, the regions in conflict turn red, and one button raises the ceilings just enough."},
		{"5. Export", "Export writes the weights for a spreadsheet, MATLAB, HFSS, CST, FEKO or NEC-2. A draft is never exported."},
		{"Further", "File > Examples holds worked designs. The Study menu has comparisons, trade-off curves, tolerances and beam tables."},
	}},
	{"Conventions", [][2]string{
		{"Pattern", "F(r) = Σ w f(r) exp(+j 2π r·p / λ), summed over the elements, for a unit direction r, positions p and element patterns f."},
		{"Weights", "The physical excitations: nothing is conjugated. MATLAB's phased-array functions take their conjugates."},
		{"Levels", "20 log10 |F|, so 0 dB is |F| = 1. A beam holds F at its level, with zero phase."},
		{"θ, from broadside", "From z toward x, −90° to 90°: r = (sin θ, 0, cos θ)."},
		{"φ, from the axis", "From x toward y, 0° to 180° or round the full circle: r = (cos φ, sin φ, 0)."},
		{"u-v", "Direction cosines along x and y: r = (u, v, √(1 − u² − v²)). The unit disc is visible."},
		{"Elements", "Numbered from 1. A line lies along x. A plane is numbered from the lowest x and y, x fastest. " +
			"A ring runs anticlockwise from +x. The layout is seen from +z."},
		{"Regions", "A border belongs to its region, and where regions overlap all hold. A limit is met to 0.01 dB, in every direction."},
	}},
	{"Shortcuts", [][2]string{
		{"V  C  F  T  M  B  N", "The tools: Select, Ceiling, Floor, Flat top, Minimise, Beam, Null"},
		{"Shift while dragging", "Turns snapping off"},
		{"Double-click", "On a limit, adds or removes a corner; elsewhere, shows the whole plot"},
		{"Wheel", "Zooms; on a cut, with Ctrl it zooms the levels"},
		{"Drag the background", "Pans; so does the middle button anywhere"},
		{"Delete;  Ctrl+M", "Deletes the selection; mirrors a region about the beam"},
		{"Esc", "Gives up a drag or a tool, stops a solve, or closes a dialog"},
		{"Ctrl+Z;  Ctrl+Y", "Undo; redo"},
		{"F5 or Ctrl+R;  Ctrl+L", "Solve; live solving on or off"},
		{"Ctrl+N, O, S", "New, open, save; with Shift, O shows the examples and S saves as"},
		{"Ctrl+E;  Ctrl+P", "Exports the weights (with Shift, the plot); the report"},
		{"Ctrl+I;  Ctrl+V;  Ctrl+C", "Imports a layout; pastes one; copies the view's table or the weights"},
		{"Ctrl+K;  Ctrl+T", "Pins the result; a trade-off curve"},
		{"Ctrl+1 to 9;  Ctrl+D", "The views; light or dark"},
		{"Ctrl+=, −, 0", "Zoom in, zoom out, show all"},
	}},
}

func (s *Studio) showHelp(page int) {
	const termWidth, textWidth = 160, 480
	tabs := container.NewAppTabs()
	for _, p := range helpPages {
		rows := look.Column(8)
		for _, entry := range p.entries {
			rows.Add(look.Cells([]float32{termWidth, textWidth}, look.Column(0, look.Strong(entry[0])), look.Text(entry[1]).Wrapped(textWidth)))
		}
		tabs.Append(container.NewTabItem(p.title, look.Inset(4, 10, rows)))
	}
	tabs.SelectIndex(page)
	modal.Show(s.canvas(), "Help", tabs, modal.Action{Label: "Close"})
}

func (s *Studio) showAbout() {
	const width = 340
	icon := canvas.NewImageFromResource(fyne.NewStaticResource("icon.png", assets.Icon))
	icon.FillMode = canvas.ImageFillContain
	words := look.Column(6, look.Strong("Version "+assets.App().Version),
		look.Text("Finds the weights of an antenna array whose pattern meets a mask, and measures them.").Wrapped(width),
		look.Note("Built with Go, Fyne and gonum, and set in Liberation Sans. The packages carry their licence notices.", width))
	modal.Show(s.canvas(), appName, look.Row(16, look.Sized(80, 80, icon), words), modal.Action{Label: "Close"})
}
