package main

import (
	"encoding/csv"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic"
)

// The north has the nodes of x and y in campaignGraph, and the south those of z and one more without arcs.
const onTowns = " --graph - --probability 1 --items items.csv --nodes towns.csv --node-columns node=id,group=town --add-nodes --epsilon 0.4 "

func inTowns(t *testing.T) {
	inCampaign(t)
	place(t, "towns.csv", "id,town\nx,north\nx1,north\nx2,north\nx3,north\nx4,north\ny,north\ny1,north\ny2,north\ny3,north\n"+
		"z,south\nz1,south\nz2,south\nhermit,south\n")
}

func TestEachGroupFlagChangesTheAnswer(t *testing.T) {
	inTowns(t)
	for _, c := range []struct {
		flags, seeds     string
		southShare, cost float64
	}{
		{"--budget 2 --objective maximin", "x z", 0.75, 1},
		{"--budget 2 --group-floor south=80%", "hermit z", 1, 5},
		{"--budget 2 --group-budget north=1", "x z", 0.75, 1},
		{"--group-budget south=1", "z", 0.75, 0},
	} {
		got := jsonResult(t, campaignGraph, "solve "+c.flags+onTowns)
		seeds := strings.Join(slices.Sorted(slices.Values(got.Allocation["tea"])), " ")
		if south := got.Groups[1]; seeds != c.seeds || south.Nodes != 4 || south.Share.Mean != c.southShare || got.Fairness.Cost.Mean != c.cost {
			t.Errorf("%s gives %q, %+v and %+v", c.flags, seeds, got.Groups, *got.Fairness)
		}
	}
	got := jsonResult(t, campaignGraph, "evaluate --allocation seeds.csv --objective maximin"+onTowns)
	// These seeds give the north 4/9, and the best give it 5/9.
	if c := got.Certificate; c == nil || c.Objective != uic.Maximin || c.Lower > 4.0/9 || c.Upper < 5.0/9 || c.Ratio < 0.5 {
		t.Errorf("the certificate is %+v", c)
	}
}

func TestAReportShowsGroupsAndTheTradeoff(t *testing.T) {
	inTowns(t)
	got := jsonResult(t, campaignGraph, "solve --budget 2 --objective maximin --tradeoff 2 --report plan.html"+onTowns)
	if len(got.Tradeoff) != 2 || got.Tradeoff[0].Welfare.Mean != 9 || got.Tradeoff[1].Welfare.Mean != 8 {
		t.Errorf("the trade-off is %+v", got.Tradeoff)
	}
	page := string(uictest.Must(os.ReadFile("plan.html"))(t))
	for _, want := range []string{"The least served group is", "Fairness costs 1 in welfare", "Adoption by group", "Welfare against the least share", "of the least group utility"} {
		if !strings.Contains(page, want) {
			t.Errorf("the report lacks %q", want)
		}
	}
}

// Each village gets as many seeds as it had leaders in the study of Banerjee et al. (Science 2013).
func TestVillagesArePlannedInOneCommand(t *testing.T) {
	testenv.Slow(t, "it plans for 38 villages")
	edges := testenv.Data(t, "groups/microfinance/microfi_edges.txt")
	households := testenv.Data(t, "groups/microfinance/microfi_households.csv")
	rows := uictest.Must(csv.NewReader(strings.NewReader(string(uictest.Must(os.ReadFile(households))(t)))).ReadAll())(t)
	id, village, leader := slices.Index(rows[0], "hh"), slices.Index(rows[0], "village"), slices.Index(rows[0], "leader")
	leaders, counts := "node,item\n", map[string]int{}
	for _, row := range rows[1:] {
		if row[leader] == "1" {
			leaders += row[id] + ",tea\n"
			counts[row[village]]++
		}
	}
	var budgets []string
	for name, count := range counts {
		budgets = append(budgets, fmt.Sprint(name, "=", count))
	}
	inCampaign(t)
	place(t, "leaders.csv", leaders)
	got := jsonResult(t, "", "solve --graph "+edges+" --undirected --probability 0.05 --items items.csv --nodes "+households+
		" --node-columns node=hh,group=village --add-nodes --against leaders.csv --group-budget "+strings.Join(budgets, ","))
	for _, group := range got.Groups {
		if group.Seeds != counts[group.Name] {
			t.Errorf("village %s has %d seeds, and had %d leaders", group.Name, group.Seeds, counts[group.Name])
		}
	}
	gain := got.Comparisons[0].Difference
	t.Logf("%d villages and %v seeds: welfare %v, which is %v above the leaders'; certificate %.3f",
		len(got.Groups), got.Spent, got.Welfare.Estimate, gain, got.Certificate.Ratio)
	if len(got.Groups) != 38 || gain.Mean < 10*gain.StdErr || got.Certificate.Ratio < 0.8 {
		t.Error("the plan falls short")
	}
}
