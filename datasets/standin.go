package datasets

import (
	"context"
	_ "embed" // For the built-in parameters.
	"errors"
	"math"

	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/adoptionlog"
	"github.com/welmax/welmax/internal/model/choicelog"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/uic/graph"
)

const (
	standInSeed = 1
	// maxStandInArcs keeps a stand-in quick enough to generate in every cell.
	maxStandInArcs = 1_000_000
)

// GraphOrStandIn is [ReadGraph], except that a named network that is not
// downloaded is replaced by a generated one of its size, up to a million arcs.
// Info.StandIn then holds the command that gets the real one, and a report made
// by `welmax run` says so at its top.
func GraphOrStandIn(ctx context.Context, source string, options *GraphOptions) (*graph.Graph, error) {
	g, err := ReadGraph(ctx, source, options)
	if !errors.Is(err, ErrNotDownloaded) {
		return g, err
	}
	set, _ := lookUp(source)
	if g, err = set.standIn(ctx, orZero(options)); err != nil {
		return nil, err
	}
	(*csr.Graph)(g).Describe(func(info *csr.Info) {
		info.Name = "stand-in for " + set.Name
		info.StandIn = set.command()
	})
	provenance.StandIn(set.Name, set.command())
	return g, nil
}

func (d Dataset) standIn(ctx context.Context, options GraphOptions) (*graph.Graph, error) {
	if d.Name == "nethept" {
		return collaboration(ctx, standInSeed, &options)
	}
	edges := min(d.arcs, maxStandInArcs)
	nodes := int(int64(d.nodes) * edges / d.arcs)
	if d.undirected || d.mutual {
		edges /= 2
		options.Undirected = true
	}
	return powerLaw(ctx, nodes, edges, standInSeed, &options)
}

// lastfmParameters is this project's own fit of the Last.fm log, with default settings.
//
//go:embed lastfm.json
var lastfmParameters []byte

// ModelOrStandIn is [ReadModel] with default settings, except that if "lastfm"
// is not downloaded it returns built-in parameters that equal a fit of it. They
// are marked as a graph from [GraphOrStandIn] is.
func ModelOrStandIn(ctx context.Context, source string) (*learn.Model, error) {
	model, err := ReadModel(ctx, source, nil, nil)
	if source != "lastfm" || !errors.Is(err, ErrNotDownloaded) {
		return model, err
	}
	model = new(learn.Model)
	if err := model.UnmarshalJSON(lastfmParameters); err != nil {
		return nil, err
	}
	provenance.StandIn(source, model.Info().StandIn)
	return model, nil
}

// ChoicesOrStandIn is [ReadChoices] with default options, except that if "lastfm"
// is not downloaded it draws a log of the same length from the built-in
// parameters. The log's warnings say so, and so does a report made on it.
func ChoicesOrStandIn(ctx context.Context, source string) (*learn.Log, error) {
	log, err := ReadChoices(ctx, source, nil)
	if source != "lastfm" || !errors.Is(err, ErrNotDownloaded) {
		return log, err
	}
	model, err := ModelOrStandIn(ctx, source)
	if err != nil {
		return nil, err
	}
	if log, err = model.Sample(ctx, int(model.Info().Choices), standInSeed); err != nil {
		return nil, err
	}
	stored := (*choicelog.Log)(log)
	stored.Source.Name = "stand-in for " + source
	stored.Source.Warnings = []string{
		"these choices are drawn from built-in parameters; run `" + model.Info().StandIn + "` for the real log",
	}
	return log, nil
}

// AdoptionsOrStandIn is [ReadAdoptions] with default options, except that a named
// log is replaced by one drawn on g if it is not downloaded, or if g is itself a
// stand-in. The drawn log has senders of uneven influence, delays, and adoption
// from outside. It is marked as a graph from [GraphOrStandIn] is.
func AdoptionsOrStandIn(ctx context.Context, source string, g *graph.Graph) (*learn.AdoptionLog, error) {
	if g.Nodes() == 0 {
		return nil, errors.New("there is no graph for the log; get one from GraphOrStandIn")
	}
	set, _ := lookUp(source)
	if set.Kind != AdoptionLog || g.Info().StandIn == "" {
		if log, err := ReadAdoptions(ctx, source, nil); !errors.Is(err, ErrNotDownloaded) {
			return log, err
		}
	}
	if err := checkContext(ctx); err != nil {
		return nil, err
	}
	truth, err := withUnevenSenders(g)
	if err != nil {
		return nil, err
	}
	// These give about the size of the Last.fm log.
	process := adoptionlog.Process{Items: 8000, Periods: 71, MeanOutside: 6, MeanDelay: 6}
	log, err := process.Draw(ctx, (*csr.Graph)(truth), standInSeed)
	if err != nil {
		return nil, err
	}
	log.Describe(func(info *adoptionlog.Info) {
		info.Name = "stand-in for " + set.Name
		info.StandIn = set.command()
	})
	provenance.StandIn(set.Name, set.command())
	return (*learn.AdoptionLog)(log), nil
}

// withUnevenSenders gives each sender one probability, from an exponential distribution.
func withUnevenSenders(g *graph.Graph) (*graph.Graph, error) {
	// An adopter then passes an item to this many others on average, as on Last.fm.
	const meanReach = 0.15
	mean := meanReach * float64(g.Nodes()) / float64(g.Arcs())
	random := rng.New(standInSeed, rng.AdoptionLog)
	bySender := map[string]float64{}
	for _, name := range g.Names() {
		bySender[name] = min(1, -mean*math.Log(random.Float()))
	}
	return g.WithArcProbabilities(func(arc graph.Arc) float64 { return bySender[arc.From] })
}
