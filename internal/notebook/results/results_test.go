package results

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/welmax/welmax/internal/render/tabular"
)

func table(columns string, rows ...[]any) string {
	return (&tabular.Table{Title: "T", Columns: strings.Fields(columns), Rows: rows}).HTML()
}

func figure(column string, value float64, image string) string {
	data := (&tabular.Table{Title: "F", Columns: []string{column}, Rows: [][]any{{value}}}).Data()
	return data.Around("figure", `<figure><img src="`+image+`"></figure>`)
}

func printed(stream, text string) string {
	return `<pre class="output ` + stream + `">` + text + "</pre>"
}

func row(cells ...any) []any { return cells }

func TestWhatCountsAsADifference(t *testing.T) {
	same, other, rounding := Comparison{}, Comparison{OtherVersion: true}, Comparison{Tolerance: 1e-9}
	estimate := func(mean float64) any { return tabular.Estimate{Mean: mean, StdErr: 3} }
	const chart = `<div id="ID"></div><script>draw_ID(1)</script>`
	for name, c := range map[string]struct {
		Comparison
		old, fresh, want string
	}{
		"durations": {same, table("a b", row(1, time.Second)), table("a b", row(1, time.Hour)), ""},
		"seconds":   {same, table("seconds", row(1.5)), table("seconds", row(2.5)), ""},
		"the fastest": {same, strings.Replace(table("a", row(time.Second)), "1.00 s<", "<b>1.00 s</b><", 1),
			table("a", row(time.Hour)), ""},
		"printed timings": {same, printed("stderr", "2026/01/02 03:04:05 took 1.5s"), printed("stderr", "2027/01/02 03:04:06 took 12ms"), ""},
		"drawn timings":   {same, figure("seconds", 1, "a"), figure("seconds", 2, "b"), ""},
		"random ids":      {same, strings.ReplaceAll(chart, "ID", "qwertyuiop"), strings.ReplaceAll(chart, "ID", "asdfghjklz"), ""},
		"interleaving": {same, printed("stdout", "a\nb\n") + printed("stderr", "c\n"),
			printed("stdout", "a\n") + printed("stderr", "c\n") + printed("stdout", "b\n"), ""},
		"a genre":           {same, table("a", row("80s")), table("a", row("90s")), `table "T"|1 (80s)|a|80s|90s`},
		"a false timing":    {same, table("a", row(time.Second)), table("a", row(5)), `table "T"|1 (1.00 s)|a|1|5`},
		"the last digit":    {same, table("a", row(0.1)), table("a", row(0.10000000000000002)), `table "T"|1 (0.1)|a|0.1|0.10000000000000002`},
		"another processor": {rounding, table("a", row(0.1)), table("a", row(0.10000000000000002)), ""},
		"a lost row":        {other, table("a", row(1), row(2)), table("a", row(1)), `table "T"|||2 rows|1 row`},
		"a lost table":      {other, table("a", row(1)), "", `table "T"|||1 row|(nothing)`},
		"a removed warning": {same, "", "<p>Beware</p>", "text|||(nothing)|Beware"},
		"another picture":   {same, figure("a", 1, "x"), figure("a", 1, "y"), `figure "F"|||a picture`},
		"another order":     {same, printed("stdout", "a\nb"), printed("stdout", "b\na"), "the page's order"},
		"a notebook's cell": {same, `<details data-cell="3">x</details>` + printed("stdout", "1"),
			`<details data-cell="3">x</details>` + printed("stdout", "2"), "cell 3, printed text|||1|2"},

		"a new column":  {other, table("a", row(1)), table("b a", row(2, 1)) + "<p>New</p>", ""},
		"a new fact":    {other, table("", row("a", 1)), table("", row("b", 2), row("a", 1)), ""},
		"new wording":   {other, "<p>It is 1,234.56.</p>", "<p>Welfare: 1235</p>", ""},
		"a new number":  {other, "<p>It is 1,234.56.</p>", "<p>Welfare: 1240</p>", "text|||It is 1,234.56.|(nothing)"},
		"shown wrongly": {other, table("a", row(tabular.Shown{Value: 1.5, Text: "7.5"})), table("a", row(1.5)), `table "T"|1 (1.5)|a|shown as 7.5|1.5`},
		// The error of the difference is 3·√2 = 4.243.
		"within chance":  {other, table("a b", row("x", estimate(100))), table("a b", row("x", estimate(112))), `table "T"|1 (x)|b|100 ± 3|112 ± 3|2.83 true`},
		"beyond chance":  {other, table("a b", row("x", estimate(100))), table("a b", row("x", estimate(113))), `table "T"|1 (x)|b|100 ± 3|113 ± 3|3.06 false`},
		"chance in text": {other, "<p>It is 10 ± 3.</p>", "<p>It is 15 ± 4.</p>", "text|||It is 10 ± 3.|It is 15 ± 4.|1.00 true"},
	} {
		old, oldErr := Read([]byte("<main>" + c.old + "</main>"))
		fresh, freshErr := Read([]byte("<main>" + c.fresh + "</main>"))
		if oldErr != nil || freshErr != nil {
			t.Fatal(oldErr, freshErr)
		}
		var got []string
		for _, d := range c.Compare(old.Results, old, fresh).Differences {
			line := strings.Join([]string{d.Place, d.Row, d.Column, d.Reported, d.Computed}, "|")
			if d.StandardErrors != nil {
				line += fmt.Sprintf("|%.2f %v", *d.StandardErrors, *d.WithinStandardErrors)
			}
			got = append(got, line)
		}
		if len(got) != min(len(c.want), 1) || !strings.HasPrefix(strings.Join(got, ""), c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
