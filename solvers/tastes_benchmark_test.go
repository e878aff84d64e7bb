package solvers_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// lastfmClasses is five genres on Last.fm's friendships, with the tastes of eight classes that an
// independent program fitted. A utility is the logarithm of the scale times the genre's share.
func lastfmClasses(t testing.TB, probability string, scale float64) uic.Problem {
	genres := []string{"pop", "electronic", "indie", "metal", "hip-hop"}
	g := realNetwork(t, "lastfm-friends")
	problem := uic.Problem{Budgets: uic.Each(10), Groups: map[string]string{}}
	problem.Graph = uictest.Must(g.WithProbability(uictest.Must(graph.ParseProbability(probability))(t)))(t)
	for _, row := range referenceRows(t, "hetrec-classes.csv")[1:] {
		problem.Groups[row[0]] = row[1]
	}
	shares := referenceRows(t, "hetrec-shares.csv")
	var classes []string
	var utilities [][]float64
	var items []uic.Item
	for _, row := range shares[1:] {
		var own []float64
		for _, genre := range genres {
			own = append(own, math.Log(scale*uictest.Must(strconv.ParseFloat(row[slices.Index(shares[0], genre)], 64))(t)))
		}
		if strings.HasPrefix(row[0], "c") {
			classes, utilities = append(classes, row[0]), append(utilities, own)
			continue
		}
		items = nil
		for i, genre := range genres {
			items = append(items, uic.Item{Name: genre, Utility: own[i]})
		}
	}
	problem.Items = uictest.Must(uic.NewItems(items, nil))(t)
	problem.Tastes = uictest.Must(uic.NewGroupTastes(classes, genres, utilities))(t)
	return problem
}

func referenceRows(t testing.TB, name string) [][]string {
	return uictest.Must(csv.NewReader(bytes.NewReader(uictest.Must(os.ReadFile(testenv.Data(t, "../reference/"+name)))(t))).ReadAll())(t)
}

// forTasteCases gives each case with the taste-aware plan that the independent program found.
func forTasteCases(t testing.TB, each func(name string, problem uic.Problem, aware uic.Allocation)) {
	for _, scale := range []int{10000, 100} {
		for _, probability := range []string{"0.02", "wc"} {
			aware := uic.Allocation{}
			for _, row := range referenceRows(t, "taste-plans.csv") {
				if row[0] == probability && row[1] == strconv.Itoa(scale) && row[2] == "aware" {
					aware[row[4]] = append(aware[row[4]], row[3])
				}
			}
			each(fmt.Sprintf("p=%s,scale=%d", probability, scale), lastfmClasses(t, probability, float64(scale)), aware)
		}
	}
}

func TestSearchMatchesAnIndependentPlanForTastes(t *testing.T) {
	testenv.Slow(t, "it solves four problems on a real network")
	forTasteCases(t, func(name string, problem uic.Problem, aware uic.Allocation) {
		result := solve(t, "search", problem, nil)
		compared := uictest.Must(uic.Compare(t.Context(), problem, result.Allocation, []uic.Alternative{{Name: "aware", Allocation: aware}}, &uic.Settings{Simulations: 10000}))(t)
		theirs := compared.Against[0].Welfare.Mean
		t.Logf("%s: %v, which is %.4f of the reference, with a certificate of %.3f", name, compared.Welfare, compared.Welfare.Mean/theirs, result.Certificate.Ratio)
		if theirs == 0 || compared.Welfare.Mean < 0.99*theirs || result.Certificate.Ratio < 0.75 {
			t.Errorf("%s falls short of 99%% of the reference, or of a certificate of 0.75", name)
		}
	})
}

// BenchmarkTastesUnderCosts has the greedy starts that a cost budget adds, each of which replays samples.
func BenchmarkTastesUnderCosts(b *testing.B) {
	forTasteCases(b, func(name string, problem uic.Problem, _ uic.Allocation) {
		problem.Budgets = nil
		problem.Spend = 30
		problem.Costs = map[string]float64{}
		for _, node := range problem.Graph.Names() {
			problem.Costs[node] = 1 + float64(len(problem.Graph.Out(node)))/10
		}
		b.Run(name, func(b *testing.B) { compareWithoutTastes(b, problem) })
	})
}

// BenchmarkTastes compares the time of search with tastes and without.
func BenchmarkTastes(b *testing.B) {
	forTasteCases(b, func(name string, problem uic.Problem, _ uic.Allocation) {
		b.Run(name, func(b *testing.B) { compareWithoutTastes(b, problem) })
	})
}

func compareWithoutTastes(b *testing.B, problem uic.Problem) {
	blind := problem
	blind.Tastes = nil
	for b.Loop() {
		m := measureSolver(b, "search", problem)
		m.report(b)
		b.ReportMetric(m.seconds/measureSolver(b, "search", blind).seconds, "×time")
	}
}
