// Package look is the window's appearance: its theme, its icons and its lettering.
package look

import (
	"image/color"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// Mode chooses between the light and the dark theme.
type Mode string

// The modes.
const (
	System Mode = ""
	Light  Mode = "light"
	Dark   Mode = "dark"
)

// Colours beside the toolkit's. They match those of the plots.
const (
	Paper     fyne.ThemeColorName = "paper"
	Faint     fyne.ThemeColorName = "faint"
	Ceiling   fyne.ThemeColorName = "ceiling"
	Floor     fyne.ThemeColorName = "floor"
	Objective fyne.ThemeColorName = "objective"
)

// colours holds each colour as 0xRRGGBBAA: light, then dark.
var colours = map[fyne.ThemeColorName][2]uint32{
	Paper:     {0xffffffff, 0x14181fff},
	Faint:     {0x5d6777ff, 0x98a2b3ff},
	Ceiling:   {0xc97a00ff, 0xf0a92eff},
	Floor:     {0x00916aff, 0x2fc79aff},
	Objective: {0x8a63c9ff, 0xb497eeff},

	theme.ColorNameBackground:          {0xf3f5f8ff, 0x1c212aff},
	theme.ColorNameForeground:          {0x1f2733ff, 0xe4e8eeff},
	theme.ColorNamePrimary:             {0x0b6fc2ff, 0x56b4f5ff},
	theme.ColorNameHyperlink:           {0x0b6fc2ff, 0x56b4f5ff},
	theme.ColorNameForegroundOnPrimary: {0xffffffff, 0x0c1722ff},
	theme.ColorNameFocus:               {0x0b6fc230, 0x56b4f538},
	theme.ColorNameSelection:           {0x0b6fc230, 0x56b4f540},
	theme.ColorNameButton:              {0xe2e7eeff, 0x2c3441ff},
	theme.ColorNameDisabledButton:      {0xebeef2ff, 0x222832ff},
	theme.ColorNameDisabled:            {0xa3abb8ff, 0x5d6777ff},
	theme.ColorNameInputBackground:     {0xffffffff, 0x14181fff},
	theme.ColorNameInputBorder:         {0xc5ccd7ff, 0x424c5cff},
	theme.ColorNamePlaceHolder:         {0x8a93a2ff, 0x737e90ff},
	theme.ColorNameSeparator:           {0xdde2e9ff, 0x2c3441ff},
	theme.ColorNameHeaderBackground:    {0xe9edf2ff, 0x252c37ff},
	theme.ColorNameMenuBackground:      {0xffffffff, 0x252c37ff},
	theme.ColorNameOverlayBackground:   {0xf8f9fbff, 0x222832ff},
	theme.ColorNameScrollBar:           {0x5d677770, 0x98a2b370},
	theme.ColorNameScrollBarBackground: {0, 0},
	theme.ColorNameShadow:              {0x1f273320, 0x00000060},
	theme.ColorNameSuccess:             {0x007f5cff, 0x2fc79aff},
	theme.ColorNameWarning:             {0xa15f00ff, 0xf0a92eff},
	theme.ColorNameError:               {0xc81e29ff, 0xff7a7dff},
}

var sizes = map[fyne.ThemeSizeName]float32{
	theme.SizeNameText: 13, theme.SizeNameCaptionText: 12, theme.SizeNameSubHeadingText: 16, theme.SizeNameHeadingText: 20,
	theme.SizeNamePadding: 3, theme.SizeNameInnerPadding: 6, theme.SizeNameInlineIcon: 16, theme.SizeNameLineSpacing: 4,
	theme.SizeNameInputRadius: 4, theme.SizeNameScrollBar: 9, theme.SizeNameScrollBarSmall: 4,
}

// The plots' typeface, which unlike the toolkit's has − ≤ ≥ ≈ ∞ and √.
var (
	regular = fyne.NewStaticResource("sans.ttf", liberationsansregular.TTF)
	bold    = fyne.NewStaticResource("sans-bold.ttf", liberationsansbold.TTF)
)

// Theme returns the window's theme.
func Theme(mode Mode) fyne.Theme { return studioTheme{mode} }

type studioTheme struct{ mode Mode }

func (t studioTheme) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	index := 0
	if t.mode == Dark || t.mode != Light && variant == theme.VariantDark {
		index = 1
	}
	pair, ours := colours[name]
	if !ours {
		return theme.DefaultTheme().Color(name, []fyne.ThemeVariant{theme.VariantLight, theme.VariantDark}[index])
	}
	c := pair[index]
	if name == theme.ColorNameForeground {
		// A menu's shortcuts are drawn at the low byte of 0.95 times this alpha: from 0xffff, too faint to read.
		const alpha = 0xff70
		return color.RGBA64{R: uint16(c>>24) * 257, G: uint16(c>>16&255) * 257, B: uint16(c>>8&255) * 257, A: alpha}
	}
	return color.NRGBA{R: uint8(c >> 24), G: uint8(c >> 16), B: uint8(c >> 8), A: uint8(c)}
}

func (studioTheme) Font(style fyne.TextStyle) fyne.Resource {
	switch {
	case style.Monospace || style.Symbol:
		return theme.DefaultTheme().Font(style)
	case style.Bold:
		return bold
	default:
		return regular
	}
}

func (studioTheme) Icon(name fyne.ThemeIconName) fyne.Resource {
	return theme.DefaultTheme().Icon(name)
}

func (studioTheme) Size(name fyne.ThemeSizeName) float32 {
	if size, ours := sizes[name]; ours {
		return size
	}
	return theme.DefaultTheme().Size(name)
}

// IsDark reports whether the dark theme is in use.
func IsDark() bool {
	red, _, _, _ := theme.Color(theme.ColorNameBackground).RGBA()
	return red < 0x8000
}

func icon(name, path string) fyne.Resource {
	svg := `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><path d="` + path + `"/></svg>`
	return theme.NewThemedResource(fyne.NewStaticResource(name+".svg", []byte(svg)))
}

// The tools' icons.
var (
	SelectIcon   = icon("select", "M6 2v18l4.5-4.2 2.8 6.2 2.8-1.3-2.8-6H19z")
	CeilingIcon  = icon("ceiling", "M2 11h20v3H2zM3 10l4-7h2L5 10zM9 10l4-7h2l-4 7zM15 10l4-7h2l-4 7z")
	FloorIcon    = icon("floor", "M2 10h20v3H2zM3 21l4-7h2l-4 7zM9 21l4-7h2l-4 7zM15 21l4-7h2l-4 7z")
	FlatTopIcon  = icon("flat-top", "M1 21L6 5h12l5 16h-3L15.8 8H8.2L4 21z")
	MinimiseIcon = icon("minimise", "M10.5 2h3v7H18l-6 7-6-7h4.5zM2 18h5v3H2zM9.5 18h5v3h-5zM17 18h5v3h-5z")
	BeamIcon     = icon("beam", "M12 23C9 17 6.5 12 6.5 7.5 6.5 4 9 1.5 12 1.5s5.5 2.5 5.5 6C17.5 12 15 17 12 23z")
	NullIcon     = icon("null", "M2 4h3.2L12 15.5 18.8 4H22L12 22z")
)
