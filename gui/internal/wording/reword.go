// Package wording says in an engineer's words what the engine and the design file say in keys.
package wording

import (
	"errors"
	"regexp"
	"strings"

	"beamstudio/core/design"
	"beamstudio/gui/internal/look"
)

// phrases pairs what the engine says in the design file's terms with what the window says.
// Where two match at one place, the earlier is taken. A test holds the list to the engine's source, both ways.
var phrases = [][2]string{
	{"add one with [[mask.beam]]", "place one with the Beam tool"},
	{"mark a region with objective = true", "draw one with the Minimise tool"},
	{"give it upper_db, lower_db, mean_db or objective = true", "give it a ceiling, a floor or a mean limit, or tick Minimise"},
	{"add objective = true", "tick Minimise"},
	{"remove outside = true", "untick Outside"},
	{"add one with [[mask.null]]", "place one with the Null tool"},
	{"give upper_db, or draw the main lobe's edge with a shape and outside = true", "give it a ceiling and nothing else"},
	{"draw its edge with a shape and outside = true", "untick “Find the main lobe's edge for me”"},
	{"set goal.sidelobe_db", "type the sidelobes' level under Goal"},
	{", with sidelobes = true", ""},
	{" (lower_db)", ""},
	{" (target_db)", ""},

	{"give it in hertz, as in frequency_hz = 3.5e9", "give it under Array"},
	{"give frequency_hz, and a [band] for them to act on", "type one under Array, and a band for them to act on"},
	{"choose one with frequency_hz", "type one in Frequency, under Array"},
	{"that frequency_hz is in hertz", "the frequency"},
	{"frequency_hz", "the frequency"},
	{"remove array.unit", "choose the file's unit"},
	{"array.unit", "the unit"},
	{" in array.off", ""},
	{"min_spacing or count, or enlarge size", "the least spacing or the count, or enlarge the area"},

	{`set element.kind = "dipole" with no overrides`, "choose half-wave dipoles with no exceptions"},
	{`set element.phase_reference to "origin" or "element"`, "say where the phase is taken, under Element"},
	{"with element.axis", "to another axis"},

	{"over limits.weight_power =", "over the limit of"},
	{"over limits.max_amplitude =", "over the limit of"},
	{"limits.weight_power", "the weight power (under Limits)"},
	{"limits.max_amplitude", "the amplitude (under Limits)"},

	{"give subarray or groups too", "choose some under Feed"},
	{"remove the subarrays from [feed]", "choose no subarrays, under Feed"},
	{", or list the numbers here", ", or paint the subarrays"},
	{"add count or move = true, or remove the table", "have the elements thinned or moved, or clear these rules"},
	{"give size = [length], size = [width, height] or radius", "give it a size above 0"},
	{"remove count, and change the array", "change the array"},
	{"remove count, or choose another goal", "let the elements stay as they are, or choose another goal"},

	{"goal.effort", "the search effort (under Solver)"},
	{"solver.grid", "the solver's grid"},
	{`use "auto"`, "choose “Automatic”"},
	{`phase = "symmetric"`, "“Symmetric weights”"},
	{`phase = "free"`, "“Free phase”"},
}

var windowWords = func() *strings.Replacer {
	var pairs []string
	for _, phrase := range phrases {
		pairs = append(pairs, phrase[:]...)
	}
	return strings.NewReplacer(pairs...)
}()

const tables = `array|element|coupling|mask|goal|limits|uncertainty|hardware|solver|feed|band|scan|placement`

var (
	tableName = regexp.MustCompile(`\[\[?((?:` + tables + `)[a-z.]*)\]\]?`)
	// A key stands alone, and so is no part of a path.
	dottedKey = regexp.MustCompile(`(^|[ (])((?:` + tables + `)(?:\.[a-z_]+(?:\[\d+\])?)+)`)
	bareKey   = regexp.MustCompile(`\b(?:[a-z]+_)+(?:db|dbi|dbm|hz|deg|ohm|bits|only|speed|phase|range|reference|shifters)\b|` +
		`\b(?:min|max|weight)_[a-z_]+\b`)
	fileEnding = regexp.MustCompile(`\.(toml|csv|tsv|txt|dat|xlsx|json|ff[des]|out|cut|msi|pln|nec|ts|[syz])$`)
	settings   = strings.NewReplacer(" = true", " ticked", " = false", " unticked")
	wordValue  = regexp.MustCompile(` = "([^"]*)"`)
)

// Reword puts a sentence that names a design file's keys into the window's terms: by its phrase if it has one,
// and otherwise by spelling each key out.
func Reword(text string) string {
	text = windowWords.Replace(text)
	text = tableName.ReplaceAllStringFunc(text, func(name string) string { return NumberName(strings.Trim(name, "[]")) })
	text = dottedKey.ReplaceAllStringFunc(text, func(found string) string {
		parts := dottedKey.FindStringSubmatch(found)
		if fileEnding.MatchString(parts[2]) {
			return found
		}
		return parts[1] + "“" + NumberName(parts[2]) + "”"
	})
	text = bareKey.ReplaceAllStringFunc(text, keyWords.Replace)
	return wordValue.ReplaceAllString(settings.Replace(text), " to “$1”")
}

var maskPart = regexp.MustCompile(`^mask\.(region|beam|null)\[(\d+)\]`)

// Explain says what is wrong with a design, in the window's terms rather than the design file's.
func Explain(err error) string {
	fault, ok := errors.AsType[*design.Error](err)
	if !ok {
		return err.Error()
	}
	place, _, _ := strings.Cut(fault.Key, ".")
	if part := maskPart.FindStringSubmatch(fault.Key); part != nil {
		place = part[1] + " " + part[2]
	} else if place == "frequency_hz" {
		place = "frequency"
	}
	place = keyWords.Replace(place)
	return look.Capitalised(strings.TrimPrefix(place+": ", ": ") + Reword(fault.Problem+"; "+fault.Cure) + ".")
}
