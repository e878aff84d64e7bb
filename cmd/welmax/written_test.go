package main

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var wroteLine = regexp.MustCompile(`(?m)^welmax: wrote (.*)$`)

// namedAsWritten returns the paths, sorted, that a command says it wrote.
func namedAsWritten(stderr string) (paths []string) {
	for _, match := range wroteLine.FindAllStringSubmatch(stderr, -1) {
		paths = append(paths, filepath.ToSlash(match[1]))
	}
	slices.Sort(paths)
	return paths
}

func TestEveryCommandNamesExactlyTheFilesThatItWrote(t *testing.T) {
	for _, line := range reportLines {
		t.Run(strings.Fields(line)[0], func(t *testing.T) {
			t.Chdir(authorsFolder(t))
			before := filesIn(t, ".")
			status, stdout, stderr := feed(t, "", strings.ReplaceAll(line, "@/", "")+" --report report.html")
			added := slices.DeleteFunc(filesIn(t, "."), func(name string) bool { return slices.Contains(before, name) })
			slices.Sort(added)
			if status != 0 || !slices.Equal(namedAsWritten(stderr), added) || strings.Contains(stdout, "report.html") {
				t.Errorf("status %d with the new files %q, but it printed\n%s%s", status, added, stdout, stderr)
			}
		})
	}
}

func TestAFailedCommandNamesOnlyTheFilesThatItFinished(t *testing.T) {
	t.Chdir(authorsFolder(t))
	const line = "solve --items items.csv --budget 1 --out plan.csv --graph "
	for graph, want := range map[string][]string{"absent.csv": nil, "stars.csv --floor 3": {"plan.csv"}} {
		status, _, stderr := feed(t, "", line+graph)
		if status != exitFailure || !slices.Equal(namedAsWritten(stderr), want) {
			t.Errorf("%s: status %d, want the files %q in\n%s", graph, status, want, stderr)
		}
	}
}
