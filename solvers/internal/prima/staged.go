package prima

import (
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/effort"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/solvers/internal/worlds"
)

// Length says how long a ranking is to be.
type Length struct {
	Seeds int
	// Cost, if set, also ends the ranking once its nodes cost Sum.
	Cost func(node int32) float64
	Sum  float64
	// Spare is how many nodes follow, for which nothing more is sampled.
	Spare int
}

// staging is a ranking in the making.
type staging struct {
	Outcome
	source rrset.Source
	placed []diffusion.Offer
	length Length
	effort effort.Effort
	spent  float64
	// hints are nodes that RR sets favoured without resolving them.
	hints []int32
}

// Staged ranks greedily, and promises nothing. Large gains are counted on RR sets, which
// end at the nodes picked so far and so shrink as the ranking grows. Gains too small for
// those are measured in live-edge snapshots. The time is linear in the effort's
// RankingEntries, plus the arcs that the seeds and candidates reach in its Snapshots.
func Staged(ctx context.Context, source rrset.Source, placed []diffusion.Offer, random rng.Stream, length Length, goal Goal) (Outcome, error) {
	s := &staging{Outcome: Outcome{Method: ByRRSets}, source: source, placed: placed, length: length, effort: effort.New(goal.Epsilon, source)}
	sets := random.Sub(0)
	samples := rrset.NewCollection(source, rrset.Marginal(placed), sets.Sub(0))
	samples.Stratified = true
	var err error
	if goal.Samples > 0 {
		err = s.pickOnFixedSamples(ctx, samples, sets, goal.Samples)
	} else {
		err = s.pickOnGrowingSamples(ctx, samples, sets, goal)
	}
	s.Drawn = samples.Len()
	if err == nil && goal.Samples == 0 && s.wanted() > 0 {
		s.Method = BySnapshots
		err = s.pickInWorlds(ctx, random.Sub(1))
	}
	return s.Outcome, err
}

// wanted returns about how many more nodes the ranking needs.
func (s *staging) wanted() int {
	left := max(s.length.Seeds-len(s.Nodes), 0)
	if s.length.Cost == nil || left == 0 {
		return left
	}
	if s.spent >= s.length.Sum {
		return 0
	}
	if len(s.Nodes) == 0 {
		return left
	}
	// Later picks are often cheaper than those so far.
	return int(min(float64(left), 2*math.Ceil((s.length.Sum-s.spent)/s.spent*float64(len(s.Nodes)))))
}

func (s *staging) pick(node int32, gain float64) {
	s.Nodes = append(s.Nodes, node)
	s.Gains = append(s.Gains, gain)
	if s.length.Cost != nil {
		s.spent += s.length.Cost(node)
	}
}

// growth is the factor by which the work rises from one round to the next.
const growth = 4

// round is the greedy ranking of the nodes not yet picked, on the RR sets drawn so far.
type round struct {
	rrset.Ranking
	// covered marks the sets that the picked nodes cover.
	covered rrset.Cover
}

// draw adds RR sets, up to a number of them or of entries, and ranks on all.
func (s *staging) draw(ctx context.Context, samples *rrset.Collection, count, entries float64) (round, error) {
	samples.StopAt(s.Nodes)
	if err := samples.GrowWithin(ctx, count, entries); err != nil {
		return round{}, err
	}
	s.Base = samples.Base()
	covered := samples.NewCover()
	if _, err := samples.Add(ctx, covered, s.Nodes...); err != nil {
		return round{}, err
	}
	ranking, err := samples.MaxCover(ctx, slices.Clone(covered), s.wanted()+s.length.Spare)
	return round{ranking, covered}, err
}

// pickOnFixedSamples picks all nodes on a given number of RR sets. The rounds on the
// way there only look for sentinels.
func (s *staging) pickOnFixedSamples(ctx context.Context, samples *rrset.Collection, random rng.Stream, count int) error {
	for entries := s.effort.RankingEntries * effort.FirstRound; s.wanted() > 0; {
		r, err := s.draw(ctx, samples, float64(count), entries)
		if err != nil {
			return err
		}
		if samples.Len() >= count {
			s.pickResolved(samples, r.Ranking, 0)
			return nil
		}
		found, err := s.pickSentinel(ctx, samples, r, random)
		if err != nil {
			return err
		}
		if !found {
			entries *= growth
		}
	}
	return nil
}

// pickOnGrowingSamples draws in rounds, and after each picks the nodes whose counts are high
// enough to trust. It ends early if even the last round would not resolve the next node.
func (s *staging) pickOnGrowingSamples(ctx context.Context, samples *rrset.Collection, random rng.Stream, goal Goal) error {
	allowed := s.effort.RankingEntries
	// Before the last round, a node must have half the error that the last one accepts.
	resolved := max(goal.Coverage(samples.Nodes(), s.length.Seeds)/float64(s.length.Seeds), 4*s.effort.MinCount)
	for entries := allowed * effort.FirstRound; ; {
		r, err := s.draw(ctx, samples, math.Inf(1), entries)
		if err != nil {
			return err
		}
		last := entries >= allowed
		if last {
			resolved = s.effort.MinCount
		}
		if s.pickResolved(samples, r.Ranking, resolved) > 0 {
			if s.wanted() == 0 || last {
				return nil
			}
			entries *= growth
			continue
		}
		found, err := s.pickSentinel(ctx, samples, r, random)
		hopeless := last || float64(r.Total(1))*allowed/entries < s.effort.MinCount
		if err != nil || s.wanted() == 0 || !found && hopeless {
			return err
		}
		if !found {
			entries *= growth
		}
	}
}

