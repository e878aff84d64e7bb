package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/testkit/adoptiontest"
)

// inAdoptionStudy moves to a folder with friends.tsv, and returns a dated log drawn with the probability 0.08.
func inAdoptionStudy(t *testing.T) (log string) {
	t.Chdir(t.TempDir())
	network := adoptiontest.Network(500, 6, 0.08)
	if err := datasets.WriteGraph(t.Context(), "friends.tsv", network); err != nil {
		t.Fatal(err)
	}
	var rows strings.Builder
	rows.WriteString("Date;User;Item\n")
	for _, a := range (adoptiontest.World{Items: 600, Periods: 30, Outside: 4, MeanDelay: 2}).Adoptions(network, 1) {
		fmt.Fprintf(&rows, "%s;%s;%s\n", time.Date(2021, 3, 1+int(a.Time), 0, 0, 0, 0, time.UTC).Format("02.01.2006"), a.User, a.Item)
	}
	return rows.String()
}

func TestInfluenceWritesAGraphThatIsReadWithoutFlags(t *testing.T) {
	log := inAdoptionStudy(t)
	status, stdout, stderr := feed(t, log, "influence --graph friends.tsv --log - --period day --out arcs.tsv --report r.html --json "+
		"--items c1 --budget 2 --solver degree --splits 1")
	var got struct {
		Format, Adoptions, Items int
		Constant                 float64
		Models                   []map[string]any
		Chosen                   string
		Warnings                 []string
		Honest                   struct{ Rows []any } `json:"honest_welfare"`
	}
	if err := json.Unmarshal([]byte(stdout), &got); err != nil || status != 0 || strings.Count(stderr, "warning:") != 1 ||
		!strings.Contains(stderr, "with one split") {
		t.Fatalf("status %d: %v\n%s", status, err, stderr)
	}
	if got.Format != 1 || got.Adoptions != strings.Count(log, "\n")-1 || got.Items != 600 || math.Abs(got.Constant/0.08-1) > 0.1 ||
		got.Chosen != "constant" || got.Warnings == nil || len(got.Honest.Rows) != 4 || len(got.Models) != 5 {
		t.Fatalf("got %s", stdout)
	}
	if model := got.Models[1]; model["name"] != "constant" || model["loss"].(float64) >= 0 || model["stderr"].(float64) <= 0 {
		t.Errorf("the second model is %v", model)
	}
	learned, err := datasets.Graph("arcs.tsv")
	if err != nil || learned.Out("0")[0].Weight != got.Constant || len(learned.Info().Warnings) > 0 {
		t.Errorf("the graph reads back as %+v: %v", learned.Info(), err)
	}
	page := contentOf(t, "r.html")
	for _, part := range []string{"predictive, not causal", "95% interval", "shuffle test", "Calibration", "<figure", "Out-of-sample welfare"} {
		if !strings.Contains(page, part) {
			t.Errorf("the report lacks %q", part)
		}
	}
}

func TestTheWarningsOfAFitReachThePlanMadeOnIt(t *testing.T) {
	inAdoptionStudy(t)
	const thinLog, doubt = "user,item,time\n1,x,1\n2,x,2\n", "learned with a warning: the log is too thin"
	if status, _, stderr := feed(t, thinLog, "influence --graph friends.tsv --log - --out arcs.tsv"); status != 0 {
		t.Fatal(stderr)
	}
	const solve = "solve --graph arcs.tsv --items c1 --budget 1 --solver degree --simulations 10"
	status, _, stderr := feed(t, "", solve+" --report r.html")
	if status != 0 || strings.Count(stderr, doubt) != 1 || !strings.Contains(contentOf(t, "r.html"), doubt) {
		t.Errorf("status %d, and the warning is missing from the report or from\n%s", status, stderr)
	}
	for _, line := range []string{solve + " --probability wc", "influence --graph arcs.tsv --log -"} {
		if status, _, stderr := feed(t, thinLog, line); status != 0 || strings.Contains(stderr, doubt) {
			t.Errorf("%q ignores the learned probabilities, but gave status %d and\n%s", line, status, stderr)
		}
	}
}

func TestInfluenceNamesItsOwnFlags(t *testing.T) {
	inAdoptionStudy(t)
	const unclear = "1,2,3,4\n5,2,7,8\n"
	for _, c := range []struct {
		log, flags string
		status     int
		want       string
	}{
		{unclear, "", exitFailure, "pass --log-columns"},
		{unclear, "--log-columns 1,2,4", 0, "too thin"},
		{"1,x,01/02/2021\n2,x,02/03/2021\n", "", exitFailure, "--dates dmy"},
		{"1,x,01/02/2021\n2,x,02/03/2021\n", "--dates mdy --json", 0, "too thin"},
		{"ann,x,1\nbob,x,2\n", "", exitFailure, "0 of the log's 2 users"},
		{unclear, "--period fortnight", exitMisuse, "week"},
		{unclear, "--budget 3", exitMisuse, "items"},
		{unclear, "--out friends.tsv/arcs.tsv", exitFailure, "--out"},
	} {
		status, _, stderr := feed(t, c.log, "influence --graph friends.tsv --log - "+c.flags)
		if status != c.status || !strings.Contains(stderr, c.want) {
			t.Errorf("%q gave status %d and %q", c.flags, status, stderr)
		}
	}
}

func TestSensitivityListsEachScenario(t *testing.T) {
	inAdoptionStudy(t)
	if err := os.WriteFile("seeds.csv", []byte("node,item\n0,i\n1,j\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	const line = "sensitivity --graph friends.tsv --items c1 --allocation seeds.csv --solver degree --simulations 100"
	status, stdout, stderr := feed(t, "", line+" --report r.html")
	for _, part := range []string{"as given", "half", "double", "0.16", "1/in-degree", "lead"} {
		if status != 0 || !strings.Contains(stdout, part) || !strings.Contains(contentOf(t, "r.html"), part) {
			t.Errorf("status %d, and no %q in\n%s%s", status, part, stdout, stderr)
		}
	}
	if _, stdout, _ = feed(t, "", line+" --json"); !json.Valid([]byte(stdout)) || !strings.Contains(stdout, `"best_allocation"`) {
		t.Errorf("got %s", stdout)
	}
}
