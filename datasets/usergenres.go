package datasets

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/model/choicelog"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/uic/graph"
)

// userLog says how to read a named choice log that names its users.
type userLog struct {
	userColumn, itemColumn, encoding string
	// items are the only ones that are kept.
	items []string
}

// lastfmGenreTags are frequent tags that name a genre, the most frequent first. The selection is model-labelled.
var lastfmGenreTags = []string{
	"rock", "pop", "alternative", "electronic", "indie", "dance", "alternative rock", "classic rock", "indie rock",
	"singer-songwriter", "hard rock", "experimental", "metal", "ambient", "new wave", "chillout", "hip-hop", "punk",
	"folk", "electronica", "rnb", "heavy metal", "soul", "progressive rock", "jazz", "industrial", "trip-hop",
	"metalcore", "rap", "synthpop", "hardcore", "indie pop", "pop rock", "britpop", "post-punk", "punk rock", "blues",
	"thrash metal", "death metal", "progressive metal",
}

// UserChoicesOrStandIn is [ReadChoices] with default options, except that a named log with users is
// replaced by one drawn for the nodes of g if it is not downloaded, or if g is itself a stand-in.
// The log's warnings then say so, and so does a report made on it.
func UserChoicesOrStandIn(ctx context.Context, source string, g *graph.Graph) (*learn.Log, error) {
	if g.Nodes() == 0 {
		return nil, errors.New("there is no graph for the log; get one from GraphOrStandIn")
	}
	set, _ := lookUp(source)
	if set.users == nil || g.Info().StandIn == "" {
		if log, err := ReadChoices(ctx, source, nil); set.users == nil || !errors.Is(err, ErrNotDownloaded) {
			return log, err
		}
	}
	if err := checkContext(ctx); err != nil {
		return nil, err
	}
	log := drawUserChoices(g.Names(), set.users.items)
	log.Source = choicelog.Source{
		Name:     "stand-in for " + set.Name,
		Warnings: []string{"these choices are made up; run `" + set.command() + "` for the real log"},
	}
	provenance.StandIn(set.Name, set.command())
	return (*learn.Log)(log), nil
}

// drawUserChoices gives each user one of a few tastes, with some variation of their own.
func drawUserChoices(users, items []string) *choicelog.Log {
	// These give about the size and the variety of the Last.fm log, where a fifth of the users have no choice.
	const (
		classes                = 8
		classSigma, userSigma  = 1.2, 1.0
		medianCount, sizeSigma = 5, 2.0
		maxCount               = 1000
	)
	random := rand.New(rand.NewPCG(standInSeed, 0))
	vary := func(weights []float64, sigma float64) []float64 {
		varied := make([]float64, len(weights))
		for item, weight := range weights {
			varied[item] = weight * math.Exp(sigma*random.NormFloat64())
		}
		return varied
	}
	popularity := make([]float64, len(items))
	for rank := range popularity {
		popularity[rank] = 1 / float64(rank+3)
	}
	var tastes [classes][]float64
	for class := range tastes {
		tastes[class] = vary(popularity, classSigma)
	}
	var builder choicelog.Builder
	for _, user := range users {
		taste := distuv.NewCategorical(vary(tastes[random.IntN(classes)], userSigma), random)
		for range int(min(maxCount, medianCount*math.Exp(sizeSigma*random.NormFloat64()))) {
			builder.AddBy(user, []int32{builder.Item(items[int(taste.Rand())])})
		}
	}
	return builder.Build()
}
