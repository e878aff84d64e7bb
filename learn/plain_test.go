package learn_test

import (
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/learn"
)

// plainModel follows the definition word for word. Items are letters, and a
// choice is its letters in order.
type plainModel struct {
	counts    map[string]int
	bySize    map[int]int
	corrected []string
	p         map[rune]float64
}

func fitPlainly(choices []string, corrections int, ranking learn.Ranking) plainModel {
	m := plainModel{counts: map[string]int{}, bySize: map[int]int{}, p: map[rune]float64{}}
	for _, choice := range choices {
		m.counts[choice]++
		m.bySize[len(choice)]++
	}
	all := strings.Join(choices, "")
	score := func(choice string) *big.Rat {
		value := big.NewRat(int64(m.counts[choice]), 1)
		if ranking == learn.NormalizedLift {
			value.Mul(value, value)
		}
		for _, item := range choice {
			if ranking != learn.Frequency {
				value.Quo(value, big.NewRat(int64(strings.Count(all, string(item))), 1))
			}
		}
		return value
	}
	ranked := slices.DeleteFunc(slices.Sorted(maps.Keys(m.counts)), func(choice string) bool { return len(choice) < 2 })
	slices.Reverse(ranked)
	slices.SortStableFunc(ranked, func(a, b string) int { return score(b).Cmp(score(a)) })
	m.corrected = ranked[:min(corrections, len(ranked))]
	rest := strings.Join(slices.DeleteFunc(slices.Clone(choices),
		func(c string) bool { return slices.Contains(m.corrected, c) }), "")
	for _, item := range all {
		m.p[item] = float64(strings.Count(rest, string(item))) / float64(len(rest))
	}
	return m
}

func multisets(items string, size int) []string {
	if size == 0 {
		return []string{""}
	}
	var all []string
	for i := range items {
		for _, rest := range multisets(items[i:], size-1) {
			all = append(all, items[i:i+1]+rest)
		}
	}
	return all
}

func (m plainModel) product(choice string) float64 {
	product := 1.0
	for _, item := range choice {
		product *= m.p[item]
	}
	return product
}

func (m plainModel) probability(items, choice string) float64 {
	share := func(choice string) float64 { return float64(m.counts[choice]) / float64(m.bySize[len(choice)]) }
	if m.bySize[len(choice)] == 0 {
		return 0
	} else if slices.Contains(m.corrected, choice) {
		return share(choice)
	}
	left := 1.0
	products := 0.0
	for _, other := range multisets(items, len(choice)) {
		if slices.Contains(m.corrected, other) {
			left -= share(other)
		} else {
			products += m.product(other)
		}
	}
	return left * m.product(choice) / products
}

func letters(choice string) []string { return strings.Split(choice, "") }

func logOf(t testing.TB, choices ...string) *learn.Log {
	t.Helper()
	lists := make([][]string, len(choices))
	for i, choice := range choices {
		lists[i] = letters(choice)
	}
	return must(learn.NewLog(lists))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func randomChoices(random *rand.Rand, items string, count, largest int) []string {
	choices := letters(items)
	for range count {
		choice := make([]byte, 1+random.IntN(largest))
		for i := range choice {
			choice[i] = items[min(random.IntN(len(items)), random.IntN(len(items)))]
		}
		slices.Sort(choice)
		choices = append(choices, string(choice))
	}
	return choices
}

func TestFitAgreesWithEnumeration(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		items := "abcd"[:2+random.IntN(3)]
		largest := 2 + random.IntN(6)
		choices := randomChoices(random, items, 80, largest)
		held := randomChoices(random, items, 20, largest)
		settings := learn.Settings{Corrections: 1 + random.IntN(6),
			Ranking: []learn.Ranking{learn.Frequency, learn.Lift, learn.NormalizedLift}[seed%3]}
		plain := fitPlainly(choices, settings.Corrections, settings.Ranking)
		model := must(learn.Fit(logOf(t, choices...), &settings))

		var corrected []string
		for _, choice := range model.Corrections() {
			corrected = append(corrected, strings.Join(choice.Items, ""))
		}
		if !slices.Equal(corrected, plain.corrected) {
			t.Fatalf("seed %d: H is %v, want %v", seed, corrected, plain.corrected)
		}
		for size := 1; size <= largest; size++ {
			for _, choice := range multisets(items, size) {
				got, want := must(model.Choice(letters(choice)...)), plain.probability(items, choice)
				rebuilt := model.Gamma(size)*plain.product(choice) + got.Correction
				if math.Abs(got.Probability-want) > 1e-10 || math.Abs(rebuilt-want) > 1e-10 {
					t.Fatalf("seed %d: %+v, want the probability %v", seed, got, want)
				}
			}
		}
		var want learn.Likelihood
		for _, choice := range held {
			if p := plain.probability(items, choice) * float64(plain.bySize[len(choice)]) / float64(len(choices)); p > 1e-14 {
				want.Log += math.Log(p)
				want.Scored++
			}
		}
		got := must(model.Likelihood(logOf(t, append(held, "z")...)))
		if math.Abs(got.Log-want.Log) > 1e-8 || got.Scored != want.Scored || got.Scored+got.Impossible != int64(len(held)+1) {
			t.Fatalf("seed %d: the held-out likelihood is %+v, want %+v", seed, got, want)
		}
	}
}

func TestItemsListExactlyTheWorthwhileBundles(t *testing.T) {
	const items = "abcdef"
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 1))
		choices := randomChoices(random, items, 300, 4)
		scale := 20 + 100*random.Float64()
		plain := fitPlainly(choices, 8, learn.Frequency)
		model := must(learn.Fit(logOf(t, choices...), &learn.Settings{Corrections: 8, Scale: scale}))
		got := must(model.Items(letters("fbdac")...))
		for size := 1; size <= 4; size++ {
			for _, set := range multisets("abcdf", size) {
				if len(slices.Compact(letters(set))) < size {
					continue
				}
				want := math.Log(scale * plain.probability(items, set))
				utility, err := got.Utility(letters(set)...)
				listed := err == nil && !math.IsInf(utility, -1)
				if listed != (size == 1 || want >= 0) || listed && math.Abs(utility-want) > 1e-9 {
					t.Fatalf("seed %d: %s has the utility %v (%v), want %v", seed, set, utility, err, want)
				}
			}
		}
	}
}

func TestLargeChoicesDoNotUnderflow(t *testing.T) {
	// Two equally likely items make each of the 2001 multisets equally likely.
	large := strings.Repeat("a", 1000) + strings.Repeat("b", 1000)
	model := must(learn.Fit(logOf(t, large), &learn.Settings{Corrections: learn.NoCorrections}))
	if p := must(model.Choice(letters(large)...)).Probability; math.Abs(p*2001-1) > 1e-8 {
		t.Errorf("the probability is %v, want 1/2001", p)
	}
}
