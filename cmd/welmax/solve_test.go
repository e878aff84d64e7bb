package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/compat"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic"
)

// On these two stars, i and k are best together on a, and j on b.
const (
	twoStars  = "from,to\na,a1\na,a2\na,a3\nb,b1\n"
	onStars   = " --graph - --probability 1 --items three-item "
	bestStars = 4*2.1 + 2*0.11
)

func resultOf(t *testing.T, line string) resultJSON {
	t.Helper()
	return jsonResult(t, twoStars, line+onStars)
}

func jsonResult(t *testing.T, stdin, line string) resultJSON {
	t.Helper()
	status, stdout, stderr := feed(t, stdin, line+" --json")
	var v resultJSON
	if err := json.Unmarshal([]byte(stdout), &v); err != nil || status != 0 {
		t.Fatalf("%s: status %d, %v\n%s", line, status, err, stderr)
	}
	return v
}

func TestSolveThenEvaluate(t *testing.T) {
	seeds, page := filepath.Join(t.TempDir(), "seeds.csv"), filepath.Join(t.TempDir(), "report.html")
	solved := resultOf(t, "solve --budget 1 --out "+seeds+" --report "+page)
	uictest.Near(t, "welfare", solved.Welfare.Estimate, bestStars)
	if solved.Solver != "search" || solved.Graph.Nodes != 6 || solved.Adopters["k"] != 4 || solved.Certificate.Ratio < 0.95 {
		t.Errorf("%+v", solved)
	}
	if text := string(uictest.Must(os.ReadFile(page))(t)); strings.Count(text, `<figure class="welmax-figure"`) != 3 || !strings.Contains(text, "Certificate") {
		t.Error("the report lacks its figures or its certificate")
	}
	evaluated := resultOf(t, "evaluate --allocation "+seeds)
	if evaluated.Welfare != solved.Welfare || !reflect.DeepEqual(evaluated.Allocation, solved.Allocation) || evaluated.Certificate != nil {
		t.Errorf("%+v", evaluated)
	}
	if generous := resultOf(t, "evaluate --budget 2 --allocation "+seeds).Certificate; generous.Ratio > bestStars/(6*2.1) {
		t.Errorf("against twice the budget: %+v", generous)
	}
	added := resultOf(t, "solve --solver supgrd --certify --budget i=1 --fixed "+seeds)
	if !reflect.DeepEqual(added.Allocation["i"], []string{"a", "b"}) || added.Certificate == nil {
		t.Errorf("%+v", added)
	}
}

func TestResultOfFormat1StillOpens(t *testing.T) {
	const fixture = "testdata/result-1.json"
	_, stdout, _ := feed(t, twoStars, "solve --budget 1 --floor j=2 --json"+onStars)
	for _, loss := range compat.Losses(uictest.Must(os.ReadFile(fixture))(t), []byte(stdout), mayImprove...) {
		t.Error(loss)
	}
	evaluated := resultOf(t, "evaluate --allocation "+fixture)
	if want := (uic.Allocation{"i": {"a"}, "j": {"b"}, "k": {"a"}}); !reflect.DeepEqual(evaluated.Allocation, want) {
		t.Errorf("read %v", evaluated.Allocation)
	}
}

func TestSolveExitStatuses(t *testing.T) {
	for _, c := range []struct {
		flags          string
		status         int
		stdout, stderr string
	}{
		{"--budget 1 --solver seqgrd", 0, "u_min/u_max", ""},
		{"--budget 1,j=0 --floor i=4", 0, "All floors are met", ""},
		{"--budget 99", 0, "welfare", "only 6 nodes"},
		{"--budget 1 --floor j=5", 1, "No allocation", "lower the floors"},
		{"--budget 1 --floor j=1 --solver tcim", 1, "", "use search"},
		{"--budget kk=1", 1, "", `"k"`},
		{"--budget 1 --memory 1KB", 1, "", "memory limit"},
		{"--budget 1 --out " + filepath.Join(os.DevNull, "seeds.csv"), 1, "", "another path for --out"},
		{"", 2, "", "budget"},
		{"--budget -1", 2, "", "0 or more"},
		{"--budget 1.5", 2, "", "whole number"},
		{"--budget 1,2", 2, "", "once for each"},
		{"--budget 1 --floor j=NaN", 2, "", "0 or more"},
		{"--budget 1 --solver serach", 2, "", `"search"`},
		{"--budget 1 --epsilon 0", 2, "", "between 0 and 1"},
		{"--budget 1 --simulations 0", 2, "", "at least 2"},
		{"--budget 1 --memory lots", 2, "", "8GB"},
	} {
		status, stdout, stderr := feed(t, twoStars, "solve "+c.flags+onStars)
		if status != c.status || !strings.Contains(stdout, c.stdout) || !strings.Contains(stderr, c.stderr) {
			t.Errorf("%s: status %d\n%s%s", c.flags, status, stdout, stderr)
		}
	}
}

func TestOutputsAreCheckedBeforeAnythingIsRead(t *testing.T) {
	unwritable := filepath.Join(os.DevNull, "file")
	for _, line := range []string{
		"solve --budget 1 --out", "solve --budget 1 --report", "evaluate --allocation absent.csv --report",
		"solve --spend 1 --adoption", "solve --spend 1 --tables", "evaluate --allocation absent.csv --adoption",
	} {
		status, _, stderr := feed(t, "", line+" "+unwritable+" --graph absent.txt --items c1")
		if status != 1 || !strings.Contains(stderr, "cannot write") {
			t.Errorf("%s: status %d\n%s", line, status, stderr)
		}
	}
}

func TestScoringStopsAtATenthOfAPercentUnlessGivenACount(t *testing.T) {
	const line = "solve --solver degree --budget i=1 --graph - --probability 0.9 --items three-item"
	score := func(flags string) resultJSON { return jsonResult(t, twoStars, line+flags) }
	// The adopters are 1 + Binomial(3, 0.9), so 0.1% takes 0.27/3.7² million simulations.
	const needed = 19_722
	if w := score("").Welfare; w.StdErr > 0.001*w.Mean || w.Simulations < needed*9/10 || w.Simulations > needed*5/4 {
		t.Errorf("by default: %+v", w)
	}
	if w := score(" --simulations 70").Welfare; w.Simulations != 70 {
		t.Errorf("with a count: %+v", w)
	}
}
