// Package effort decides how much work the solvers do, from ε, the graph and the memory.
//
// Work is counted, never timed, so that a seed gives the same result on any machine.
// The common unit is the entry: one node visited by one reverse search. The factors
// affect how good and how fast a result is, but never whether a proof holds. Each names
// the benchmark of package solvers that shows the effect of changing it.
package effort

import (
	"math"

	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/solvers/internal/worlds"
)

// Effort is the work that each stage of a solver may do.
type Effort struct {
	// Scale is 1 at the default ε of 0.1, and grows as 1/ε² like any Monte Carlo estimate.
	Scale float64
	// Margin is the share of the welfare that each side of a certificate may lose to sampling error.
	Margin float64

	// RankingEntries is the most entries that a staged ranking visits before it turns to snapshots.
	RankingEntries float64
	// MinCount is the fewest RR sets on which a ranking picks a node.
	MinCount float64
	// Snapshots is the number of live-edge snapshots that measure gains too small for RR sets.
	Snapshots int
	// SampleEntries is the most entries that one collection of RR sets visits.
	SampleEntries float64

	source rrset.Source
}

// Ranking, by OneItemOnEpinions and Grid.
const (
	// With rankingPerNode entries for each node, RR sets resolve a gain of about ten nodes.
	// Snapshots measure smaller gains more cheaply. The limits are about 40 ms and 4 GB.
	rankingPerNode, minRanking, maxRanking = 128, 1 << 22, 1 << 29
	// FirstRound is the share of RankingEntries that a ranking starts with.
	FirstRound = 1.0 / 64
	// A count of 150 has a relative error of 8%, and so has a gain in about 320 snapshots.
	minCount, snapshots = 150, 320
	// The limits on snapshots hold whatever ε is. They may take a quarter of the free memory.
	minSnapshots, maxSnapshots, snapshotMemory = 16, 1 << 14, 0.25
	// Where the seeds flood a giant component, each snapshot is costly and little is left
	// to gain. Their number then falls to fit this many arcs, but not below a third.
	floodPerNode, minFlood, leastSnapshotShare = 64, 1 << 23, 1.0 / 3
)

// Bounding, by Solvers and Grid. Under weighted cascade a large graph needs about 400 entries a
// node. The lower limit takes a few tenths of a second, and the upper one some gigabytes.
const samplePerNode, minSample, maxSample = 400, 24 << 20, 1 << 30

// New derives the effort for an accuracy ε.
func New(epsilon float64, source rrset.Source) Effort {
	nodes := source.Graph.Nodes()
	ratio := 0.1 / epsilon
	e := Effort{Scale: ratio * ratio, Margin: epsilon / 10, source: source}
	e.RankingEntries = e.Scale * float64(min(max(rankingPerNode*nodes, minRanking), maxRanking))
	e.RankingEntries = min(e.RankingEntries, max(e.StorableEntries(), minRanking*FirstRound))
	e.MinCount = minCount * e.Scale
	storable := snapshotMemory * source.Room() / worlds.BytesPerWorld(nodes)
	e.Snapshots = int(min(max(min(snapshots*e.Scale, storable), minSnapshots), maxSnapshots))
	e.SampleEntries = e.Scale * float64(min(max(samplePerNode*nodes, minSample), maxSample))
	return e
}

// SharedEpsilon returns the ε at which that many rankings together take the work of two.
func SharedEpsilon(epsilon float64, rankings int) float64 {
	return epsilon * math.Sqrt(max(float64(rankings)/2, 1))
}

// StorableEntries is what half of the free memory holds. The rest is for selecting among them.
func (e Effort) StorableEntries() float64 { return e.source.Room() / 2 / rrset.BytesPerStoredEntry }

// pricesPerEntry is how many prices a step of the bound can update in the time of one entry.
const pricesPerEntry = 4

