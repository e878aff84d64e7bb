package learn_test

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/welmax/welmax/learn"
)

var small = strings.Fields("a a a b b c ab ab ab ac bc aa abc abc abb")

func TestStrongestPairs(t *testing.T) {
	choices := strings.Fields(strings.Repeat("a b c d ab ab cd ", 20) + "ac ac aa aa bd ad")
	model := must(learn.Fit(logOf(t, choices...), &learn.Settings{Corrections: 3}))
	if got := model.Complementary(2); len(got) != 2 || strings.Join(got[0].Items, "") != "ab" ||
		strings.Join(got[1].Items, "") != "cd" {
		t.Errorf("the complementary pairs are %+v", got)
	}
	choices = strings.Fields(strings.Repeat("a b ", 50) + "ab ab ab ac ac bc bc cd cd")
	model = must(learn.Fit(logOf(t, choices...), &learn.Settings{Corrections: 1}))
	if got := model.Competing(5); len(got) != 0 {
		t.Errorf("the competing pairs are %+v, though the pair is commoner than its items predict", got)
	}
	model = must(learn.Fit(logOf(t, append(choices, "ad", "ad", "bd", "bd", "aa", "aa", "bb", "bb")...),
		&learn.Settings{Corrections: 1}))
	if got := model.Competing(5); len(got) != 1 || got[0].Correction >= 0 || len(model.Competing(-1)) != 0 {
		t.Errorf("the competing pairs are %+v", got)
	}
}

func TestFilterDropsWholeChoices(t *testing.T) {
	log := logOf(t, "a", "ab", "ab", "az", "aab", "aabb")
	got := must(log.Filter(learn.Filter{MinSize: 2, MaxSize: 3, MinCount: 2})).Info()
	if got.Choices != 3 || got.Items != 2 || got.LargestSize != 3 ||
		!strings.Contains(got.Notes[0], "2 choices for their size and 1 for a rare item") {
		t.Errorf("got %+v", got)
	}
}

func TestSplitSharesOutEveryChoice(t *testing.T) {
	log := logOf(t, small...)
	training, held, err := log.Split(0.2, 7)
	if err != nil || training.Info().Choices != 12 || held.Info().Choices != 3 {
		t.Fatalf("got %+v, %+v, %v", training.Info(), held.Info(), err)
	}
	model := must(learn.Fit(log, nil))
	sum := must(model.Likelihood(training)).Log + must(model.Likelihood(held)).Log
	if math.Abs(sum-model.Info().LogLikelihood) > 1e-9 {
		t.Errorf("the parts score %v and the whole %v", sum, model.Info().LogLikelihood)
	}
}

func TestFromProbabilities(t *testing.T) {
	model := must(learn.FromProbabilities([]learn.Choice{
		{Items: letters("ba"), Probability: 0.01}, {Items: letters("a"), Probability: 0.1},
		{Items: letters("b"), Probability: 0.2}, {Items: letters("c"), Probability: 0.3},
	}, nil))
	items := must(model.Items("a", "b", "c"))
	if utility := must(items.Utility("a", "b")); math.Abs(utility-math.Log(100)) > 1e-12 || len(items.Bundles()) != 1 {
		t.Errorf("got %v with the bundles %v", utility, items.Bundles())
	}
}

func TestFrozenModelStillLoads(t *testing.T) {
	model := must(learn.Load("testdata/model-format-1.json"))
	// By hand: outside H = {ab, abc}, a occurs 7 times among 15, and ab is 3 of 6 pairs.
	for choice, want := range map[string]float64{"a": 7.0 / 15, "ab": 0.5, "abc": 2.0 / 3} {
		if got := must(model.Choice(letters(choice)...)).Probability; math.Abs(got-want) > 1e-12 {
			t.Errorf("%s has the probability %v, want %v", choice, got, want)
		}
	}
	fresh := must(learn.Fit(logOf(t, small...), &learn.Settings{Corrections: 2}))
	if got := must(model.Likelihood(logOf(t, small...))).Log; math.Abs(got-fresh.Info().LogLikelihood) > 1e-9 {
		t.Errorf("the likelihood is %v, want %v", got, fresh.Info().LogLikelihood)
	}
}

func TestSavedModelReadsBackUnchanged(t *testing.T) {
	path := filepath.Join(t.TempDir(), "model.json")
	for _, corrections := range []int{learn.NoCorrections, 2, 100} {
		model := must(learn.Fit(logOf(t, small...), &learn.Settings{Corrections: corrections, Ranking: learn.Lift}))
		if err := model.Save(path); err != nil {
			t.Fatal(err)
		}
		if loaded := must(learn.Load(path)); !reflect.DeepEqual(loaded, model) {
			t.Errorf("loaded %+v, saved %+v", loaded, model)
		}
	}
}

func failure[T any](_ T, err error) error { return err }

func TestErrorsNameTheCause(t *testing.T) {
	log := logOf(t, small...)
	model := must(learn.Fit(log, nil))
	load := func(old, replacement string) error {
		frozen := string(must(os.ReadFile("testdata/model-format-1.json")))
		return new(learn.Model).UnmarshalJSON([]byte(strings.Replace(frozen, old, replacement, 1)))
	}
	stated := func(p float64, items string) error {
		return failure(learn.FromProbabilities([]learn.Choice{{Items: letters("a"), Probability: 0.5},
			{Items: letters(items), Probability: p}}, nil))
	}
	one := &learn.Settings{Corrections: 1}
	_, _, splitErr := log.Split(1, 1)
	for want, err := range map[string]error{
		"holds no choices":    failure(learn.Fit(nil, nil)),
		"choice 2 is empty":   failure(learn.NewLog([][]string{{"a"}, {}})),
		"unknown ranking":     failure(learn.Fit(log, &learn.Settings{Ranking: "best"})),
		"scale is NaN":        failure(learn.Fit(log, &learn.Settings{Scale: math.NaN()})),
		"corrections is -2":   failure(learn.Fit(log, &learn.Settings{Corrections: -2})),
		"fewer corrections":   failure(learn.Fit(logOf(t, "ab"), one)),
		"no utility alone":    failure(must(learn.Fit(logOf(t, "ab", "a"), one)).Items("b")),
		`did you mean "a"`:    failure(model.Items("A")),
		"two items are named": failure(model.Items("a", "a")),
		"model is empty":      failure((*learn.Model)(nil).Items("a")),
		"no choice is left":   failure(log.Filter(learn.Filter{MinSize: 9})),
		"one part empty":      splitErr,
		"from 0 to 1":         stated(1.5, "b"),
		"two probabilities":   stated(0.1, "a"),
		"of its own":          stated(0.1, "ab"),
		"update welmax":       load(`"format": 1`, `"format": 2`),
		`mean "scale"`:        load(`"scale"`, `"scael"`),
		"damaged":             load(`"size": 2`, `"size": 1`),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(must(os.ReadFile("testdata/model-format-1.json")))
	f.Fuzz(func(t *testing.T, content []byte) {
		var model, again learn.Model
		if model.UnmarshalJSON(content) != nil {
			return
		}
		_, _ = model.Items(model.Names()...)
		if err := again.UnmarshalJSON(must(model.MarshalJSON())); err != nil || again.HTML() != model.HTML() {
			t.Errorf("the model does not read back: %v", err)
		}
	})
}
