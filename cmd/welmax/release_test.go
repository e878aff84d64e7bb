package main

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/welmax/welmax/internal/testkit/compat"
	"github.com/welmax/welmax/internal/testkit/uictest"
)

// commandLines has a line for each command, and one for each flag with its type and any value that it takes when
// given bare. A shorthand has a line of its own, and so has being required.
func commandLines(parent string, commands []*cobra.Command) []string {
	var lines []string
	for _, cmd := range commands {
		path := parent + " " + cmd.Name()
		lines = append(lines, path)
		add := func(flag *pflag.Flag) {
			name := path + " --" + flag.Name
			lines = append(lines, strings.TrimSuffix(name+" "+flag.Value.Type()+"="+flag.NoOptDefVal, "="))
			if flag.Shorthand != "" {
				lines = append(lines, name+" is also -"+flag.Shorthand)
			}
			if flag.Annotations[cobra.BashCompOneRequiredFlag] != nil {
				lines = append(lines, name+requiredMark)
			}
		}
		cmd.InitDefaultHelpFlag()
		cmd.LocalFlags().VisitAll(add)
		cmd.InheritedFlags().VisitAll(add)
		lines = append(lines, commandLines(path, cmd.Commands())...)
	}
	return lines
}

const requiredMark = " is required"

func TestTheFlagsOfTheReleaseAreKept(t *testing.T) {
	text := string(uictest.Must(os.ReadFile(compat.Path(t, "flags.txt")))(t))
	frozen := strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
	fresh := commandLines("welmax", commands())
	for _, line := range frozen {
		if !strings.HasSuffix(line, requiredMark) && !slices.Contains(fresh, line) {
			t.Errorf("the release had: %s", line)
		}
	}
	for _, line := range fresh {
		command, _, _ := strings.Cut(line, " --")
		if strings.HasSuffix(line, requiredMark) && slices.Contains(frozen, command) && !slices.Contains(frozen, line) {
			t.Errorf("unlike in the release, %s", line)
		}
	}
}

// mayImprove are the parts of a JSON result that a better solver, a faster machine or clearer wording changes.
var mayImprove = []string{
	".seconds", ".samples", ".notes", ".welfare.simulations",
	".guarantee.reason", ".certificate.ratio", ".certificate.lower", ".certificate.upper",
}

// Nothing in the problem is random and it has one best allocation, so a result keeps its values.
func TestTheCommandsOfTheReleaseGiveItsResults(t *testing.T) {
	const problem = " --graph stars.csv --probability 1 --items three-item --json"
	t.Chdir(compat.Path(t, "."))
	for name, line := range map[string]string{
		"solved.json":    "solve --budget 1 --floor j=2 --seed 5" + problem,
		"evaluated.json": "evaluate --allocation solved.json --budget 1 --simulations 300" + problem,
		"info.json":      "info graph.tsv --json",
		"learned.json":   "learn model.json --json",
	} {
		status, stdout, stderr := feed(t, "", line)
		if status != 0 {
			t.Fatalf("%s: status %d\n%s", line, status, stderr)
		}
		frozen := uictest.Must(os.ReadFile(name))(t)
		for _, loss := range compat.Losses(frozen, []byte(stdout), mayImprove...) {
			t.Errorf("%s: %s", line, loss)
		}
	}
}
