package prima

import (
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/solvers/internal/worlds"
)

// These are for Epsilon = 0.1, and grow with Effort.
const (
	// workPerNode RR entries resolve gains of about ten nodes, below which whole
	// worlds are the cheaper measure. The limits keep that between 40 ms and 4 GB.
	workPerNode, minWork, maxWork = 128, 1 << 22, 1 << 29
	// minCount is the fewest RR sets on which a node is picked: an error of 8%,
	// about that of worldCount worlds.
	minCount   = 150
	worldCount = 320
)

// minWorlds is the fewest whole worlds, whatever Epsilon and the memory.
const minWorlds = 16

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
	spent  float64
	// hints are nodes that RR sets favoured without resolving them.
	hints []int32
}

// Staged ranks greedily, and promises nothing. It measures each gain in the way
// that is cheap for its size. Large gains are counted on RR sets, which end at
// the nodes picked so far and so shrink as the ranking grows. Gains too small to
// resolve within a fixed amount of that work are measured in whole worlds.
func Staged(ctx context.Context, source rrset.Source, placed []diffusion.Offer, random rng.Stream, length Length, goal Goal) (Outcome, error) {
	s := &staging{source: source, placed: placed, length: length}
	finished, err := s.pickOnRRSets(ctx, random.Sub(0), goal)
	if err == nil && !finished {
		err = s.pickInWorlds(ctx, random.Sub(1), goal)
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

// pickOnRRSets draws in rounds of growing work, and after each picks the nodes
// whose counts are high enough to trust. It reports whether that was all of them.
func (s *staging) pickOnRRSets(ctx context.Context, random rng.Stream, goal Goal) (finished bool, err error) {
	const growth, firstShare = 4, 1.0 / 64
	samples := rrset.NewCollection(s.source, rrset.Marginal(s.placed), random.Sub(0))
	samples.Stratified = true
	defer func() { s.Drawn += samples.Len() }()
	effort := Effort(goal.Epsilon)
	allowed := effort * float64(min(max(workPerNode*samples.Nodes(), minWork), maxWork))
	allowed = min(allowed, max(samples.Room()/2/rrset.BytesPerStoredEntry, minWork*firstShare))
	resolved := goal.Coverage(samples.Nodes(), s.length.Seeds) / float64(s.length.Seeds)
	resolved = max(resolved, 4*minCount*effort)
	limit := math.Inf(1)
	if goal.Samples > 0 {
		limit = float64(goal.Samples)
	}

	for work := allowed * firstShare; ; {
		samples.StopAt(s.Nodes)
		if err := samples.GrowWithin(ctx, limit, work); err != nil {
			return false, err
		}
		covered := samples.NewCover()
		if _, err := samples.Add(ctx, covered, s.Nodes...); err != nil {
			return false, err
		}
		ranking, err := samples.MaxCover(ctx, slices.Clone(covered), s.wanted()+s.length.Spare)
		if err != nil {
			return false, err
		}
		s.Base = samples.Base()
		last := work >= allowed || float64(samples.Len()) >= limit
		enough := resolved
		if goal.Samples > 0 {
			last = float64(samples.Len()) >= limit
			enough = math.Inf(1)
		}
		if last {
			enough = minCount * effort
		}
		if last && goal.Samples > 0 {
			enough = 0
		}
		if s.pickResolved(samples, ranking, enough) > 0 {
			if s.wanted() == 0 || last {
				return s.wanted() == 0 || goal.Samples > 0, nil
			}
			work *= growth
			continue
		}
		found, err := s.pickSentinel(ctx, samples, covered, ranking)
		switch {
		case err != nil || last && goal.Samples > 0:
			return true, err
		case found && s.wanted() == 0:
			return true, nil
		case found:
			samples.Restart(random.Sub(uint64(len(s.Nodes))))
		case last || goal.Samples == 0 && float64(ranking.Total(1))*allowed/work < minCount*effort:
			return false, nil
		default:
			work *= growth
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
// node that is sure to enter it gains nearly the same.
func (s *staging) pickSentinel(ctx context.Context, samples *rrset.Collection, covered rrset.Cover, ranking rrset.Ranking) (bool, error) {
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
	return true, nil
}

func (s *staging) liveOutDegree(v int32) (live float64) {
	g := s.source.Graph
	for at := g.Out().Start[v]; at < g.Out().Start[v+1]; at++ {
		live += g.OutChance(at)
	}
	return live
}

// WorldCount returns how many whole worlds measure small gains, as far as a
// quarter of the free memory holds them.
func WorldCount(source rrset.Source, epsilon float64) int {
	const maxWorlds = 1 << 14
	room := source.Room() / 4
	affordable := room / worlds.BytesPerWorld(source.Graph.Nodes())
	return int(min(max(min(worldCount*Effort(epsilon), affordable), minWorlds), maxWorlds))
}

// countWorlds takes down to a third of the usual worlds where the seeds so far
// flood a large giant. Each world is then costly, and what is left to gain is small beside it.
func (s *staging) countWorlds(ctx context.Context, random rng.Stream, epsilon float64) (int, error) {
	const arcsPerNode, minArcs, leastShare = 64, 1 << 23, 1.0 / 3
	usual := WorldCount(s.source, epsilon)
	if s.source.Hops > 0 {
		return usual, nil
	}
	arcs, err := worlds.FloodWork(ctx, s.source, random, slices.Concat(nodesOf(s.placed), s.Nodes))
	affordable := Effort(epsilon) * float64(max(arcsPerNode*s.source.Graph.Nodes(), minArcs)) / max(arcs, 1)
	return int(min(max(affordable, leastShare*worldCount*Effort(epsilon), minWorlds), float64(usual))), err
}

// pickInWorlds completes the ranking by lazy greedy in whole worlds.
func (s *staging) pickInWorlds(ctx context.Context, random rng.Stream, goal Goal) (err error) {
	s.Worlds, err = s.countWorlds(ctx, random, goal.Epsilon)
	if err != nil {
		return err
	}
	nodes := s.source.Graph.Nodes()
	need := s.source.Bytes(1) + float64(s.Worlds)*worlds.BytesPerWorld(nodes) + worlds.ScreenBytesPerNode*float64(nodes)
	if err := s.source.Memory.Check("the sampled worlds", need, "use a smaller graph"); err != nil {
		return err
	}
	task := progress.Start(ctx, "ranking in whole worlds", int64(s.wanted()))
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
