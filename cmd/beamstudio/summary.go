package main

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"beamstudio/core/design"
	"beamstudio/core/study"
	"beamstudio/plotting/report"
)

// lineLength is where sentences are wrapped.
const lineLength = 100

// plain returns users' text with nothing in it that a terminal or a table would act on.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// printText writes a paragraph to standard output.
func (c *console) printText(text string) {
	c.clearProgress()
	line := ""
	for word := range strings.FieldsSeq(plain(text)) {
		if line != "" && len([]rune(line+word)) >= lineLength {
			fmt.Fprintln(c.out, line)
			line = ""
		}
		line = strings.TrimSpace(line + " " + word)
	}
	if line != "" {
		fmt.Fprintln(c.out, line)
	}
}

// printTable writes a blank line, and then cells in columns.
func (c *console) printTable(cells [][]string) {
	c.clearProgress()
	var aligned strings.Builder
	columns := tabwriter.NewWriter(&aligned, 0, 0, 3, ' ', 0)
	for _, row := range cells {
		fmt.Fprintln(columns, "  "+strings.Join(each(row, plain), "\t"))
	}
	_ = columns.Flush() // a strings.Builder never fails
	fmt.Fprintln(c.out)
	for line := range strings.Lines(aligned.String()) {
		fmt.Fprintln(c.out, strings.TrimRight(line, " \n"))
	}
}

func (c *console) printRows(rows []report.Row) {
	c.printTable(each(rows, func(r report.Row) []string { return []string{r.Label, r.Value} }))
}

// printOutcome writes the summary for a person.
func (c *console) printOutcome(out outcome) {
	d, r := out.design, out.result
	headline, detail := report.Verdict(d, r)
	c.printText(d.Name)
	c.printText(headline + ". " + detail)
	if rivals := append(report.HardwareRivals(r), out.rivals...); len(rivals) > 0 {
		c.printTable(report.Comparison(d, r, rivals))
	} else {
		c.printRows(report.Figures(d, r))
	}
	c.printTable(slices.Insert(each(report.Checks(r), report.Check.Cells), 0, report.CheckHeader()))
	if out.spread != nil {
		c.printRows(append(report.SpreadRows(out.spread), report.WorstTrialRows(r, out.spread)...))
	}
	fmt.Fprintf(c.out, "\nDone in %.3g s.\n", max(time.Since(c.started).Round(time.Millisecond), time.Millisecond).Seconds())
}

// printSolutions writes a table that has a row for each variant, with the goal's figure added unless the rows have it,
// and then why those that failed did so.
func (c *console) printSolutions(d *design.Design, cells [][]string, variants []study.Solution) {
	var notes []string
	goals, told := []string{report.GoalTitle(d)}, true
	for i, v := range variants {
		goal, row := "", cells[i+1]
		if v.Met() {
			goal = report.GoalValue(d, v.Result.Objective)
		} else {
			notes = append(notes, "At "+row[0]+": "+report.Note(v))
		}
		goals = append(goals, goal)
		told = told && v.Met() && slices.Contains(row[1:], goal)
	}
	for i := 0; i < len(cells) && !told; i++ {
		cells[i] = append(cells[i], goals[i])
	}
	c.printText(d.Name)
	c.printTable(cells)
	for _, note := range notes[:min(len(notes), 3)] {
		fmt.Fprintln(c.out)
		c.printText(note)
	}
}