// TrackedEntries is the most entries that a bound follows at each step, when each set has that many
// prices. It grows with the sets, or a finer ε would leave room for fewer nodes and give a looser bound.
func (e Effort) TrackedEntries(prices int) float64 {
	const usual, most = 1 << 25, 1 << 30
	entries := max(e.Scale, 1) * usual
	cost := max(prices/pricesPerEntry, 1)
	if cost > 1 || e.source.Tastes != nil {
		// Many items have many seeds, and tastes make every node a likely one.
		entries = max(entries, 2*e.SampleEntries)
	}
	return min(entries/float64(cost), most)
}

// BoundEntries is the most entries that the bound's RR sets visit. Tastes and fixed seeds need a price for each of
// any number of items. The bound then loses a little by having fewer sets, and much by following fewer nodes.
func (e Effort) BoundEntries(hasFixedSeeds bool) float64 {
	items := e.source.Catalog.Len()
	switch {
	case e.source.Tastes != nil:
		// A set has an offset beside each price.
		return min(e.SampleEntries, e.TrackedEntries(2*items))
	case hasFixedSeeds && items >= 2*pricesPerEntry:
		return min(e.SampleEntries, e.TrackedEntries(items))
	}
	return e.SampleEntries
}

// SnapshotsOf returns the number of snapshots when the seeds follow that many arcs in each.
func (e Effort) SnapshotsOf(arcs float64) int {
	affordable := e.Scale * float64(max(floodPerNode*e.source.Graph.Nodes(), minFlood)) / max(arcs, 1)
	return int(min(max(affordable, leastSnapshotShare*snapshots*e.Scale, minSnapshots), float64(e.Snapshots)))
}

// Size is the size of a collection of RR sets. The stages of a search that follow
// the bound are measured against that which PRIMA+ would draw.
type Size struct{ Samples, Entries int }

// Local search, by LeadOverStarts, ManyItems and CampaignWelfare.
const (
	// MinSamples and minEntries keep a small problem free of visible sampling noise, within milliseconds.
	MinSamples, minEntries = 1 << 16, 1 << 20
	// A pool may visit more entries than the RR sets, since it stores few of them.
	poolEntries = 4
	// A climb may take sixteen times the steps of one sweep over a full pool.
	sweepSteps, climbSteps = 0.25, 4
	// A pool takes about 200 bytes for each step of a sweep, and the limit keeps a sweep near a second.
	bytesPerSweepStep, maxSweepSteps = 200, 1 << 22
	// Under a deadline or weights samples are small, so up to eight times as many cost no more.
	cheapPoolGrowth, maxCheapEntries = 8, 1 << 24
	// With tastes every sample is replayed, so the same number of them takes several times the steps (Tastes).
	tasteGrowth = 4
	// Another start is climbed if the steps pay for 128 sweeps of it, as only small problems allow.
	sweepsPerClimb, minClimbs = 128, 2
	// maxGreedyRuns is enough for every first seed of a problem that brute force could solve.
	maxGreedyRuns = 256
)

// SizeOf returns the size of that many RR sets of a mean number of entries.
func SizeOf(samples int, meanEntries float64) Size {
	return Size{Samples: samples, Entries: max(int(float64(samples)*meanEntries), minEntries)}
}

// Pool limits the samples on which local search scores allocations, and the search itself.
type Pool struct {
	Size
	// SweepSteps is the most that trying one change at every candidate may take, and
	// ClimbSteps the most for improving one start. Both count steps of replay.Scorer.
	SweepSteps, ClimbSteps int
}

// Pool returns the limits for a problem whose RR sets have some size. If exact, the user has set their number.
func (e Effort) Pool(size Size, exact bool) Pool {
	if !exact && (e.source.Hops > 0 || e.source.Weights != nil) {
		factor := min(max(int(min(e.Scale, 1)*maxCheapEntries)/size.Entries, 1), cheapPoolGrowth)
		size = Size{Samples: factor * size.Samples, Entries: factor * size.Entries}
	}
	sweeps := 1
	if e.source.Tastes != nil {
		sweeps = tasteGrowth
	}
	return Pool{
		Size:       Size{Samples: size.Samples, Entries: poolEntries * size.Entries},
		SweepSteps: int(max(min(sweepSteps*float64(sweeps*size.Entries), e.source.Room()/bytesPerSweepStep, maxSweepSteps), 1)),
		ClimbSteps: climbSteps * sweeps * size.Entries,
	}
}

