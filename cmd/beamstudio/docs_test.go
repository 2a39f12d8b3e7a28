package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var (
	fencedBlock = regexp.MustCompile("(?ms)^ *```(\\w*) *(\\S*)\n(.*?)^ *```")
	commandLine = regexp.MustCompile(`(?m)^ *(?:bin/)?(beamstudio|nec2c) +(.*?)(?: +# *(.*))?$`)
	shellWord   = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|[^\s'"])+`)
	exitComment = regexp.MustCompile(`exit (\d)`)
)

// TestCommandsInTheManual runs the beamstudio and nec2c commands in the sh blocks of each page, in order, in one empty folder.
// A command must exit with 0, or as its comment says ("# exit 3"); "# not run" skips it, as does opening the window.
// A block whose fence names a file, as in "```toml design.toml", is written to that file.
func TestCommandsInTheManual(t *testing.T) {
	top, _ := filepath.Glob("../../*.md") // only a malformed pattern fails
	pages, _ := filepath.Glob("../../docs/*.md")
	ran := 0
	for _, page := range append(top, pages...) {
		text := readFile(t, page)
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Chdir(t.TempDir())
			for _, block := range fencedBlock.FindAllStringSubmatch(text, -1) {
				if language, file, body := block[1], block[2], block[3]; file != "" {
					writeFile(t, file, body)
				} else if language == "sh" {
					ran += runBlock(t, body)
				}
			}
		})
	}
	if ran == 0 {
		t.Error("the manual has no command to run")
	}
}

func runBlock(t *testing.T, body string) (ran int) {
	t.Helper()
	for _, match := range commandLine.FindAllStringSubmatch(strings.ReplaceAll(body, "\\\n", " "), -1) {
		program, line, comment := match[1], match[2], match[3]
		args := each(shellWord.FindAllString(line, -1), strings.NewReplacer(`'`, "", `"`, "").Replace)
		opensWindow := len(args) == 0 || strings.HasPrefix(line, "#") || strings.HasSuffix(args[0], ".toml")
		if opensWindow || strings.Contains(comment, "not run") {
			continue
		}
		if slices.ContainsFunc(args, func(arg string) bool { return arg == "|" || arg == ">" || arg == "&&" }) {
			t.Fatalf("%s: this test is no shell; mark the line \"# not run\"", line)
		}
		if program == "nec2c" {
			runNEC(t, args)
			continue
		}
		want := exitMet
		if status := exitComment.FindStringSubmatch(comment); status != nil {
			want, _ = strconv.Atoi(status[1]) // one digit
		}
		var output strings.Builder
		if got := run(t.Context(), args, &output, &output); got != want {
			t.Errorf("beamstudio %s: exit %d, want %d\n%.2000s", line, got, want, output.String())
		}
		ran++
	}
	return ran
}

func runNEC(t *testing.T, args []string) {
	t.Helper()
	if _, err := exec.LookPath("nec2c"); err != nil && os.Getenv("CI")+os.Getenv("MAKELEVEL") == "" {
		t.Skip("nec2c is not installed; make test installs it")
	}
	if output, err := exec.CommandContext(t.Context(), "nec2c", args...).CombinedOutput(); err != nil {
		t.Fatalf("nec2c %s: %v\n%s", args, err, output)
	}
}
