package groupbound

import (
	"context"
	"math"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/bound"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// rawSets is the RR sets of one measure (step 8), with only the nodes that may be new seeds.
type rawSets struct {
	// count is θ, and cut how many of those sets count as reached by every item.
	count, cut int
	// scale turns a mean over the sets into the measure.
	scale float64
	// Set k has members[ends[k-1]:ends[k]], and gets fixed[k] from fixed seeds. Sets with neither are left out.
	members, ends []int32
	fixed         []itemset.Set
	// tastes has the taste of each set's root, if the measure's values depend on it.
	tastes []int32
	// nodes lists the distinct members, and counts the sets of each.
	nodes, counts []int32
}

// drawer draws the sets of one measure after another.
type drawer struct {
	Request
	// useful marks the nodes that are eligible and affordable, and seeded those with a fixed seed.
	useful, seeded []bool
	// available holds the items that have a budget or a fixed seed.
	available itemset.Set
	weights   []float64
	counts    []int32
}

func newDrawer(r Request) *drawer {
	nodes := r.Graph.Nodes()
	d := &drawer{Request: r, useful: make([]bool, nodes), seeded: make([]bool, nodes), weights: make([]float64, nodes), counts: make([]int32, nodes)}
	largestSum := r.LargestSum()
	for v := range int32(nodes) {
		d.useful[v] = r.Eligible(v) && r.Cost(v) <= largestSum
	}
	for _, seed := range r.Fixed {
		d.seeded[seed.Node] = true
		d.available |= seed.Items
	}
	for _, item := range r.ItemOrder {
		d.available |= itemset.Only(item)
	}
	return d
}

// draw takes roots in proportion to their weight in a measure. Their number follows from the
// entries allowed, the risk, and a guess at the share of the sets that good seeds meet.
func (d *drawer) draw(ctx context.Context, measure Measure, entries, risk float64, random rng.Stream) (*rawSets, error) {
	for v := range d.weights {
		d.weights[v] = measure.RootWeight(d.Model, int32(v))
	}
	source := d.Source
	source.Roots = rrset.NewRoots(len(d.weights), d.weights)
	margin := d.Work.Margin
	design := bound.Design{
		Seeds: d.Anchors, Work: entries, Delta: risk, Covered: 2 * math.Log(1/risk) / (margin * margin),
		Spread: source.Roots.Mass * min(float64(d.TotalBudget()+len(d.Fixed))/float64(len(d.weights)), 1),
	}
	if d.Samples > 0 {
		design.Count = int(math.Ceil(float64(d.Samples) * entries / d.Work.Entries))
	}
	sample, err := bound.Draw(ctx, source, random, design)
	if err != nil {
		return nil, err
	}
	sets := &rawSets{count: sample.Len(), cut: sample.Cut(), scale: source.Roots.Mass / measure.Size}
	d.copySets(sets, sample.Collection, personal(d.Model, measure))
	return sets, nil
}

// personal reports whether each set of a measure gets the values of its own root. Otherwise
// all get those of the highest tastes, which is looser but as true.
func personal(model diffusion.Model, measure Measure) bool {
	return model.Tastes != nil && !model.Catalog.Noisy() && measure.Quantity == diffusion.Welfare
}

func (d *drawer) copySets(sets *rawSets, from *rrset.Collection, withTastes bool) {
	var members [rrset.Lanes][]int32
	var fixed [rrset.Lanes]itemset.Set
	sets.members = make([]int32, 0, from.Size())
	for k, batch := range from.Batches() {
		var roots []int32
		if withTastes {
			roots, _ = from.RootsOf(k)
		}
		for e, v := range batch.Nodes {
			lane := batch.Lanes[e]
			if d.useful[v] {
				members[lane] = append(members[lane], v)
			}
			if d.seeded[v] {
				fixed[lane] |= d.FixedAt[v]
			}
		}
		for lane := range members {
			kept := d.add(sets, members[lane], fixed[lane])
			if kept && withTastes {
				sets.tastes = append(sets.tastes, d.Tastes.Of[roots[lane]])
			}
			members[lane] = members[lane][:0]
			fixed[lane] = 0
		}
	}
	for _, v := range sets.nodes {
		sets.counts = append(sets.counts, d.counts[v])
		d.counts[v] = 0
	}
}

// add enters a set, and reports whether it was worth keeping.
func (d *drawer) add(sets *rawSets, members []int32, fixed itemset.Set) bool {
	if len(members) == 0 && fixed == 0 {
		return false
	}
	if fixed == d.available {
		members = nil
	}
	for _, v := range members {
		if d.counts[v] == 0 {
			sets.nodes = append(sets.nodes, v)
		}
		d.counts[v]++
	}
	sets.members = append(sets.members, members...)
	sets.ends = append(sets.ends, int32(len(sets.members)))
	if len(d.Fixed) > 0 {
		sets.fixed = append(sets.fixed, fixed)
	}
	return true
}
