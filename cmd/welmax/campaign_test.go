package main

import (
	"html"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/compat"
	"github.com/welmax/welmax/internal/testkit/uictest"
)

// In this campaign x reaches 5 nodes for a cost of 5, y 4 for 2, and z 3 for 3, the last of them in two hops.
const (
	campaignGraph = "from,to\nx,x1\nx,x2\nx,x3\nx,x4\ny,y1\ny,y2\ny,y3\nz,z1\nz1,z2\n"
	onCampaign    = " --graph - --probability 1 --items items.csv --nodes nodes.csv --allow hubs.txt "
)

func inCampaign(t *testing.T) {
	t.Chdir(t.TempDir())
	place(t, "items.csv", "item,utility\ntea,1\n")
	place(t, "nodes.csv", "node,cost,label\nx,5,Xi\ny,2,Yan\nz,3,Zoe\n")
	place(t, "hubs.txt", "x\ny\nz\n")
	place(t, "y.txt", "y\n")
	place(t, "leaves.txt", "x1\nx2\ny1\n")
	place(t, "nobody.txt", "node\n")
	place(t, "seeds.csv", "node,item\ny,tea\nz,tea\n")
}

func TestEachCampaignFlagChangesTheAnswer(t *testing.T) {
	inCampaign(t)
	for _, c := range []struct {
		flags, seeds   string
		welfare, spent float64
	}{
		{"--spend 5", "y z", 7, 5},
		{"--spend tea=4", "y", 4, 2},
		{"--spend 5 --budget 1", "x", 5, 5},
		{"--spend 5 --hops 1 --model lt", "y z", 6, 5},
		{"--spend 5 --exclude y.txt", "x", 5, 5},
		{"--spend 5 --targets leaves.txt", "x", 2, 5},
	} {
		got := jsonResult(t, campaignGraph, "solve "+c.flags+onCampaign)
		seeds := strings.Join(slices.Sorted(slices.Values(got.Allocation["tea"])), " ")
		if seeds != c.seeds || got.Welfare.Mean != c.welfare || got.Spent != c.spent {
			t.Errorf("%s: %+v", c.flags, got)
		}
	}
}

func TestAFaultyCampaignIsRefused(t *testing.T) {
	inCampaign(t)
	for _, c := range []struct {
		flags  string
		status int
		stderr string
	}{
		{"--spend 1", 1, "the cheapest eligible node costs 2"},
		{"--spend 5 --exclude hubs.txt", 1, "no node is eligible"},
		{"--spend 5 --targets nobody.txt", 1, "no node has any weight"},
		{"--spend 5 --targets items.csv", 1, "items.csv"},
		{"--spend tee=5", 1, `"tea"`},
		{"--spend 5 --solver seqgrd", 1, "search"},
		{"--spend 0", 2, "above 0"},
		{"--spend 1,500", 2, "without commas"},
		{"--spend 5 --hops 0", 2, "1 or more"},
		{"--spend 5 --model sir", 2, "linear threshold"},
		{"--spend 5 --exclude=", 2, "is empty"},
		{"--spend 5 --effort 0", 2, "positive"},
	} {
		status, _, stderr := feed(t, campaignGraph, "solve "+c.flags+onCampaign)
		if status != c.status || !strings.Contains(stderr, c.stderr) {
			t.Errorf("%s: status %d\n%s", c.flags, status, stderr)
		}
	}
	status, _, stderr := feed(t, campaignGraph+"x,y1\n", "solve --spend 5 --model lt"+onCampaign)
	if status != 1 || !strings.Contains(stderr, "--probability weighted") {
		t.Errorf("with incoming probabilities of 2: status %d\n%s", status, stderr)
	}
}

func TestGivenSeedsAreExplainedInTablesAndAReport(t *testing.T) {
	inCampaign(t)
	got := jsonResult(t, campaignGraph, "evaluate --allocation seeds.csv --tables t --adoption adoption.csv --report r.html"+onCampaign)
	if got.Spent != 5 || got.Certificate != nil {
		t.Errorf("%+v", got)
	}
	for path, parts := range map[string][]string{
		"t/seeds.csv":  {"1,y,Yan,tea,2,4,0,2\n", "2,z,Zoe,tea,3,3,0,1\n"},
		"t/curve.csv":  {"1,2,4,0,2,0\n", "2,5,7,0,1,0\n"},
		"t/degree.csv": {"1,5,5,0,2,0\n"},
		"adoption.csv": {"node,label,tea\n", "x,Xi,0\n", "z2,,1\n"},
		"r.html":       {"Place 2 seeds for tea, at a cost of 5. The expected welfare is 7, 40% more than", "Yan"},
	} {
		for _, part := range parts {
			if content := contentOf(t, path); !strings.Contains(content, part) {
				t.Errorf("%s lacks %q:\n%.2000s", path, part, content)
			}
		}
	}
	_, _, stderr := feed(t, campaignGraph, "evaluate --allocation seeds.csv --exclude y.txt"+onCampaign)
	if !strings.Contains(stderr, "not eligible") {
		t.Errorf("no warning of an excluded seed in %q", stderr)
	}
}

func TestALooseCertificateIsWarnedOfOnce(t *testing.T) {
	inCampaign(t)
	const line = "evaluate --allocation y.txt --spend 10 --report r.html" + onCampaign
	got := jsonResult(t, campaignGraph, line)
	warning := got.Certificate.Warning
	if warning == "" || got.Certificate.Margin <= 0 || !reflect.DeepEqual(got.Warnings, []string{warning}) {
		t.Fatalf("%+v, %q", *got.Certificate, got.Warnings)
	}
	_, stdout, stderr := feed(t, campaignGraph, line)
	// The recipe repeats the results, but no reader sees it.
	visible := regexp.MustCompile(`(?s)<script.*?</script>`).ReplaceAllString(contentOf(t, "r.html"), "")
	for _, text := range []string{stdout + stderr, html.UnescapeString(visible)} {
		if strings.Count(text, warning) != 1 || !strings.Contains(text, "sampling margin") {
			t.Errorf("the warning stands %d times, or the margin is missing, in %.2000s", strings.Count(text, warning), text)
		}
	}
}

// testdata/result-1-campaign.json must never change.
func TestTheResultOfACampaignKeepsItsKeys(t *testing.T) {
	fixture := uictest.Must(filepath.Abs("testdata/result-1-campaign.json"))(t)
	inCampaign(t)
	_, stdout, _ := feed(t, campaignGraph, "solve --spend 5 --hops 1 --model lt --explain --json"+onCampaign)
	for _, loss := range compat.Losses([]byte(contentOf(t, fixture)), []byte(stdout), mayImprove...) {
		t.Error(loss)
	}
}
