package solvers

import (
	"context"
	"fmt"
	"math"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/solvers/internal/bound"
	"github.com/welmax/welmax/solvers/internal/job"
	"github.com/welmax/welmax/solvers/internal/search"
	"github.com/welmax/welmax/uic"
)

// Certify proves what share of the best possible welfare an allocation reaches,
// whoever made it. The best is taken over the problem's budgets, eligible nodes and
// fixed seeds, and ignores floors. If the problem has no budget of seeds or of money,
// each item may use what the allocation uses for it: as much money if nodes have
// costs, and else as many seeds.
//
// With maximin, group floors or group budgets the certificate is about the problem's objective. If the
// allocation meets all floors, the best is then taken over the allocations that meet them too.
//
// Epsilon trades time for tightness, and Delta sets the confidence.
func Certify(ctx context.Context, problem uic.Problem, allocation uic.Allocation, settings *Settings) (*Certificate, error) {
	defer progress.Start(ctx, "certifying", 0).Finish()
	var err error
	problem.Budgets, problem.SpendByItem, err = compiled.ImpliedLimits(problem, allocation)
	if err != nil {
		return nil, err
	}
	in, err := newInstance(problem, settings)
	if err != nil {
		return nil, err
	}
	given, err := in.NewSeeds(allocation)
	if err != nil {
		return nil, err
	}
	if err := in.Check(given); err != nil {
		return nil, err
	}
	defer in.Source.Memory.Hold()()
	if in.Fair() {
		return in.certifyFairly(ctx, given)
	}
	proved, err := search.Certify(ctx, in.Job, given)
	if err != nil {
		return nil, err
	}
	return newCertificate(in.Job, proved), nil
}

// newCertificate states two bounds as a ratio, and explains it if it is weak.
func newCertificate(j *job.Job, proved search.Certificate) *Certificate {
	lower, upper := proved.Lower, proved.Upper
	c := &Certificate{Ratio: 1, Lower: min(lower.Proved, upper.Proved), Upper: upper.Proved, Confidence: 1 - j.Delta, Bound: string(upper.Method)}
	if upper.Proved > 0 {
		c.Ratio = c.Lower / c.Upper
		withoutMargins := 1.0
		if lower.Estimate < upper.Estimate {
			withoutMargins = lower.Estimate / upper.Estimate
		}
		c.Margin = max(withoutMargins-c.Ratio, 0)
	}
	c.Warning = explainGap(j, c)
	if proved.ShortOfMemory {
		c.Warning = fmt.Sprintf("the memory limit of %s leaves room for fewer samples than epsilon asks, "+
			"so the certificate proves only %.0f%%; a higher limit would raise it", memory.Format(float64(j.Source.Memory)), math.Floor(100*c.Ratio))
	}
	return c
}

// weakRatio is the certificate below which a reader is told why.
const weakRatio = 0.8

// explainGap names the likeliest reason for a weak certificate.
func explainGap(j *job.Job, c *Certificate) string {
	if c.Ratio >= weakRatio {
		return ""
	}
	lead := fmt.Sprintf("the certificate proves only %.0f%%", math.Floor(100*c.Ratio))
	if c.Ratio+c.Margin >= weakRatio || 2*c.Margin >= 1-c.Ratio {
		return fmt.Sprintf("%s, and %.0f points of its gap are sampling margin; a smaller epsilon would raise it", lead, 100*c.Margin)
	}
	reason := "the seeds fall short of the best, or the bound is loose because it lets seeds be split among nodes"
	switch {
	case len(j.Floors.Items) > 0:
		reason = "it compares with the best allocation without floors"
	case j.Catalog.Noisy() && j.Catalog.Len() > bound.MaxJointItems:
		reason = "with this many noisy items, the bound lets the seeds be chosen after the noise is known"
	case j.Catalog.Len() > 1:
		reason = "the seeds fall short of the best, or the bound is loose because it supposes that no item blocks a better one"
	}
	if j.Effort.Scale < 1 {
		// Few samples also loosen the bound itself, by an amount that they cannot show.
		reason = "a coarse epsilon leaves the bound few samples, so a smaller one may raise it by much; or " + reason
	}
	return lead + ": " + reason
}