// Climbs returns how many starts to improve, given the steps of one sweep.
func (p Pool) Climbs(sweep int) int { return max(p.ClimbSteps/(sweepsPerClimb*sweep+1), minClimbs) }

// FurtherClimbSteps returns the steps after which no further start is climbed. [Pool.Climbs] goes by
// the samples alone, but under a cost budget most of a sweep may go into building its moves.
func (p Pool) FurtherClimbSteps() int { return p.ClimbSteps / 4 }

// GreedyRuns returns how many further greedy starts to make. Each takes about one sweep, and
// together they get the steps of one climb.
func (p Pool) GreedyRuns(sweep int) int { return min(p.ClimbSteps/(sweep+1), maxGreedyRuns) }

// GreedySteps returns the most that greedy starts may take where they replay samples, as with tastes. They
// run on one core, so they get the steps of one climb without tastes.
func (p Pool) GreedySteps() int { return p.ClimbSteps / tasteGrowth }

// Simulation, by Solvers and Grid.
const (
	// A forward diffusion follows about eight arcs in the time that an entry takes to be drawn and used.
	arcsPerEntry = 8
	// Even diffusions that look alike get half the work of the RR sets, since rare outcomes may be missing.
	leastSimulationShare = 0.5
	// A lower bound on fewer than 1,000 diffusions gives away over 1%, so only a coarse ε takes fewer.
	minSimulations, maxSimulations = 1000, 1 << 18
	// A root that is reached with probability p has a relative variance of about 1.25/p − 1,
	// as the items' utilities differ, and about twice that with noise.
	utilitySpread, noiseSpread = 1.25, 2
	// Roots aim at three quarters of the margin. They are used if they are cheaper than the
	// fewest diffusions even when an entry costs as much as three arcs.
	rootMarginShare, arcsPerRootEntry = 0.75, 3
	// bytesPerRoot holds a root's values for several finalists.
	bytesPerRoot = 32
)

// Scoring says how the welfare of an allocation is estimated.
type Scoring struct {
	// MinSimulations and MaxSimulations keep forward diffusions to about the cost of sampling.
	MinSimulations, MaxSimulations int
	// Roots, if positive, is the number of random roots that give a better estimate for less.
	Roots int
}

// Scoring plans the estimates for seeds that reach about that many adopters, and that
// share of the total weight. The lower bound may be wrong with probability delta, and
// the user asks for at most that many simulations where they look alike.
func (e Effort) Scoring(size Size, adopters, share, delta float64, simulations int) Scoring {
	floor := minSimulations * math.Sqrt(min(e.Scale, 1))
	arcs := adopters * (1 + max(e.source.LiveArcs()/float64(e.source.Graph.Nodes()), 1))
	s := Scoring{MaxSimulations: int(min(max(arcsPerEntry*float64(size.Entries)/arcs, floor), maxSimulations))}
	s.MinSimulations = min(int(max(leastSimulationShare*e.SampleEntries/arcs, floor)), s.MaxSimulations, simulations)

	relativeVariance := utilitySpread/share - 1
	if e.source.Catalog.Noisy() {
		relativeVariance *= noiseSpread
	}
	margin := rootMarginShare * e.Margin
	roots := 2 * math.Log(1/delta) * relativeVariance / (margin * margin)
	entries := roots * float64(size.Entries) / float64(size.Samples)
	if e.source.Live.Subcritical() && arcsPerRootEntry*entries < float64(s.MinSimulations)*arcs && roots*bytesPerRoot < e.source.Room() {
		s.Roots = int(roots)
	}
	return s
}

// NoiseDraws returns how many outcomes of the noise a bound integrates over, when each takes
// that many steps. The total is some tens of milliseconds (ManyItems).
func (e Effort) NoiseDraws(steps int) int {
	const totalSteps, least, most = 1 << 21, 1 << 13, 1 << 20
	return int(min(max(e.Scale*totalSteps/float64(steps), least), most))
}
