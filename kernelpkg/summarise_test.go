package kernelpkg_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/uic"
)

func repeatedRuns() *kernelpkg.Table {
	return kernelpkg.NewTable("", "budget", "solver", "repetition", "welfare", "seconds").
		Add(5, "b", 1, 1, time.Second).Add(5, "b", 2, 2, 2*time.Second).Add(5, "b", 3, 6, 6*time.Second).
		Add(5, "a", 1, uic.Estimate{Mean: 10, StdErr: 3}).Add(5, "a", 2, uic.Estimate{Mean: 10, StdErr: 4}).Add(5, "a", 3, "timed out")
}

func ExampleTable_GroupBy() {
	runs := kernelpkg.NewTable("", "solver", "welfare").Add("random", 10).Add("random", 14).Add("degree", 20).Add("degree", 22)
	fmt.Print(runs.GroupBy("solver").Summarise(kernelpkg.Mean("welfare"), kernelpkg.Count()).SortByDescending("welfare"))
	// Output:
	// solver     welfare  count
	// degree  21.0 ± 1.0      2
	// random  12.0 ± 2.0      2
}

// The numbers 1, 2 and 6 have the variance 7. Two equal means keep their own errors: √(3² + 4²)/2 = 2.5.
func TestSummariesHaveTheirTextbookValues(t *testing.T) {
	groups := repeatedRuns().GroupBy("solver")
	wantReading(t, groups.Summarise(kernelpkg.Mean("welfare"), kernelpkg.Count(), kernelpkg.Mean("seconds")),
		"solver welfare count seconds b 3.0 ± 1.5 3 3.00 s a 10.0 ± 2.5 (2 of 3) 3")
	wantReading(t, groups.Summarise(kernelpkg.Min("welfare"), kernelpkg.Max("seconds"), kernelpkg.Sum("welfare"),
		kernelpkg.Median("welfare"), kernelpkg.StdDev("welfare")),
		"min welfare max seconds sum welfare median welfare sd welfare b 1 6.00 s 9 2 2.646 a 10.0 ± 3.0 20 10 0.000")
	wantReading(t, repeatedRuns().GroupBy().Summarise(kernelpkg.Count()), "count 6")
}

func TestSortingPutsNumbersFirstAndKeepsTies(t *testing.T) {
	table := kernelpkg.NewTable("", "id", "x").Add("p", nil).Add("q", "late").Add("r", 10).Add("s", 9.5).Add("t", 10.0)
	for want, sorted := range map[string]*kernelpkg.Table{
		"s r t q p": table.SortBy("x"), "r t s q p": table.SortByDescending("x"), "t r s q p": table.SortByDescending("x", "id"),
		"p q r s t": table,
	} {
		wantReading(t, sorted.Select("id"), want)
	}
}

func TestFiguresAndPivotsAverageRepetitionsAndNothingElse(t *testing.T) {
	wantReading(t, repeatedRuns().Pivot("budget", "solver", "welfare"), "5 3.0 ± 1.5 10.0 ± 2.5 (2 of 3)", "standard error")
	figure := kernelpkg.Lines(repeatedRuns(), "budget", "welfare", "solver")
	wantReading(t, figure, "Means over the repetitions", "left out of the means")
	if !strings.Contains(figure.String(), "3.0 ± 1.5") {
		t.Errorf("the figure draws\n%v", figure)
	}
	wantReading(t, repeatedRuns().Pivot("repetition", "solver", "welfare"), "3 6 timed out")
	for want, got := range map[string]error{
		"with GroupBy":            kernelpkg.Lines(repeatedRuns(), "budget", "welfare", "").Err(),
		`did you mean "welfare"?`: repeatedRuns().Pivot("budget", "solver", "welfar").Err(),
		`did you mean "solver"?`:  repeatedRuns().GroupBy("solvr").Summarise().Err(),
		`two columns called`:      repeatedRuns().GroupBy("welfare").Summarise(kernelpkg.Mean("welfare")).Err(),
		"summary is empty":        repeatedRuns().GroupBy().Summarise(kernelpkg.Summary{}).Err(),
		"table is nil":            kernelpkg.GroupedTable{}.Summarise().SortBy("x").Err(),
	} {
		if got == nil || !strings.Contains(got.Error(), want) {
			t.Errorf("got %v, want %q", got, want)
		}
	}
}
