package learn

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/learn/internal/hazard"
	"github.com/welmax/welmax/uic/graph"
)

// influenceFit is one call of FitInfluence. Each fit within it runs on one
// goroutine, and the workers share out whole fits, so their number changes no bit.
type influenceFit struct {
	hazard.Cascades
	settings InfluenceSettings
	counts   hazard.Counts
	// heldOut is by item.
	heldOut []bool
	// canShorten says that the log's times allow shorter periods.
	canShorten bool

	workers int
	task    *progress.Task
	result  Influence
}

func fitInfluence(
	ctx context.Context, g *graph.Graph, log *AdoptionLog, settings InfluenceSettings,
) (*Influence, error) {
	limit, err := memory.Resolve(settings.MemoryLimit)
	if err != nil {
		return nil, err
	}
	defer limit.Hold()()
	f := &influenceFit{Cascades: hazard.Cascades{Graph: (*csr.Graph)(g)}, settings: settings}
	f.result.Log = log.Info()
	if err := f.prepare(ctx, log, limit); err != nil {
		return nil, err
	}
	f.task = progress.Start(ctx, "fitting influence", int64(f.fits()))
	defer f.task.Finish()

	whole, err := hazard.Prepare(ctx, f.Cascades)
	if err != nil {
		return nil, err
	}
	constant, err := f.fit(ctx, whole, Constant, nil)
	if err != nil {
		return nil, err
	}
	f.result.Constant = ConstantFit{Probability: hazard.Probability(constant.Scale), High: 1}
	if !settings.NoChecks {
		provenance.Seed(settings.Seed)
		if err := f.findInterval(ctx, whole, constant); err != nil {
			return nil, err
		}
		if err := f.testByShuffling(ctx, whole, constant); err != nil {
			return nil, err
		}
	}
	f.result.Chosen = settings.Model
	if f.comparesModels() {
		if err := f.compareModels(ctx, whole); err != nil {
			return nil, err
		}
	}
	chosen := constant
	if f.result.Chosen != Constant {
		if chosen, err = f.fit(ctx, whole, f.result.Chosen, constant); err != nil {
			return nil, err
		}
	}
	f.describeModel(whole, chosen)
	f.warn()
	if err := f.setGraph(ctx, chosen); err != nil {
		return nil, err
	}
	result := f.result // A pointer into f would keep all of it alive.
	return &result, nil
}

// prepare lays the log on the graph, and takes as many workers as the limit has room for.
func (f *influenceFit) prepare(ctx context.Context, log *AdoptionLog, limit memory.Limit) error {
	defer progress.Start(ctx, "finding the exposures", 0).Finish()
	const (
		job  = "learning influence"
		cure = "use fewer of the log's items"
		// An adoption is kept as a node and a period, and while periods are cut its time is copied twice.
		keptPerAdoption, passingPerAdoption = 6, 16
		// The graph of the result takes this much while it is built.
		resultPerArc = 56
	)
	info := log.Info()
	held := float64(f.Graph.Bytes()+log.rows().Bytes()) + keptPerAdoption*float64(info.Adoptions)
	if err := limit.Check(job, held+passingPerAdoption*float64(info.Adoptions), cure); err != nil {
		return err
	}
	times, err := f.align(log.rows())
	if err != nil {
		return err
	}
	if err := f.cutPeriods(ctx, times); err != nil {
		return err
	}
	f.describeUse()

	data := hazard.DataBytes(f.counts, len(f.Items))
	arcs := f.Graph.Info().Arcs
	byArc := f.comparesModels() || f.settings.Model != Constant
	perWorker := hazard.FitBytes(f.Graph.Nodes(), arcs, byArc)
	if !f.settings.NoChecks {
		perWorker = max(perWorker, data+2*hazard.FitBytes(f.Graph.Nodes(), arcs, false))
	}
	peak := perWorker
	if byArc {
		peak = max(peak, resultPerArc*float64(arcs))
	}
	if err := limit.Check(job, held+data+peak, cure); err != nil {
		return err
	}
	f.workers = int(min(float64(parallel.Workers(f.settings.Workers)), (float64(limit)-held-data)/perWorker))
	return nil
}

func (f *influenceFit) comparesModels() bool { return !f.settings.NoChecks || f.settings.Model == "" }

// fits returns the most fits that will be made.
func (f *influenceFit) fits() int {
	fits := 2
	if f.comparesModels() {
		fits += len(comparedModels)
	}
	if !f.settings.NoChecks {
		fits += 1 + 4*f.settings.Replicates
	}
	return fits
}

func (f *influenceFit) fit(
	ctx context.Context, data *hazard.Data, model InfluenceModel, start *hazard.Model,
) (*hazard.Model, error) {
	defer f.task.Add(1)
	return hazard.Fit(ctx, data, f.settings.spec(model), start)
}

func (f *influenceFit) describeUse() {
	used := &f.result.Used
	used.Adoptions = f.counts.Adoptions
	used.Items = len(f.Items)
	used.Periods = f.Periods
	used.Exposures = f.counts.Exposures
	used.Followed = f.counts.Followed
	used.Tied = f.counts.Tied
	for _, heldOut := range f.heldOut {
		if heldOut {
			used.HeldOutItems++
		}
	}
	if used.Tied > 0 {
		f.notef("neighbours who adopt in the same period do not influence each other (%d times along an arc, "+
			"against %d in a later period)", used.Tied, used.Followed)
	}
}

func (f *influenceFit) describeModel(whole *hazard.Data, m *hazard.Model) {
	f.result.NetworkShare = whole.PeerShare(m)
	f.result.Popularity = m.Gamma
	for pool, weight := range m.Delays {
		first, last := hazard.PoolLags(pool, f.Periods)
		f.result.Delays = append(f.result.Delays, Delay{first, last, weight / floats.Sum(m.Delays)})
	}
}

func (f *influenceFit) setGraph(ctx context.Context, m *hazard.Model) (err error) {
	// A file of probabilities that are all exactly 1 would be read back as plain weights.
	probability := func(rate float64) float64 { return min(hazard.Probability(rate), 1-1e-9) }
	var learned *csr.Graph
	if m.Rates == nil {
		learned, err = f.Graph.WithProbability(ctx, string(graph.Constant(probability(m.Scale))))
	} else {
		chances := make([]float64, len(m.Rates))
		for arc, rate := range m.Rates {
			chances[arc] = probability(rate)
		}
		learned, err = f.Graph.WithChances(ctx, chances)
	}
	if err != nil {
		return err
	}
	origin := fmt.Sprintf("those of the %s model, learned from a log", f.result.Chosen)
	if name := f.result.Log.Name; name != "" {
		origin += " (" + name + ")"
	}
	f.result.Graph = (*graph.Graph)(learned.WithOrigin(origin).WithLearnedWarnings(f.result.Warnings))
	return nil
}

func (f *influenceFit) notef(format string, args ...any) {
	f.result.Notes = append(f.result.Notes, fmt.Sprintf(format, args...))
}
