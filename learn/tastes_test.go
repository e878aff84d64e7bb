package learn_test

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/learn"
)

// dirichletUsers draws users whose shares of eight items are Dirichlet with a given concentration,
// around one of some profiles. It returns their choices and their true shares of item "0".
func dirichletUsers(users, choicesEach, profiles int, concentration float64) ([]learn.UserChoice, map[string]float64) {
	const items = 8
	random := rand.New(rand.NewPCG(1, 1))
	var choices []learn.UserChoice
	truth := map[string]float64{}
	for user := range users {
		weights, total := make([]float64, items), 0.0
		for item := range weights {
			mean := 1.0 / items
			if profiles == 2 {
				mean *= []float64{1.8, 0.2}[(item+user)%2]
			}
			weights[item] = distuv.Gamma{Alpha: concentration * mean, Beta: 1, Src: random}.Rand()
			total += weights[item]
		}
		truth[fmt.Sprint(user)] = weights[0] / total
		taste := distuv.NewCategorical(weights, random)
		for range choicesEach {
			choices = append(choices, learn.UserChoice{User: fmt.Sprint(user), Items: []string{fmt.Sprint(taste.Rand())}})
		}
	}
	return choices, truth
}

func fitTastes(t *testing.T, choices []learn.UserChoice, settings *learn.TasteSettings, names ...string) *learn.Tastes {
	return must(learn.FitTastes(t.Context(), must(learn.NewUserLog(choices)), names, settings))
}

// Under a Dirichlet prior the best shrinkage is its concentration.
func TestTheShrinkageIsThatOfTheTruePrior(t *testing.T) {
	for _, concentration := range []float64{1, 4, 24} {
		choices, _ := dirichletUsers(500, 20, 1, concentration)
		got := fitTastes(t, choices, &learn.TasteSettings{Classes: 1}, "0")
		if ratio := got.Shrinkage / concentration; ratio < 1/1.6 || ratio > 1.6 || got.Warnings != nil {
			t.Errorf("a concentration of %v gives\n%v", concentration, got)
		}
	}
}

func TestSimilarUsersImproveTheEstimates(t *testing.T) {
	choices, truth := dirichletUsers(300, 8, 2, 50)
	squaredError := func(tastes *learn.Tastes) (sum float64) {
		for user, name := range tastes.Users {
			sum += math.Pow(math.Exp(tastes.Utilities[user][0])/tastes.Scale-truth[name], 2)
		}
		return sum
	}
	chosen := fitTastes(t, choices, nil, "0")
	alone := fitTastes(t, choices, &learn.TasteSettings{Classes: 1}, "0")
	if chosen.Classes < 2 || squaredError(chosen) > squaredError(alone)/2 {
		t.Errorf("%d classes have the error %.2f, and one has %.2f", chosen.Classes, squaredError(chosen), squaredError(alone))
	}
}

func TestEqualTastesAreNotMistakenForDifferentOnes(t *testing.T) {
	for _, choicesEach := range []int{1, 20} {
		choices, _ := dirichletUsers(200, choicesEach, 1, 1e9)
		got := fitTastes(t, choices, nil, "0")
		if len(got.Warnings) != 1 || !strings.Contains(got.Warnings[0], "does not show that tastes differ") ||
			got.Declining(12)[0] > 0.1 {
			t.Errorf("with %d choices each, the fit is\n%v", choicesEach, got)
		}
	}
}

func TestTastesAgreeWithArithmetic(t *testing.T) {
	var choices []learn.UserChoice
	for user, made := range map[string]string{"ann": "aaab", "=bob, jr": "ab"} {
		for _, item := range letters(made) {
			choices = append(choices, learn.UserChoice{User: user, Items: []string{item}})
		}
	}
	settings := &learn.TasteSettings{Fit: learn.Settings{Scale: 3}, Classes: 1, Shrinkage: 3}
	got := fitTastes(t, choices, settings, "b", "a")
	// The one class has ten pseudo-choices at the pooled share of 1/3, and each user's counts over their design effect.
	similar := (10.0/3 + 1/1.15 + 1/1.05) / (10 + 4/1.15 + 2/1.05)
	want := math.Log(3 * (1 + 3*similar) / (4 + 3))
	if got.Users[1] != "ann" || math.Abs(got.Utilities[1][0]-want) > 1e-12 || !slices.Equal(got.Declining(3), []float64{0.5, 0}) {
		t.Errorf("got %v for %q, want %v for ann's b", got.Utilities, got.Users, want)
	}
	path := filepath.Join(t.TempDir(), "tastes.csv")
	if err := got.Save(path); err != nil {
		t.Fatal(err)
	}
	rows := must(csv.NewReader(strings.NewReader(string(must(os.ReadFile(path))))).ReadAll())
	if !slices.Equal(rows[0], []string{"node", "b", "a"}) || rows[1][0] != "'=bob, jr" ||
		must(strconv.ParseFloat(rows[2][1], 64)) != got.Utilities[1][0] {
		t.Errorf("the file holds %q", rows)
	}
	if !strings.Contains(got.String(), "cannot identify the scale") {
		t.Errorf("the page is\n%v", got)
	}
}

func TestTastesDependOnNeitherWorkersNorRowOrder(t *testing.T) {
	choices, _ := dirichletUsers(60, 10, 2, 5)
	for at := range choices[:100] {
		choices[at].Items = append(choices[at].Items, choices[at+100].Items...)
	}
	one := fitTastes(t, choices, &learn.TasteSettings{Workers: 1}, "0", "1")
	slices.Reverse(choices)
	three := fitTastes(t, choices, &learn.TasteSettings{Workers: 3}, "0", "1")
	if !reflect.DeepEqual(one.Utilities, three.Utilities) || !slices.Equal(one.HeldOut, three.HeldOut) {
		t.Errorf("one worker gave\n%v\nand three\n%v", one, three)
	}
}

