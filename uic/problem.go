package uic

import (
	"slices"

	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/uic/graph"
)

// Allocation lists the seed nodes of each item, all by name. A node may get
// several items.
type Allocation map[string][]string

// Budgets says how many new seeds each item may get. The key "*" stands for
// every item that is not named and has no fixed seeds; without it, such items
// get none.
type Budgets map[string]int

// Each gives n seeds to every item that has no fixed seeds.
func Each(n int) Budgets { return Budgets{compiled.EveryItem: n} }

// Model says which arcs are live in a diffusion.
type Model string

// The models of Kempe, Kleinberg and Tardos (KDD 2003), in their live-edge forms.
const (
	// IndependentCascade makes each arc live on its own, with its probability.
	IndependentCascade Model = "ic"
	// LinearThreshold gives each node at most one live in-arc, each with its
	// probability. A node's incoming probabilities may add up to 1 at most.
	LinearThreshold Model = "lt"
)

// Objective says what a solver maximises.
type Objective string

const (
	// TotalWelfare is the expected sum of every node's utility times its weight.
	TotalWelfare Objective = "welfare"
	// Maximin is the least utility of any group, which is the group's welfare divided by
	// its weight. It leaves out nodes in no group, and groups without any weight.
	Maximin Objective = "maximin"
)

// Problem asks which nodes should get which items.
type Problem struct {
	Graph *graph.Graph
	Items *Items
	// Budgets limits the seeds that a solver adds. Simulation ignores it.
	Budgets Budgets
	// Fixed holds seeds that are already placed. Nil means none.
	Fixed Allocation
	// Adopted plans a later wave. It lists the people whom an earlier wave has reached
	// and whose offers are over, by item, or under the key "*" where the item is not
	// known. They adopt nothing more, pass nothing on, cannot be seeds, add no welfare and
	// count in no group. Other arcs keep their probabilities, except that under linear
	// threshold a node's other in-arcs are divided by 1 less the sum of those from such
	// people. Fixed seeds, by contrast, have yet to spread their items. Nil means none.
	Adopted Allocation
	// Floors is the least number of expected adopters for some items, or under
	// the key "*" for all the others. Nil means none. Simulation ignores it.
	Floors map[string]float64

	// Model is the diffusion model. Empty means IndependentCascade.
	Model Model
	// Hops ends a diffusion that many steps after the seeds' own. With 1, only
	// seeds and their out-neighbours can adopt. Zero means no limit.
	Hops int
	// Weights says how much each node's utility counts in welfare. A node that
	// is absent has weight 1. Adopters and floors count heads all the same.
	Weights map[string]float64
	// Targets gives all other nodes the weight 0; they still pass items on. Nil
	// means every node.
	Targets []string
	// Groups names the group of some or all nodes, such as their region. Every
	// outcome then has the results of each group. A node that is absent, or whose
	// group is empty, is in no group, and counts in the total welfare alone.
	Groups map[string]string
	// Tastes gives some nodes or groups utilities of their own. Nil means that all have those of Items.
	Tastes *Tastes

	// Allow lists the only nodes that may be new seeds. Nil means every node.
	Allow []string
	// Exclude lists nodes that may not be new seeds, even if Allow has them.
	Exclude []string
	// Costs is what it costs to give each node one item, above 0. A node that is
	// absent costs 1. Fixed seeds are free.
	Costs map[string]float64
	// Spend is the most that the new seeds of all items may cost together. Zero
	// means no limit. With it Budgets may be nil, and every item that has no fixed
	// seeds may then get any number. Simulation ignores it.
	Spend float64
	// SpendByItem is the most that the new seeds of some items may cost, with
	// the key "*" as in Budgets. With it Budgets may be nil, and an item then gets
	// seeds only if it or Spend covers the item. Simulation ignores it.
	SpendByItem map[string]float64

	// Objective is what a solver maximises. Empty means TotalWelfare. Simulation ignores it.
	Objective Objective
	// GroupFloors is the least expected share, from 0 to 1, of a group's members
	// who adopt anything. The key "*" stands for all the groups that are not named.
	// Nil means none. Simulation ignores it.
	GroupFloors map[string]float64
	// GroupBudgets is the most new seeds in a group, over all items, with the key
	// "*" as in GroupFloors. It may be the only limit: every item that has no fixed
	// seeds may then get any number, but only in the groups that have a budget.
	// Beside Budgets or a cost budget, it leaves other nodes unlimited. Simulation ignores it.
	GroupBudgets map[string]int

	// Labels are names for nodes to be shown beside their own. They change no result.
	Labels map[string]string
}

// Spent returns what the seeds of an allocation cost, other than the fixed ones.
// Without Costs, that is their number.
func (p Problem) Spent(allocation Allocation) (float64, error) {
	problem, err := compiled.New(p)
	if err != nil {
		return 0, err
	}
	seeds, err := problem.NewSeeds(allocation)
	if err != nil {
		return 0, err
	}
	costs, err := problem.NodeCosts()
	if err != nil {
		return 0, err
	}
	spent := 0.0
	for _, v := range slices.Concat(seeds...) {
		spent += costs.Of(v)
	}
	return spent, nil
}

// resolve returns the problem's model, and the allocation joined to its fixed seeds.
func (p Problem) resolve(allocation Allocation) (diffusion.Model, []diffusion.Offer, error) {
	problem, err := compiled.New(p)
	if err != nil {
		return diffusion.Model{}, nil, err
	}
	seeds, err := problem.Resolve(p.Fixed, allocation)
	return problem.Model, seeds, err
}
