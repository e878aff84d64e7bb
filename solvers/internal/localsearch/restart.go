package localsearch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/solvers/internal/replay"
)

const (
	// sweepsPerClimb is about the work of one call of Improve, in sweeps.
	sweepsPerClimb = 6
	// Restarts end after this many in a row have found nothing better: few if each is followed by a climb, and else many.
	climbedPatience, quickPatience = 60, 1000
	// firstTemperature is the loss that is readily accepted at first, as a share of one seed's part of the objective.
	firstTemperature = 0.08
)

// Restart is large neighbourhood search, for about that many steps of work. Again and again it drops a few
// seeds at random and fills up greedily with others. As in simulated annealing it accepts small losses, and less
// so as it goes on. It ends by improving the best allocation seen. Floors and maximin need this, because their
// good allocations often differ in several seeds at once.
func Restart(ctx context.Context, scorer *replay.Scorer, choices replay.Choices, objective Objective, work int, random rng.Stream) {
	c := newClimber(scorer, choices, objective)
	best, highest := slices.Clone(c.Items), objective.Of(c.Total)
	seeds := max(len(c.seeded()), 1)
	temperature := firstTemperature * math.Abs(objective.value(c.Total)) / float64(seeds)
	// Gains without any new seed serve as the upper bounds of every refill.
	scorer.Reset(c.Fixed)
	offers := c.offers(ctx)
	scorer.Reset(best)

	// A small problem can afford a climb after every refill.
	climb := sweepsPerClimb * (scorer.Cost + len(c.Items)) * len(choices.MoveSets)
	patience := quickPatience
	if climb*climbedPatience <= work {
		patience = climbedPatience
	}
	end, improved := scorer.Work+work, false
	for idle := 0; idle < patience && scorer.Work < end && ctx.Err() == nil; idle++ {
		kept, before := slices.Clone(c.Items), objective.Of(c.Total)
		c.fill(ctx, offers, c.perturb(offers, &random))
		if patience == climbedPatience {
			Improve(ctx, scorer, choices, objective, climb)
		}
		left := max(float64(end-scorer.Work)/float64(work), 0)
		switch now := objective.Of(c.Total); {
		case now > highest+c.rounding():
			best, highest = slices.Clone(c.Items), now
			idle, improved = -1, true
		case now < before+left*temperature*math.Log(random.Float()):
			scorer.Reset(kept)
		}
	}
	scorer.Reset(best)
	if improved {
		Improve(ctx, scorer, choices, objective, climb)
	}
}

// seeded lists the candidates that have new seeds.
func (c *climber) seeded() (candidates []int32) {
	for v, items := range c.Items {
		if items != c.Fixed[v] {
			candidates = append(candidates, int32(v))
		}
	}
	return candidates
}

// perturb drops the seeds of a few candidates, and returns one of them, which must not get any back at once.
// Half of the time they are random. Otherwise they make way for a random newcomer: one node may
// serve several small groups, and so free all of the seeds that they had.
func (c *climber) perturb(offers []offer, random *rng.Stream) (barred int32) {
	const maxDropped = 4
	seeded := c.seeded()
	for k := range seeded {
		other := random.Below(k + 1)
		seeded[k], seeded[other] = seeded[other], seeded[k]
	}
	var newcomer replay.Edit
	if len(offers) > 0 && random.Below(2) == 0 {
		newcomer = offers[random.Below(len(offers))].Edit
		seeded = c.leastNeeded(seeded, newcomer)
	}
	barred = noCandidate
	var drops []replay.Edit
	for _, v := range seeded[:min(1+random.Below(maxDropped), len(seeded))] {
		barred = v
		drops = append(drops, replay.Edit{Candidate: v, Items: c.Fixed[v]})
	}
	c.Apply(drops)
	c.look(len(c.Items))
	c.ledger = c.Ledger(c.Items)
	if newcomer.Items != 0 && c.mayTake(newcomer.Candidate, newcomer.Items) {
		c.give(newcomer)
	}
	return barred
}

// leastNeeded orders the first of some seeded candidates by what dropping them would lose once a newcomer has joined.
func (c *climber) leastNeeded(seeded []int32, newcomer replay.Edit) []int32 {
	const maxMeasured = 16
	seeded = seeded[:min(len(seeded), maxMeasured)]
	undo := []replay.Edit{{Candidate: newcomer.Candidate, Items: c.Items[newcomer.Candidate]}}
	c.Apply(c.withMore(newcomer))
	gain := c.NewPayoff()
	rises := map[int32]float64{}
	for _, v := range seeded {
		c.Gain(gain, []replay.Edit{{Candidate: v, Items: c.Fixed[v]}})
		rises[v] = c.rise(gain)
	}
	c.Apply(undo)
	slices.SortStableFunc(seeded, func(u, v int32) int { return cmp.Compare(rises[v], rises[u]) })
	return seeded
}
