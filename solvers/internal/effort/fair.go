package effort

import "math"

// Fairness, by Maximin. The shares are of SampleEntries.
const (
	// The bound's RR sets take this share, and no row needs a margin below this multiple of the usual one.
	fairBoundShare, fairMargin = 0.4, 2
	// The pool's roots are spread evenly, so this many samples leave even a tiny problem an error of about 0.2%.
	fairSamplesPerNode, minFairSamples, fairPoolShare = 2048, 1 << 17, 0.5
	// The steps of one sweep over the pool, of one climb, and of all restarts together.
	fairSweepShare, fairClimbShare, fairRestartShare = 1.0 / 64, 0.2, 0.5
	// One estimate simulates this share of adoptions, in this many worlds at most.
	fairSimulationShare, maxFairSimulations = 0.25, 1 << 16
	// RoughPoolDivisor makes the pool on which maximin first looks for the shape of a plan this many times smaller.
	RoughPoolDivisor = 6
	// Trying this many arcs takes as long as the rest of an adoption.
	arcsPerAdoption = 32
)

// Fair is the work that the stages of a search with groups may do.
type Fair struct {
	// Entries is what the RR sets of all rows may visit, and Margin the most that a row needs.
	Entries, Margin float64
	// ShortOfMemory is set if the memory limit lowered Entries.
	ShortOfMemory bool
	Pool          Pool
	// RestartSteps is for all restarts of local search together.
	RestartSteps int

	effort Effort
}

// Fair returns the work for a search with groups.
func (e Effort) Fair() Fair {
	items := float64(e.source.Catalog.Len())
	// Each entry is stored twice, and about every fourth starts a set with a price for each item.
	const bytesPerEntry, bytesPerPrice = 16, 2
	storable := e.source.Room() / 2 / (bytesPerEntry + bytesPerPrice*items)
	// The time of a step in the prices grows with the items.
	wanted := fairBoundShare * e.SampleEntries / max(items/4, 1)
	samples := e.Scale * float64(max(fairSamplesPerNode*e.source.Graph.Nodes(), minFairSamples))
	entries := fairPoolShare * e.SampleEntries
	sweep := min(fairSweepShare*e.SampleEntries, e.source.Room()/bytesPerSweepStep, maxSweepSteps)
	return Fair{
		Entries: max(min(wanted, storable), 1), Margin: fairMargin * e.Margin, ShortOfMemory: storable < wanted,
		Pool: Pool{
			Size:       Size{Samples: int(min(samples, entries/4)) + 1, Entries: int(entries) + 1},
			SweepSteps: int(max(sweep, 1)), ClimbSteps: int(fairClimbShare*e.SampleEntries) + 1,
		},
		RestartSteps: int(fairRestartShare * e.SampleEntries), effort: e,
	}
}

// Simulations returns the number of diffusions for one estimate, when each has about that many adopters.
func (f Fair) Simulations(adopters float64) int {
	e := f.effort
	least := max(minSimulations*math.Sqrt(min(e.Scale, 1)), 2)
	degree := float64(e.source.Graph.Out().Start[e.source.Graph.Nodes()]) / float64(e.source.Graph.Nodes())
	affordable := fairSimulationShare * e.SampleEntries / max(adopters, 1) / (1 + degree/arcsPerAdoption)
	return int(max(min(affordable, e.Scale*maxFairSimulations), least))
}