// pickResolved takes the nodes of a ranking while they cover enough RR sets, and
// the spare ones once no more are wanted. It returns how many it took.
func (s *staging) pickResolved(samples *rrset.Collection, ranking rrset.Ranking, enough float64) (taken int) {
	for taken < len(ranking.Nodes) && s.wanted() > 0 && float64(ranking.Gains[taken]) >= enough {
		s.pick(ranking.Nodes[taken], samples.Estimate(ranking.Gains[taken]))
		taken++
	}
	// Of the rest, a count of a few says nothing.
	const maxHints, minHintCount = 32, 8
	s.hints = nil
	finished := s.wanted() == 0
	for k := taken; k < len(ranking.Nodes); k++ {
		switch {
		case finished && k < taken+s.length.Spare:
			s.pick(ranking.Nodes[k], samples.Estimate(ranking.Gains[k]))
		case len(s.hints) < maxHints && ranking.Gains[k] >= minHintCount:
			s.hints = append(s.hints, ranking.Nodes[k])
		}
	}
	return taken
}

// pickSentinel takes the leading node on few RR sets, if they are most of the
// work and more nodes are to follow. That is so in a giant component, where any
// node that is sure to enter it gains nearly the same. The sets are then drawn
// anew, and are far smaller because they end at that node.
func (s *staging) pickSentinel(ctx context.Context, samples *rrset.Collection, r round, random rng.Stream) (bool, error) {
	ranking, covered := r.Ranking, r.covered
	// Smaller sets are cheap enough to be resolved.
	const minMeanSize = 64
	if s.wanted() < 2 || len(ranking.Nodes) == 0 || samples.Size() < minMeanSize*int(ranking.Gains[0]) {
		return false, nil
	}
	scores, err := samples.Scores(ctx, covered)
	if err != nil {
		return false, err
	}
	// Counts this close to the lead are a tie, which the most live out-arcs break.
	const tie = 2
	leader := ranking.Nodes[0]
	bar := max(ranking.Gains[0]-tie, (ranking.Gains[0]+1)/2) * s.source.WorthOf(leader)
	strongest := -1.0
	for v, score := range scores {
		if score < bar {
			continue
		}
		if strength := s.liveOutDegree(int32(v)); strength > strongest {
			leader, strongest = int32(v), strength
		}
	}
	before := samples.SizeOf(covered)
	gain, err := samples.Add(ctx, covered, leader)
	saved := samples.SizeOf(covered) - before
	if err != nil || 2*saved < samples.Work()-before || saved < minMeanSize*int(gain) {
		return false, err
	}
	s.pick(leader, samples.Estimate(gain))
	if s.wanted() > 0 {
		samples.Restart(random.Sub(uint64(len(s.Nodes))))
	}
	return true, nil
}

func (s *staging) liveOutDegree(v int32) (live float64) {
	g := s.source.Graph
	for at := g.Out().Start[v]; at < g.Out().Start[v+1]; at++ {
		live += g.OutChance(at)
	}
	return live
}

// countWorlds returns the number of snapshots, which is lower if the seeds so far flood a giant component.
func (s *staging) countWorlds(ctx context.Context, random rng.Stream) (int, error) {
	if s.source.Hops > 0 {
		return s.effort.Snapshots, nil
	}
	arcs, err := worlds.FloodWork(ctx, s.source, random, slices.Concat(nodesOf(s.placed), s.Nodes))
	return s.effort.SnapshotsOf(arcs), err
}

// pickInWorlds completes the ranking by lazy greedy in live-edge snapshots.
func (s *staging) pickInWorlds(ctx context.Context, random rng.Stream) (err error) {
	s.Worlds, err = s.countWorlds(ctx, random)
	if err != nil {
		return err
	}
	nodes := s.source.Graph.Nodes()
	need := s.source.Bytes(1) + float64(s.Worlds)*worlds.BytesPerWorld(nodes) + worlds.ScreenBytesPerNode*float64(nodes)
	if err := s.source.Memory.Check("the sampled worlds", need, "use a smaller graph"); err != nil {
		return err
	}
	task := progress.Start(ctx, "ranking in live-edge snapshots", int64(s.wanted()))
	defer task.Finish()
	set := worlds.New(s.source, random, s.Worlds)
	fixed := nodesOf(s.placed)
	if err := set.Add(ctx, fixed...); err != nil {
		return err
	}
	s.Base = set.Spread()
	if err := set.Add(ctx, s.Nodes...); err != nil {
		return err
	}
	// A sentinel's gain came from very few RR sets. The worlds know the total better.
	if counted := s.Total(len(s.Gains)); counted > 0 {
		for k := range s.Gains {
			s.Gains[k] *= (set.Spread() - s.Base) / counted
		}
	}
	greedy := set.NewGreedy(slices.Concat(fixed, s.Nodes), s.hints)
	for spare := s.length.Spare; s.wanted() > 0 || spare > 0; {
		if s.wanted() == 0 {
			spare--
		}
		node, gain, err := greedy.Next(ctx, s.wanted())
		if err != nil || gain == 0 {
			return err
		}
		s.pick(node, gain)
		task.Add(1)
	}
	return nil
}
