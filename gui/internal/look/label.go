package look

import (
	"fmt"
	"math"
	"regexp"
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Label is plain text without padding. It wraps at a set width, so its height is known before it is laid out.
type Label struct {
	widget.BaseWidget
	Text     string
	Colour   fyne.ThemeColorName
	TextSize fyne.ThemeSizeName
	Bold     bool
	Trailing bool    // aligned to the right
	Wrap     float32 // 0 keeps each line whole
	Elastic  bool    // asks for no width, and is cut short to what it gets
}

// Text returns a label in the ordinary ink.
func Text(text string) *Label {
	l := &Label{Text: text, Colour: theme.ColorNameForeground, TextSize: theme.SizeNameText}
	l.ExtendBaseWidget(l)
	return l
}

// Muted returns a label in a fainter ink.
func Muted(text string) *Label {
	l := Text(text)
	l.Colour = Faint
	return l
}

// Strong returns a bold label.
func Strong(text string) *Label {
	l := Text(text)
	l.Bold = true
	return l
}

// Heading returns a large bold label.
func Heading(text string) *Label {
	l := Strong(text)
	l.TextSize = theme.SizeNameSubHeadingText
	return l
}

// Note returns small faint text that wraps at a width.
func Note(text string, width float32) *Label {
	l := Muted(text).Wrapped(width)
	l.TextSize = theme.SizeNameCaptionText
	return l
}

// Wrapped sets the width at which the label wraps, and returns it.
func (l *Label) Wrapped(width float32) *Label {
	l.Wrap = width
	return l
}

// Inked sets the label's colour, and returns it.
func (l *Label) Inked(colour fyne.ThemeColorName) *Label {
	if l.Colour != colour {
		l.Colour = colour
		l.Refresh()
	}
	return l
}

// SetText changes the text.
func (l *Label) SetText(text string) {
	if l.Text != text {
		l.Text = text
		l.Refresh()
	}
}

// Say changes the text, and hides a label that has none.
func (l *Label) Say(text string) {
	l.SetText(text)
	Reveal(l, text != "")
}

var minusSigns = regexp.MustCompile(`(^|[ (])-(\d)`)

// Typeset gives numbers their true minus signs, and keeps "dB" on the line of its number.
func Typeset(text string) string {
	return strings.ReplaceAll(minusSigns.ReplaceAllString(text, "$1−$2"), " dB", "\u00a0dB")
}

// Capitalised returns text with a capital first letter.
func Capitalised(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size != 1 { // θ and η are not Θ and Η
		return text
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// Reveal shows or hides an object, and costs nothing if it is so already.
func Reveal(object fyne.CanvasObject, visible bool) {
	switch {
	case visible == object.Visible():
	case visible:
		object.Show()
		canvas.Refresh(object) // a container does not ask to be painted when it is shown
	default:
		object.Hide()
	}
}

// Enable enables or disables a widget, and costs nothing if it is so already.
func Enable(w fyne.Disableable, enabled bool) {
	switch {
	case enabled != w.Disabled():
	case enabled:
		w.Enable()
	default:
		w.Disable()
	}
}

func (l *Label) measure(text string) fyne.Size {
	return fyne.MeasureText(text, theme.Size(l.TextSize), fyne.TextStyle{Bold: l.Bold})
}

// fitting returns how many leading runes fit a width: at least one.
func (l *Label) fitting(runes []rune, width float32) int {
	const longest = 400
	return max(1, sort.Search(min(len(runes), longest),
		func(n int) bool { return l.measure(string(runes[:n+1])).Width > width }))
}

func (l *Label) lines() []string {
	const most = 60
	var lines []string
	for paragraph := range strings.SplitSeq(l.Text, "\n") {
		for l.Wrap > 0 && len(lines) < most && l.measure(paragraph).Width > l.Wrap {
			runes := []rune(paragraph)
			head := string(runes[:l.fitting(runes, l.Wrap)])
			if space := strings.LastIndexByte(head, ' '); space > 0 && !strings.HasPrefix(paragraph[len(head):], " ") {
				head = head[:space]
			}
			lines = append(lines, head)
			paragraph = strings.TrimLeft(paragraph[len(head):], " ")
		}
		lines = append(lines, paragraph)
	}
	return lines[:min(len(lines), most)]
}

// CreateRenderer implements fyne.Widget.
func (l *Label) CreateRenderer() fyne.WidgetRenderer {
	r := &labelRenderer{label: l}
	r.Refresh()
	return r
}

type labelRenderer struct {
	label   *Label
	lines   []string
	texts   []*canvas.Text
	objects []fyne.CanvasObject
	size    fyne.Size
}

const leading = 2

func (r *labelRenderer) Refresh() {
	l := r.label
	r.lines, r.size = l.lines(), fyne.Size{}
	for len(r.texts) < len(r.lines) {
		r.texts = append(r.texts, canvas.NewText("", nil))
	}
	r.objects = nil
	for i, line := range r.lines {
		text := r.texts[i]
		text.Color, text.TextSize, text.TextStyle.Bold = theme.Color(l.Colour), theme.Size(l.TextSize), l.Bold
		r.objects = append(r.objects, text)
		r.size.Height += l.measure("M").Height + leading
		if !l.Elastic {
			r.size.Width = max(r.size.Width, l.measure(line).Width)
		}
	}
	r.Layout(l.Size())
	canvas.Refresh(l)
}

func (r *labelRenderer) Layout(size fyne.Size) {
	l, step := r.label, r.size.Height/float32(len(r.lines))
	for i, line := range r.lines {
		if runes := []rune(line); l.Elastic && len(runes) > 0 && l.measure(line).Width > size.Width {
			line = string(runes[:l.fitting(runes, size.Width-12)]) + "…"
		}
		text, extent := r.texts[i], l.measure(line)
		at := fyne.NewPos(0, (size.Height-r.size.Height+leading)/2+float32(i)*step)
		if l.Trailing {
			at.X = size.Width - extent.Width
		}
		text.Text = line
		text.Resize(extent)
		text.Move(at)
		text.Refresh()
	}
}

func (r *labelRenderer) MinSize() fyne.Size           { return r.size }
func (r *labelRenderer) Objects() []fyne.CanvasObject { return r.objects }
func (r *labelRenderer) Destroy()                     {}

// Fixed writes a number to some decimals, and never as −0.
func Fixed(value float64, decimals int) string {
	scale := math.Pow10(decimals)
	return fmt.Sprintf("%.*f", decimals, math.Round(value*scale)/scale+0)
}

// Signed is Fixed, with a true minus sign.
func Signed(value float64, decimals int) string { return Typeset(Fixed(value, decimals)) }
