package learn_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/learn"
)

func TestTheDefaultLeavesEveryItemOfASmallShopItsUtility(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, baskets := range []int{1, 5, 20, 100, 1000} {
		for _, items := range []int{2, 5, 40, 300} {
			// No item is ever bought alone, and the best seller is in every basket.
			choices := make([][]string, baskets)
			for at := range choices {
				choices[at] = []string{"best"}
				for range 1 + random.IntN(3) {
					choices[at] = append(choices[at], fmt.Sprint(random.IntN(items)))
				}
			}
			for _, ranking := range []learn.Ranking{learn.Frequency, learn.Lift, learn.NormalizedLift} {
				model := must(learn.Fit(must(learn.NewLog(choices)), &learn.Settings{Ranking: ranking}))
				names := model.Names()
				rarest := must(model.Choice(names[len(names)-1]))
				if rarest.Probability == 0 || model.Info().Warnings != nil || items >= 40 && baskets >= 20 && names[0] != "best" {
					t.Errorf("%d baskets of %d items by %s: %q leads, and the last is %+v", baskets, items, ranking, names[0], rarest)
				}
			}
		}
	}
}

func TestTheDefaultCorrectsWhatTheLogSupports(t *testing.T) {
	// The pair de would take all of e, and bc is too rare.
	choices := strings.Fields(strings.Repeat("a b c d ab de ", 20) + "bc bc")
	model := must(learn.Fit(logOf(t, choices...), nil))
	corrected := model.Corrections()
	if len(corrected) != 1 || !slices.Equal(corrected[0].Items, letters("ab")) ||
		!strings.Contains(model.Info().Notes[0], "corrects 1 of 3 candidates") {
		t.Errorf("got %+v with the notes %q", corrected, model.Info().Notes)
	}
}

func TestDoubtfulBundlesAreMarked(t *testing.T) {
	choices := strings.Fields(strings.Repeat("a b c d e ", 100) + strings.Repeat("ab ", 41) +
		strings.Repeat("de ", 200) + strings.Repeat("ac bc ", 30) + "abc abc")
	model := must(learn.Fit(logOf(t, choices...), &learn.Settings{Corrections: 5}))
	for bundle, want := range map[string]string{
		"a":   "",
		"ab":  "", // Its utility is below that of its items.
		"de":  "", // It is really bought more often than either item alone.
		"abc": "rests on 2 baskets; above its parts only given its size",
	} {
		if got := must(model.Choice(letters(bundle)...)).Caveat; got != want {
			t.Errorf("%s has the caveat %q, want %q", bundle, got, want)
		}
	}
	warnings := model.Caveats(must(model.Items(letters("abc")...)))
	if len(warnings) != 2 || !strings.Contains(warnings[0], `"a + b + c" (2 baskets)`) ||
		!strings.Contains(warnings[1], "conditional on the basket's size") {
		t.Errorf("the warnings are %q", warnings)
	}
	if warnings := model.Caveats(must(model.Items("d", "e"))); warnings != nil {
		t.Errorf("true complements have the warnings %q", warnings)
	}
}
