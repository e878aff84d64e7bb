package main

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
)

func TestLearnWritesEachUsersTastes(t *testing.T) {
	t.Chdir(t.TempDir())
	log := "who,item\n"
	for user := range 120 {
		favourite := []string{"tea", "coffee"}[user%2]
		log += strings.Repeat(fmt.Sprintf("u%d,%s\n", user, favourite), 8) + fmt.Sprintf("u%d,cake\n", user)
	}
	const line = "learn - --user who --items tea,coffee --scale 10 --tastes tastes.csv"
	status, stdout, stderr := feed(t, log, line+" --json --report r.html")
	var got struct{ Tastes learnedTastes }
	if err := json.Unmarshal([]byte(stdout), &got); err != nil || status != 0 || strings.Contains(stderr, "warning") {
		t.Fatalf("status %d: %v\n%s", status, err, stderr)
	}
	table := contentOf(t, "tastes.csv")
	if got.Tastes.Users != 120 || got.Tastes.Declining["tea"] != 0.5 || got.Tastes.HeldOut[2].Gain.Mean < 0.3 ||
		!strings.HasPrefix(table, "node,tea,coffee\nu0,2.") || strings.Count(table, "\n") != 121 {
		t.Errorf("got %s and the table\n%s", stdout, table)
	}
	const caveat = "cannot identify the scale"
	if _, stdout, _ = feed(t, log, line); !strings.Contains(stdout, caveat) || !strings.Contains(contentOf(t, "r.html"), caveat) {
		t.Errorf("the report or the text is silent on the scale:\n%s", stdout)
	}
	if status, _, stderr := feed(t, "tea cake\ntea\n", "learn - --tastes t.csv"); status != exitFailure || !strings.Contains(stderr, "--user") {
		t.Errorf("a log without users gave status %d and %q", status, stderr)
	}
}
