package worlds

import (
	"cmp"
	"context"
	"slices"

	"github.com/welmax/welmax/solvers/internal/rrset"
)

// candidate is a node with its gain, as last measured after so many batches of picks.
type candidate struct {
	node        int32
	gain, score float64
	picks       int
}

// Greedy picks seeds by lazy greedy (CELF). Measuring every node would cost too
// much, so it admits candidates in rounds, in the order of a cheap guess, and
// picks only while the best of them beats those admitted last.
type Greedy struct {
	*Set
	screen *screen
	// queue falls in score.
	queue    []candidate
	admitted []int32
	picks    int
	// outsider is the score that a node not yet admitted is taken to have.
	outsider float64
	// hints are admitted first.
	hints []int32
	// pending lists the picks of the current batch, which the snapshots do not know of yet.
	pending []int32
	batch   int
}

// NewGreedy starts from the set's seeds, which are listed in taken. Hints are
// nodes that are worth measuring whatever the guess says.
func (s *Set) NewGreedy(taken, hints []int32) *Greedy {
	return &Greedy{Set: s, screen: s.newScreen(), admitted: slices.Clone(taken), hints: hints}
}

// Next makes a seed of the best node, and returns it with its gain, which is zero
// if no node gains. Wanted is about how many more picks will follow. With none,
// it chooses among the candidates that it has.
//
// Where thousands are wanted, a pass over the snapshots for each would take minutes. They are
// then picked in batches, small beside the rest, whose members' overlap is ignored.
func (g *Greedy) Next(ctx context.Context, wanted int) (node int32, gain float64, err error) {
	const picksPerBatch = 512
	g.batch = 1 + wanted/picksPerBatch
	if err := g.settle(ctx); err != nil {
		return 0, 0, err
	}
	if wanted > 0 && (len(g.queue) == 0 || g.queue[0].score <= g.outsider) {
		if err := g.admit(ctx, wanted); err != nil {
			return 0, 0, err
		}
	}
	if len(g.queue) == 0 || g.queue[0].gain == 0 {
		return 0, 0, nil
	}
	best := g.queue[0]
	g.queue = g.queue[1:]
	g.pending = append(g.pending, best.node)
	if len(g.pending) >= g.batch {
		err = g.endBatch(ctx)
	}
	return best.node, best.gain, err
}

// endBatch adds the pending picks to the snapshots, which puts every measured gain out of date.
func (g *Greedy) endBatch(ctx context.Context) error {
	err := g.Add(ctx, g.pending...)
	g.pending = g.pending[:0]
	g.picks++
	return err
}

// settle measures the leaders again until the best one is up to date.
func (g *Greedy) settle(ctx context.Context) error {
	for count := 2 * g.batch; len(g.queue) > 0 && g.queue[0].picks != g.picks; count *= 2 {
		var stale []int32
		for len(stale) < count && len(g.queue) > 0 && g.queue[0].picks != g.picks {
			stale = append(stale, g.queue[0].node)
			g.queue = g.queue[1:]
		}
		if _, _, err := g.measure(ctx, stale); err != nil {
			return err
		}
	}
	return nil
}

// measure enters the nodes in the queue, and returns their mean score and the visits made.
func (g *Greedy) measure(ctx context.Context, nodes []int32) (mean float64, visits int, err error) {
	gains, visits, err := g.Gains(ctx, nodes)
	for k, v := range nodes {
		c := candidate{node: v, gain: gains[k], score: gains[k] * float64(g.WorthOf(v)), picks: g.picks}
		at, _ := slices.BinarySearchFunc(g.queue, c, func(a, b candidate) int {
			return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.node, b.node))
		})
		g.queue = slices.Insert(g.queue, at, c)
		mean += c.score / float64(len(nodes))
	}
	return mean, visits, err
}

// admit measures the nodes of highest guess, in doubling groups. Where gains are
// large it stops after a few, since the next pick will make the rest cheap.
func (g *Greedy) admit(ctx context.Context, wanted int) error {
	const (
		candidatesPerPick, minCandidates, maxCandidates = 6, 64, 4096
		// visitsPerWorld is about what those cost where the gains are a few nodes.
		visitsPerWorld = 4096
	)
	if err := g.screen.update(ctx); err != nil {
		return err
	}
	scores := g.screen.scores
	for _, v := range g.admitted {
		scores[v] = 0
	}
	g.hints = slices.DeleteFunc(g.hints, func(v int32) bool { return slices.Contains(g.admitted, v) })
	nodes := slices.Clone(g.hints)
	for _, v := range nodes {
		scores[v] = 0
	}
	limit := min(candidatesPerPick*wanted+minCandidates, maxCandidates)
	top := rrset.Top(scores, limit)
	for _, score := range top {
		nodes = append(nodes, score.Node)
	}
	allowed := len(g.reached) * max(visitsPerWorld, 4*limit)
	for count := 2 + len(g.hints); len(nodes) > 0 && allowed > 0; count = min(2*count, limit/4) {
		group := nodes[:min(count, len(nodes))]
		nodes = nodes[len(group):]
		mean, visits, err := g.measure(ctx, group)
		if err != nil {
			return err
		}
		g.admitted = append(g.admitted, group...)
		g.outsider = mean
		allowed -= visits
	}
	if len(nodes) == 0 && len(top) < limit {
		g.outsider = 0
	}
	return nil
}