func TestTastesInALogOfManyUsersAndItems(t *testing.T) {
	choices, _ := dirichletUsers(10_500, 3, 1, 2)
	for rare := range 1500 {
		choices = append(choices, learn.UserChoice{User: fmt.Sprint(rare), Items: []string{fmt.Sprint("rare ", rare)}})
	}
	got := fitTastes(t, choices, &learn.TasteSettings{Classes: 1}, "0", "rare 1499")
	notes := strings.Join(got.Notes, "\n")
	if len(got.Utilities) != 10_500 || got.Utilities[1499][1] < got.Utilities[1498][1]+5 ||
		!strings.Contains(notes, "509 rarest items") || !strings.Contains(notes, "sample of 10000 users") {
		t.Errorf("the fit is\n%v\n%s", got, notes)
	}
}

func TestUsersSurviveFiltersAndSplits(t *testing.T) {
	choices, _ := dirichletUsers(50, 40, 1, 100)
	log := must(learn.NewUserLog(append(choices, learn.UserChoice{User: "once", Items: []string{"rare"}})))
	training, heldOut, err := must(log.Filter(learn.Filter{MinCount: 2})).Split(0.5, 1)
	if a, b := must(training, err).Info(), heldOut.Info(); a.Users != 50 || b.Users != 50 || a.Choices != 1000 {
		t.Errorf("the halves are %+v and %+v", a, b)
	}
	if only := must(log.Only("rare")).Info(); only.Users != 1 || only.Choices != 1 || only.Items != 1 {
		t.Errorf("got %+v", only)
	}
}

func TestFitTastesRefusesWhatItCannotUse(t *testing.T) {
	choices, _ := dirichletUsers(5, 20, 1, 100)
	log := must(learn.NewUserLog(choices))
	fit := func(log *learn.Log, name string, settings learn.TasteSettings) error {
		return failure(learn.FitTastes(t.Context(), log, []string{name}, &settings))
	}
	for want, err := range map[string]error{
		"--user":           fit(logOf(t, small...), "a", learn.TasteSettings{}),
		"no choices":       fit(nil, "0", learn.TasteSettings{}),
		`no item "tea"`:    fit(log, "tea", learn.TasteSettings{}),
		"classes is -1":    fit(log, "0", learn.TasteSettings{Classes: -1}),
		"shrinkage is NaN": fit(log, "0", learn.TasteSettings{Shrinkage: math.NaN()}),
		"has no user":      failure(learn.NewUserLog([]learn.UserChoice{{Items: []string{"a"}}})),
		"none is left":     failure(log.Only()),
		"no tastes":        (*learn.Tastes)(nil).Save("tastes.csv"),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := learn.FitTastes(ctx, log, []string{"0"}, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled fit gave %v", err)
	}
}

var lastfmGenres = strings.Split("rock,pop,alternative,electronic,indie,dance,alternative rock,classic rock,indie rock,"+
	"singer-songwriter,hard rock,experimental,metal,ambient,new wave,chillout,hip-hop,punk,folk,electronica,rnb,heavy metal,"+
	"soul,progressive rock,jazz,industrial,trip-hop,metalcore,rap,synthpop,hardcore,indie pop,pop rock,britpop,post-punk,"+
	"punk rock,blues,thrash metal,death metal,progressive metal", ",")

// An independent implementation scores −3.404 with the pooled shares on this split, and
// −2.573 with own shares and five pseudo-choices from eight classes.
func TestTastesOnLastFM(t *testing.T) {
	rows := func(name string) (rows [][]string) {
		for line := range strings.Lines(string(must(os.ReadFile(testenv.Data(t, "hetrec2011-lastfm-2k/"+name))))) {
			rows = append(rows, strings.Split(strings.TrimSpace(line), "\t"))
		}
		return rows[1:]
	}
	genres := map[string]string{}
	for _, row := range rows("tags.dat") {
		if slices.Contains(lastfmGenres, row[1]) {
			genres[row[0]] = row[1]
		}
	}
	var training, heldOut []learn.UserChoice
	for _, row := range rows("user_taggedartists.dat") {
		choice := learn.UserChoice{User: row[0], Items: []string{genres[row[2]]}}
		switch {
		case choice.Items[0] == "":
		case crc32.ChecksumIEEE([]byte(row[0]+","+row[1]))%5 == 0:
			heldOut = append(heldOut, choice)
		default:
			training = append(training, choice)
		}
	}
	tastes := fitTastes(t, training, nil, lastfmGenres...)
	var own, pooled float64
	for _, choice := range heldOut {
		common := must(tastes.Items.Utility(choice.Items[0]))
		utility := common
		if user := slices.Index(tastes.Users, choice.User); user >= 0 {
			utility = tastes.Utilities[user][slices.Index(lastfmGenres, choice.Items[0])]
		}
		own += (utility - math.Log(tastes.Scale)) / float64(len(heldOut))
		pooled += (common - math.Log(tastes.Scale)) / float64(len(heldOut))
	}
	t.Logf("%d classes and %v pseudo-choices score %.3f, where the pooled shares score %.3f; %+v",
		tastes.Classes, tastes.Shrinkage, own, pooled, tastes.HeldOut)
	if len(heldOut) != 14474 || math.Abs(pooled+3.404) > 0.001 || own < -2.60 {
		t.Errorf("%d held-out choices score %.3f, and %.3f with the pooled shares", len(heldOut), own, pooled)
	}
}
