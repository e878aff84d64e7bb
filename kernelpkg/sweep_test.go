package kernelpkg_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/uic"
)

func swept() *experiment.Results {
	results := &experiment.Results{Simulations: 100}
	for c, configuration := range []string{"c1", "c2"} {
		for _, budget := range experiment.Each(10, 20) {
			row := experiment.Row{Network: "net", Configuration: configuration, Budget: budget, Solver: "greedywm",
				Status: experiment.TimedOut}
			results.Rows = append(results.Rows, row)
			row.Solver = "snake"
			row.Status = experiment.Done
			row.Seconds = 0.5
			row.Cached = true
			row.Welfare = uic.Estimate{Mean: float64(c + budget.Seeds["*"])}
			results.Rows = append(results.Rows, row)
		}
	}
	return results
}

func TestASweepPlotsInOneLine(t *testing.T) {
	welfare := kernelpkg.Lines(swept(), "budget", "welfare", "solver").Titled("Welfare")
	wantReading(t, welfare, "Welfare: c1", "Welfare: c2", "greedywm at 10, 20 (timed out)")
	if one := welfare.Where("configuration", "c2"); strings.Count(one.HTML(), "<figure") != 1 ||
		strings.Contains(reading(one), "cached") {
		t.Errorf("one configuration reads %s", reading(one))
	}
	wantReading(t, kernelpkg.Bars(swept(), "configuration", "seconds", "solver").LogY(), "budget 10", "budget 20",
		"cached timings")
	wantReading(t, kernelpkg.TableOf(swept()).Pivot("budget", "solver", "welfare"),
		"configuration budget greedywm snake c1 10 timed out 10", "c2 20 timed out 21")
	wantReading(t, kernelpkg.TableOf(swept()).GroupBy().Summarise(kernelpkg.Mean("seconds")), "0.500 s (cached) (4 of 8)")
	wantReading(t, swept(), "Sweep: network net", "0.500 s (cached)")
}

func TestTabulateAndTableOfAgreeOnASweep(t *testing.T) {
	results := &experiment.Results{Rows: []experiment.Row{{Solver: "search", Status: experiment.Done, Cached: true}}}
	if got, want := kernelpkg.Tabulate(results), kernelpkg.TableOf(results); !reflect.DeepEqual(got, want) {
		t.Errorf("got %#v, want %#v", got, want)
	}
}
