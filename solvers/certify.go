package solvers

import (
	"context"
	"fmt"
	"math"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/solvers/internal/bound"
	"github.com/welmax/welmax/solvers/internal/prima"
	"github.com/welmax/welmax/uic"
)

// Certify proves what share of the best possible welfare an allocation reaches,
// whoever made it. The best is taken over the problem's budgets, sums, eligible
// nodes and fixed seeds, and ignores floors. Without budgets or a sum, each item's
// budget is its number of seeds.
//
// Epsilon trades time for tightness, and Delta sets the confidence.
func Certify(ctx context.Context, problem uic.Problem, allocation uic.Allocation, settings *Settings) (*Certificate, error) {
	defer progress.Start(ctx, "certifying", 0).Finish()
	numbered, err := compiled.New(problem)
	if err != nil {
		return nil, err
	}
	given, err := numbered.NewSeeds(allocation)
	if err != nil {
		return nil, err
	}
	if len(problem.Budgets) == 0 && problem.Spend == 0 && len(problem.SpendByItem) == 0 {
		problem.Budgets = uic.Budgets{}
		for item, name := range problem.Items.Names() {
			problem.Budgets[name] = len(given[item])
		}
	}
	in, err := newInstance(problem, settings)
	if err != nil {
		return nil, err
	}
	if err := in.Check(given); err != nil {
		return nil, err
	}
	defer in.source.Memory.Hold()()
	s, err := in.newRRStats(ctx)
	if err != nil {
		return nil, err
	}
	upper, err := in.upperBound(ctx, s)
	if err != nil {
		return nil, err
	}
	return in.certify(ctx, s, given, upper)
}

func (in *instance) upperBound(ctx context.Context, s *rrStats) (bound.Bound, error) {
	return bound.Upper(ctx, bound.Request{
		Samples: s.samples, Fixed: in.Fixed, Limits: in.Limits, MinScore: s.minScore(),
		Delta: in.settings.Delta / 2, Effort: prima.Effort(in.settings.Epsilon), Random: in.stream(rng.NoiseBound),
	})
}

// certify joins an upper bound to a lower one from worlds that nothing else has seen.
func (in *instance) certify(ctx context.Context, s *rrStats, chosen plan, upper bound.Bound) (*Certificate, error) {
	precision := bound.Precision{Margin: in.settings.Epsilon / 10}
	precision.Min, precision.Max = in.simulations(s)
	lower, simulations, err := bound.Lower(ctx, in.Model, in.seeds(chosen), in.stream(rng.Certificate), in.source.Workers, in.settings.Delta/2, precision)
	if err != nil {
		return nil, err
	}
	in.result.Simulations += simulations
	c := &Certificate{Ratio: 1, Lower: min(lower.Proved, upper.Proved), Upper: upper.Proved, Confidence: 1 - in.settings.Delta}
	if upper.Proved > 0 {
		c.Ratio = c.Lower / c.Upper
		withoutMargins := 1.0
		if lower.Estimate < upper.Estimate {
			withoutMargins = lower.Estimate / upper.Estimate
		}
		c.Margin = max(withoutMargins-c.Ratio, 0)
	}
	c.Warning = in.explainGap(c)
	if s.shortOfMemory {
		c.Warning = fmt.Sprintf("the memory limit of %s leaves room for fewer samples than epsilon asks, "+
			"so the certificate proves only %.0f%%; a higher limit would raise it", memory.Format(float64(in.source.Memory)), math.Floor(100*c.Ratio))
	}
	return c, nil
}

// weakRatio is the certificate below which a reader is told why.
const weakRatio = 0.8

// explainGap names the likeliest reason for a weak certificate.
func (in *instance) explainGap(c *Certificate) string {
	if c.Ratio >= weakRatio {
		return ""
	}
	lead := fmt.Sprintf("the certificate proves only %.0f%%", math.Floor(100*c.Ratio))
	if c.Ratio+c.Margin >= weakRatio || 2*c.Margin >= 1-c.Ratio {
		return fmt.Sprintf("%s, and %.0f points of its gap are sampling margin; a smaller epsilon would raise it", lead, 100*c.Margin)
	}
	reason := "the seeds fall short of the best, or the bound is loose because it lets seeds be split among nodes"
	switch {
	case len(in.Floors.Items) > 0:
		reason = "it compares with the best allocation without floors"
	case in.Catalog.Noisy() && in.Catalog.Len() > bound.MaxJointItems:
		reason = "with this many noisy items, the bound lets the seeds be chosen after the noise is known"
	case in.Catalog.Len() > 1:
		reason = "the seeds fall short of the best, or the bound is loose because it supposes that no item blocks a better one"
	}
	return fmt.Sprintf("%s: %s; a smaller epsilon would add %.0f of the missing points at most", lead, reason, 100*c.Margin)
}
