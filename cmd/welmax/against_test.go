package main

import (
	"encoding/json"
	"html"
	"strings"
	"testing"

	"github.com/welmax/welmax/uic"
)

func TestAgainstComparesWithFilesAndSolvers(t *testing.T) {
	inCampaign(t)
	place(t, "dear.csv", "node,item\nx,tea\ny,tea\n")
	_, stdout, stderr := feed(t, campaignGraph, "solve --spend 5 --against dear.csv --against degree --json --report r.html"+onCampaign)
	var got struct {
		Comparisons []struct {
			Name                string
			Welfare, Difference uic.Estimate
			Shared              uic.Allocation
		}
	}
	if err := json.Unmarshal([]byte(stdout), &got); err != nil || len(got.Comparisons) != 2 {
		t.Fatalf("%v in %s%s", err, stdout, stderr)
	}
	if c := got.Comparisons[0]; c.Name != "dear.csv" || c.Welfare.Mean != 9 || c.Difference.Mean != -2 || len(c.Shared["tea"]) != 1 {
		t.Errorf("against the file: %+v", c)
	}
	if c := got.Comparisons[1]; c.Name != "degree" || c.Welfare.Mean != 5 || c.Difference.Mean != 2 {
		t.Errorf("against the solver: %+v", c)
	}
	if !strings.Contains(stderr, "of dear.csv: it was compared although it breaks a limit") {
		t.Errorf("no warning that the file overspends in %q", stderr)
	}
	const sentence = "This allocation is better than degree, by 2 in welfare; they share no seeds."
	_, stdout, _ = feed(t, campaignGraph, "evaluate --allocation seeds.csv --against degree"+onCampaign)
	for _, text := range []string{stdout, html.UnescapeString(contentOf(t, "r.html"))} {
		if !strings.Contains(text, sentence) {
			t.Errorf("%q is not in %.1000s", sentence, text)
		}
	}
}

func TestMistakesInAgainstAndAdoptedAreExplained(t *testing.T) {
	inCampaign(t)
	place(t, "stranger.txt", "x\nstranger\n")
	for flags, want := range map[string]string{
		"--against degre":                   `did you mean "degree"`,
		"--against=":                        "is empty",
		"--against degree --against degree": "twice",
		"--against seqgrd":                  "--against seqgrd: seqgrd counts seeds",
		"--against stranger.txt":            "stranger",
		"--adopted stranger.txt":            "stranger",
		"--adopted=":                        "is empty",
	} {
		if status, _, stderr := feed(t, campaignGraph, "solve --spend 5 "+flags+onCampaign); status == 0 || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d\n%s", flags, status, stderr)
		}
	}
}

func TestAdoptedTakesAListOrATable(t *testing.T) {
	inCampaign(t)
	place(t, "two.csv", "item,utility\ntea,1\nale,0.5\n")
	place(t, "list.txt", "y\nx1\nx2\nx3\n")
	place(t, "table.csv", "node,item\ny,tea\nx1,ale\nx2,tea\nx3,tea\ny,tea\n")
	for _, file := range []string{"list.txt", "table.csv"} {
		// What remains is x with one follower, and z with two.
		got := jsonResult(t, campaignGraph, "solve --graph - --probability 1 --items two.csv --budget tea=1 --adopted "+file)
		if seeds := got.Allocation["tea"]; len(seeds) != 1 || seeds[0] != "z" || got.Welfare.Mean != 3 || len(got.Warnings) > 0 {
			t.Errorf("%s: %+v", file, got)
		}
	}
}
