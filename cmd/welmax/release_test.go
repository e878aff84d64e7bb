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

func TestTheFlagsOfTheReleasesAreKept(t *testing.T) {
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
	".explanation.summary", ".explanation.simulations",
	".guarantee.reason", ".certificate.ratio", ".certificate.lower", ".certificate.upper",
}

// Nothing in the problem is random and it has one best allocation, so a result keeps its values. Results
// that are estimated keep their keys and types.
func TestTheCommandsOfTheReleasesGiveTheirResults(t *testing.T) {
	const problem = " --graph stars.csv --probability 1 --items three-item --json"
	const campaign = " --nodes people.csv --targets targets.txt --allow allow.txt --exclude exclude.txt" +
		" --spend 4.5 --hops 1 --model lt"
	const influence = "influence --graph friends.csv --log adoptions.csv --replicates 5" +
		" --items c1 --budget 1 --splits 2 --solver degree --json"
	everything := []string{""}
	t.Chdir(compat.Path(t, "."))
	for _, c := range []struct {
		file, line string
		loose      []string
	}{
		{"solved.json", "solve --budget 1 --floor j=2 --seed 5" + problem, nil},
		{"evaluated.json", "evaluate --allocation solved.json --budget 1 --simulations 300" + problem, nil},
		{"info.json", "info graph.tsv --json", nil},
		{"learned.json", "learn model.json --json", nil},
		{"campaign-solved.json", "solve --explain" + campaign + problem,
			[]string{".certificate.margin", ".explanation.summary", ".explanation.simulations"}},
		{"sensitivity.json", "sensitivity --allocation solved.json --simulations 100 --epsilon 0.5" + problem, everything},
		{"influence.json", influence, everything},
	} {
		status, stdout, stderr := feed(t, "", c.line)
		if status != 0 {
			t.Fatalf("%s: status %d\n%s", c.line, status, stderr)
		}
		frozen := uictest.Must(os.ReadFile(c.file))(t)
		for _, loss := range compat.Losses(frozen, []byte(stdout), slices.Concat(mayImprove, c.loose)...) {
			t.Errorf("%s: %s", c.line, loss)
		}
	}
}
