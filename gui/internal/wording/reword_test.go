package wording

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"beamstudio/core/design"
)

// engineSentences returns the strings of several words in core's source, less those about a design file's own text.
func engineSentences(t *testing.T) (sentences []string) {
	t.Helper()
	readsOtherFiles := []string{"resolve.go", "layout.go"}
	err := filepath.WalkDir("../../../core", func(path string, entry fs.DirEntry, err error) error {
		aboutText := filepath.Base(filepath.Dir(path)) == "designfile" && !slices.Contains(readsOtherFiles, entry.Name())
		if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") || aboutText {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING {
				if text, _ := strconv.Unquote(literal.Value); strings.Contains(text, " ") {
					sentences = append(sentences, text)
				}
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return sentences
}

func TestEveryPhraseIsStillSaidByTheEngine(t *testing.T) {
	sentences := engineSentences(t)
	for _, phrase := range phrases {
		if !slices.ContainsFunc(sentences, func(s string) bool { return strings.Contains(s, phrase[0]) }) {
			t.Errorf("the engine no longer says %q", phrase[0])
		}
	}
}

func TestNoKeyOfTheDesignFileReachesTheWindow(t *testing.T) {
	key := regexp.MustCompile(`\b(array|element|coupling|mask|goal|limits|uncertainty|hardware|solver)\.[a-z]|` +
		`\b(upper|lower|mean|target|offset|sidelobe|noise)_db|frequency_hz|phase_(bits|only|reference)|(min|max|weight|source)_[a-z]|` +
		`[a-z] = (true|false|")`)
	for _, sentence := range engineSentences(t) {
		if found := key.FindString(Reword(sentence)); found != "" {
			t.Errorf("%q is left in %q; add a phrase for it", found, Reword(sentence))
		}
	}
}

func TestExplainRewordsThePlaceTheProblemAndTheCure(t *testing.T) {
	fault := &design.Error{Key: "mask.region[2].upper_db", Problem: "element 3 is switched off in array.off", Cure: "remove outside = true"}
	if got, want := Explain(fault), "Region 2: element 3 is switched off; untick Outside."; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAKeyWithoutAPhraseIsSpeltOutAndAFileIsLeftAlone(t *testing.T) {
	for text, want := range map[string]string{
		`set feed.weights = "complex"`:            "set “Feed: weights” to “complex”",
		"mask.region[2].span[2] is too far":       "“Region 2: to” is too far",
		"give wave_speed under [band]":            "give wave speed under Band",
		"array.csv and /tmp/mask.old are missing": "array.csv and /tmp/mask.old are missing",
	} {
		if got := Reword(text); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
