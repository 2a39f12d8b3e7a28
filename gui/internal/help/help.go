// Package help holds the pages of the Help menu.
package help

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"

	"beamstudio/assets"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
)

// pages are pages of terms, each with what it means.
var pages = []struct {
	title   string
	entries [][2]string
}{
	{GettingStarted, [][2]string{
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
	{Conventions, [][2]string{
		{"Pattern", "F(r) = Σ w f(r) exp(+j 2π r·p / λ), summed over the elements, for a unit direction r, positions p and element patterns f."},
		{"Weights", "The physical excitations: nothing is conjugated. MATLAB's phased-array functions take their conjugates."},
		{"Levels", "20 log10 |F|, so 0 dB is |F| = 1; or in dBi, the gain. A beam holds F at its level, with a free phase unless one is typed."},
		{"θ, from broadside", "From z toward x, −90° to 90°: r = (sin θ, 0, cos θ)."},
		{"φ, from the axis", "From x toward y, 0° to 180° or round the full circle: r = (cos φ, sin φ, 0)."},
		{"Azimuth, elevation", "Azimuth turns from z toward x, and elevation from there toward y: r = (cos el sin az, sin el, cos el cos az)."},
		{"θ and φ", "θ is from z, and φ from x toward y."},
		{"u-v", "Direction cosines along x and y: r = (u, v, √(1 − u² − v²)). The unit disc is visible."},
		{"Elements", "Numbered from 1. A line lies along x, or upright along y. A plane is numbered from the lowest x and y, x fastest. " +
			"A ring runs anticlockwise from +x. The layout is seen from +z."},
		{"Regions", "A border belongs to its region, and where regions overlap all hold. A limit is met to 0.01 dB, in every direction."},
	}},
	{"Pointer", [][2]string{
		{"Drag a limit", "Its line changes the level, its ends the span, and its shading moves all of it."},
		{"Shift while dragging", "Turns snapping off."},
		{"Double-click a limit", "Adds a corner, or removes the one that is there."},
		{"Wheel", "Zooms about the pointer. On a cut, Ctrl zooms the levels instead of the angles."},
		{"Drag the background", "Pans, or in the layout selects a box. The middle button always pans."},
		{"Double-click it", "Shows the whole plot."},
		{"Right-click", "Exports that plot, or deletes or mirrors the selected region."},
		{"Drop a file", "Opens a design, or takes a layout, weights, element patterns or a Touchstone file."},
	}},
}

// shortcuts are keys with what they do, in two columns.
var shortcuts = [2][][2]string{{
	{"V", "Select tool"}, {"C", "Ceiling tool"}, {"F", "Floor tool"}, {"T", "Flat top tool"}, {"M", "Minimise tool"},
	{"B", "Beam tool"}, {"N", "Null tool"}, {"Delete", "Delete the selection"}, {"Ctrl+M", "Mirror about the beam"},
	{"Ctrl+Z, Ctrl+Y", "Undo, redo"}, {"Esc", "Give up a drag or a tool; stop"}, {"F5, Ctrl+R", "Solve"},
	{"Ctrl+L", "Live solving on or off"}, {"Ctrl+K", "Pin the result"}, {"Ctrl+T", "Trade-off curve"}, {"F1", "Help"},
	{"Ctrl+F", "Go to the first field"},
}, {
	{"Ctrl+N", "New"}, {"Ctrl+O", "Open"}, {"Ctrl+Shift+O", "Examples"}, {"Ctrl+S", "Save"}, {"Ctrl+Shift+S", "Save as"},
	{"Ctrl+E", "Export the weights"}, {"Ctrl+Shift+E", "Export the plot"}, {"Ctrl+P", "Design-review report"},
	{"Ctrl+I", "Import a layout"}, {"Ctrl+C", "Copy the view's table"}, {"Ctrl+V", "Paste coordinates"},
	{"Ctrl+A", "Select all elements"}, {"Ctrl+1 to 9", "The views"}, {"Ctrl+=, −, 0", "Zoom in, out, to fit"},
	{"Ctrl+D", "Light or dark"}, {"Ctrl+Q", "Quit"}, {"Ctrl+[, Ctrl+]", "Fold the left, right panel"},
}}

func glossary(entries [][2]string, gap, termWidth, textWidth float32) fyne.CanvasObject {
	rows := look.Column(gap)
	for _, entry := range entries {
		rows.Add(look.Cells([]float32{termWidth, textWidth}, look.Column(0, look.Strong(entry[0])),
			look.Text(entry[1]).Wrapped(textWidth)))
	}
	return look.Inset(4, 10, rows)
}

// The titles of the pages that the menu names.
const (
	GettingStarted = "Getting started"
	Conventions    = "Conventions"
	Shortcuts      = "Shortcuts"
)

// Show opens the help at the page with a title.
func Show(c fyne.Canvas, title string) {
	tabs := container.NewAppTabs()
	for _, p := range pages {
		tabs.Append(container.NewTabItem(p.title, glossary(p.entries, 8, 160, 480)))
	}
	keys := look.Row(0, glossary(shortcuts[0], 4, 116, 216), glossary(shortcuts[1], 4, 116, 176))
	tabs.Append(container.NewTabItem(Shortcuts, keys))
	tabs.SelectIndex(slices.IndexFunc(tabs.Items, func(tab *container.TabItem) bool { return tab.Text == title }))
	modal.Show(c, "Help", tabs, modal.Action{Label: "Close"})
}

// About says what the program is.
func About(c fyne.Canvas) {
	const width = 340
	icon := canvas.NewImageFromResource(fyne.NewStaticResource("icon.png", assets.Icon))
	icon.FillMode = canvas.ImageFillContain
	words := look.Column(6, look.Strong("Version "+assets.App().Version),
		look.Text("Finds the weights of an antenna array whose pattern meets a mask, and measures them.").Wrapped(width),
		look.Note("Built with Go, Fyne and gonum, and set in Liberation Sans. The packages carry their licence notices.", width))
	modal.Show(c, assets.App().Name, look.Row(16, look.Sized(80, 80, icon), words), modal.Action{Label: "Close"})
}
