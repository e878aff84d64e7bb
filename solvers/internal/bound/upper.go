// Package bound proves how much welfare an allocation has at least, and how much
// any allocation has at most. The steps and symbols in its comments are those of
// the proof in docs/certificate.md:
//
//	step 2, f(A)              values.go, noise.go
//	step 3, the RR sets       samples.go, groups.go
//	step 4, B(λ)              lagrangian.go, revenue.go
//	step 5, the layered B     layered.go, cover.go, multicover.go, shared.go
//	step 6, U                 upper.go
//	step 7, L                 lower.go
//	tastes                    tastes.go
package bound

import (
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/effort"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// Bound is one side of a certificate.
type Bound struct {
	// Proved holds except with the stated probability, and Estimate is the same
	// without its sampling margins.
	Proved, Estimate float64
	// Method is set for an upper bound.
	Method Method
}

// Method names the argument behind an upper bound.
type Method string

// The methods. EveryNode gives each node its best option, and the others are steps 4 and 5.
const (
	EveryNode Method = "every node"
	Joint     Method = "joint"
	Layered   Method = "layered"
)

// Request describes the allocations to bound.
type Request struct {
	// Samples ignore the fixed seeds. Their number and their cut were set before
	// they were drawn, as Draw does.
	Samples *rrset.Collection
	Fixed   []diffusion.Offer
	Limits  *compiled.Limits
	// MinScore is a spread, times a node's worth, so low that a node with no more
	// is hardly worth a seed. It affects how tight and fast the bound is, not its truth.
	MinScore float64
	// Delta is the probability with which the bound may be wrong.
	Delta  float64
	Effort effort.Effort
	Random rng.Stream
}

// noiseShare of the risk goes to integrals over the noise, half to those of each
// bound, and the rest to step 6.
const noiseShare = 0.2

const (
	// MaxJointItems is the most for which prices by item converge in a few dozen steps.
	MaxJointItems = 10
	// From minLayeredItems on, the layered bound may be the better one.
	minLayeredItems = 5
)

// Upper returns a welfare that no allocation within the limits exceeds.
func Upper(ctx context.Context, r Request) (Bound, error) {
	defer progress.Start(ctx, "bounding the optimum", 0).Finish()
	available := r.available()
	if available == 0 {
		return Bound{}, nil
	}
	if r.Samples.Tastes != nil {
		return upperByTaste(ctx, r, available)
	}
	// For plain rivals the layered bound is as tight as the joint one, and much faster.
	plainRivals := len(r.Fixed) == 0 && available.Size() > 1 && r.plainRivals(available)
	joint := !plainRivals && (available.Size() <= MaxJointItems || len(r.Fixed) > 0)
	// Prices by item converge badly where one complement is scarcer than another, and the layered bound sees that at once.
	layered := plainRivals || available.Size() >= minLayeredItems || r.unevenComplements(available)

	values, err := newValueTable(ctx, r, available, joint, noiseShare/2*r.Delta)
	if err != nil {
		return Bound{}, err
	}
	pricesPerGroup := 1
	if joint {
		pricesPerGroup = len(r.Limits.Budgets)
	}
	sets, err := newGroupedSets(ctx, r, available, pricesPerGroup, nil)
	if err != nil {
		return Bound{}, err
	}

	// Each bound is on the mean of F(A(R)) over the sets, for every allocation.
	mean := values.top
	mean.Method = EveryNode
	if joint {
		byPrices, err := jointBound(ctx, r, sets, values)
		if err != nil {
			return Bound{}, err
		}
		mean = mean.least(byPrices, Joint)
	}
	if layered {
		byLayers, err := layeredBound(ctx, r, sets, available, noiseShare/2*r.Delta)
		if err != nil {
			return Bound{}, err
		}
		mean = mean.least(byLayers, Layered)
	}

	// Step 6: c is the top value, and θ the count.
	a := values.top.Proved * math.Log(1/((1-noiseShare)*r.Delta)) / sets.count
	mass := r.Samples.Roots.Mass
	return Bound{Proved: mass * min(stats.ChernoffUpper(mean.Proved, a), values.top.Proved), Estimate: mass * mean.Estimate, Method: mean.Method}, nil
}

func (b Bound) least(other Bound, method Method) Bound {
	if other.Proved < b.Proved {
		other.Method = method
		return other
	}
	return b
}

// available returns the items that have a budget or a fixed seed.
func (r Request) available() (items itemset.Set) {
	for item, budget := range r.Limits.Budgets {
		if budget > 0 {
			items |= itemset.Only(item)
		}
	}
	for _, seed := range r.Fixed {
		items |= seed.Items
	}
	return items
}

// plainRivals reports whether there is no noise, and no bundle beats its best member.
func (r Request) plainRivals(available itemset.Set) bool {
	catalog := r.Samples.Catalog
	if catalog.Noisy() {
		return false
	}
	for _, option := range catalog.Options() {
		best := 0.0
		for item := range option.Set.Items() {
			best = max(best, catalog.Items()[item].Utility)
		}
		if option.Set.Within(available) && option.Utility > best {
			return false
		}
	}
	return true
}

// unevenComplements reports whether a bundle is worth more than its items apart, and
// these have different budgets or are limited by their cost.
func (r Request) unevenComplements(available itemset.Set) bool {
	catalog := r.Samples.Catalog
	return slices.ContainsFunc(catalog.Options(), func(option itemset.Option) bool {
		apart, fewest, most := 0.0, math.MaxInt, 0
		for item := range option.Set.Items() {
			apart += max(catalog.Items()[item].Utility, 0)
			fewest = min(fewest, r.Limits.Budgets[item])
			most = max(most, r.Limits.Budgets[item])
		}
		return option.Set.Within(available) && option.Utility > apart && (fewest < most || r.Limits.Costed())
	})
}
