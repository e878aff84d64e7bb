package tabular

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestAPageCarriesEveryCellWithItsKindAndAllItsDigits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{3, math.NaN(), math.Inf(-1)})).Draw(t, "x")
		n := rapid.Int64().Draw(t, "n")
		name := awkwardText.Draw(t, "name")
		table := &Table{Title: name, Columns: []string{"a"}}
		table.Add(name, x, n, Estimate{x, x}, Shown{1500 * time.Millisecond, "cached"}, nil)
		got, err := DataIn(table.HTML() + table.HTML())
		if err != nil || len(got) != 2 || got[1].Title != name {
			t.Fatalf("got %v, %v", got, err)
		}
		want := []Cell{
			{Kind: Text, Text: name}, {Kind: Real, Value: x}, {Kind: Integer, Text: fmt.Sprint(n), Value: float64(n)},
			{Kind: Estimated, Value: x, StdErr: x}, {Kind: Seconds, Value: 1.5}, {},
		}
		if fmt.Sprintf("%#v", got[1].Rows[0]) != fmt.Sprintf("%#v", want) {
			t.Fatalf("got %#v, want %#v", got[1].Rows[0], want)
		}
	})
}

func TestRowsAreCutForReadersOnly(t *testing.T) {
	table := &Table{Columns: []string{"n"}, MaxShown: 2}
	for n := range maxScrolledRows + 1 {
		table.Add(n)
	}
	if got := table.String(); got != "n\n0\n1\nThese are the first 2 of 5,001.\n" {
		t.Errorf("a terminal shows %q", got)
	}
	page := table.HTML()
	data, err := DataIn(page)
	if err != nil || len(data[0].Rows) != maxScrolledRows+1 || !strings.Contains(page, "first 5,000 of 5,001") {
		t.Errorf("the page carries %d rows (%v)", len(data[0].Rows), err)
	}
}

func TestDamagedNumbersAreAnError(t *testing.T) {
	for _, cell := range []string{`{}`, `{"mean":1}`, `true`, `[1]`, `{"number":"x"}`, `1,`} {
		if _, err := DataIn(`<div class="a" data-numbers='{"rows":[[` + cell + `]]}'>`); err == nil {
			t.Errorf("%s was read", cell)
		}
	}
}
