package solvers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// Task is the workspace of a solver of your own. It holds a problem with numbered
// nodes, and a plan that starts with the fixed seeds. [Task.Add] extends the plan only
// within the problem's limits, so the solver needs to know none of them.
//
// An unknown item or node does nothing, and makes [Task.Result] return an error.
// A Task is not safe for concurrent use.
type Task struct {
	// Graph numbers the nodes for every method of the Task.
	Graph graph.View
	// Settings has every default filled in.
	Settings Settings
	// Rand follows from Settings.Seed, so a run that uses it can be repeated.
	Rand *rand.Rand

	in      *instance
	started time.Time
	items   []string
	chosen  plan.Plan
	ledger  *compiled.Ledger
	// held has the items of each seed, fixed or new.
	held map[int32]itemset.Set
	// draws counts the calls of RRSets.
	draws uint64
	// misuse is the first unknown item or node, or score that is no number.
	misuse error
}

// NewTask checks a problem and settings as every solver does, and starts a plan.
func NewTask(problem uic.Problem, settings *Settings) (*Task, error) {
	started := time.Now()
	resolved, err := settings.Resolved()
	if err != nil {
		return nil, err
	}
	in, err := newInstance(problem, &resolved)
	if err != nil {
		return nil, err
	}
	t := &Task{
		Graph: (*graph.Graph)(in.Graph).View(), Settings: resolved, Rand: rand.New(new(in.Stream(rng.OwnSolver))),
		in: in, started: started, items: problem.Items.Names(),
		chosen: in.Empty(), ledger: in.NewLedger(), held: map[int32]itemset.Set{},
	}
	for _, seed := range in.Fixed {
		t.held[seed.Node] = seed.Items
	}
	return t, nil
}

// Items lists the items that may get new seeds, by falling expected truncated
// utility. That is the order in which the paper's solvers serve them.
func (t *Task) Items() (names []string) {
	for _, item := range t.in.ItemOrder {
		names = append(names, t.items[item])
	}
	return names
}

// item returns an item's number, or -1.
func (t *Task) item(name string) int {
	item := slices.Index(t.items, name)
	if item < 0 && t.misuse == nil {
		_, t.misuse = t.in.Catalog.Index(name)
	}
	return item
}

func (t *Task) isNode(v int) bool {
	known := v >= 0 && v < t.Graph.Nodes()
	if !known && t.misuse == nil {
		t.misuse = fmt.Errorf("there is no node number %d; the numbers run from 0 to %d", v, t.Graph.Nodes()-1)
	}
	return known
}

// Budget returns the most new seeds that an item can get in all. Under a cost
// budget, that is as many as it buys of the cheapest nodes.
func (t *Task) Budget(item string) int {
	if number := t.item(item); number >= 0 {
		return t.in.Budgets[number]
	}
	return 0
}

// SpendLeft returns the most that further seeds of an item may cost. It is infinite without a cost budget.
func (t *Task) SpendLeft(item string) float64 {
	if number := t.item(item); number >= 0 {
		return t.ledger.Left(number)
	}
	return 0
}

// Cost returns what it costs to give a node one item.
func (t *Task) Cost(v int) float64 {
	if !t.isNode(v) {
		return math.Inf(1)
	}
	return t.in.Cost(int32(v))
}

// Weight returns how much a node's utility counts in welfare. It is 0 outside the problem's Targets.
func (t *Task) Weight(v int) float64 {
	switch {
	case !t.isNode(v):
		return 0
	case t.in.Weights == nil:
		return 1
	}
	return t.in.Weights[v]
}

// Seeds returns an item's fixed seeds, and then those added so far.
func (t *Task) Seeds(item string) (nodes []int) {
	if number := t.item(item); number >= 0 {
		for _, v := range slices.Concat(t.in.FixedNodes(number), t.chosen[number]) {
			nodes = append(nodes, int(v))
		}
	}
	return nodes
}

// Fits reports whether a node can become one more seed of an item: it is
// eligible, it lacks the item, and every budget has room for it.
func (t *Task) Fits(item string, v int) bool {
	number := t.item(item)
	return number >= 0 && t.isNode(v) && t.ledger.Fits(number, int32(v)) && !t.held[int32(v)].Has(number)
}

// Best returns the node of highest score among those that fit an item, or -1 if
// none fits. The first of equal nodes wins. It takes time linear in the nodes.
func (t *Task) Best(item string, score func(v int) float64) int {
	number := t.item(item)
	best, highest := -1, 0.0
	for v := range int32(t.Graph.Nodes()) {
		if number < 0 || !t.ledger.Fits(number, v) {
			continue
		}
		value := score(int(v))
		if math.IsNaN(value) && t.misuse == nil {
			t.misuse = fmt.Errorf("the score of node %q is NaN; look for a division of 0 by 0", t.Graph.Name(int(v)))
		}
		if (best < 0 || value > highest) && !t.held[v].Has(number) {
			best, highest = int(v), value
		}
	}
	return best
}

// Add makes a node a seed of an item if it [Task.Fits], and reports whether it did.
func (t *Task) Add(item string, v int) bool {
	if !t.Fits(item, v) {
		return false
	}
	number := t.item(item)
	t.chosen[number] = append(t.chosen[number], int32(v))
	t.ledger.Add(number, int32(v))
	t.held[int32(v)] |= itemset.Only(number)
	return true
}

// Result returns the plan as a solver does. It warns if the plan has no new seeds,
// or if the problem has floors, which a Task does not enforce. If the context
// has ended, the plan may be unfinished, so it returns the context's error.
func (t *Task) Result(ctx context.Context) (*Result, error) {
	if t.in == nil {
		return nil, errors.New("the Task is empty; make one with solvers.NewTask")
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if err := cmp.Or(t.misuse, t.in.Check(t.chosen)); err != nil {
		return nil, fmt.Errorf("your solver: %w", err)
	}
	return &Result{
		Solver: "your solver", Items: slices.Clone(t.items), Allocation: t.in.Allocation(t.chosen), Spent: t.in.Spent(t.chosen),
		Guarantee: Guarantee{Reason: "none is known for a solver of your own"},
		Samples:   t.in.work.Samples, Elapsed: time.Since(t.started),
		Warnings: slices.Concat(t.in.warnings, t.in.Doubts(t.chosen, false)),
	}, nil
}
