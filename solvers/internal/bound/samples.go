package bound

import (
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/solvers/internal/effort"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// Design says how many RR sets a bound would like, and may afford.
type Design struct {
	// Seeds are good ones for the best item, the fixed seeds included. Spread is
	// that of good seeds for all items.
	Seeds  []int32
	Spread float64
	// Covered is how many sets those should cover, and Work how many entries may be visited.
	Covered, Work float64
	// Count, if positive, is the number of sets whatever they cost.
	Count int
	// Delta is the bound's risk.
	Delta float64
}

const (
	// pilotShare of the work goes to each pilot.
	pilotShare = 1.0 / 32
	// rootWork is what starting a set costs, in entries.
	rootWork = 3
	// minWidth is the narrowest cut. Good seeds cover a wider set several times
	// over, or it lies in a giant component; either way its price would be near 0.
	minWidth = 256
)

// Sample is the RR sets of step 3.
type Sample struct {
	*rrset.Collection
	// MeanWork is the entries visited for one set.
	MeanWork float64
	// ShortOfMemory is set if the memory limit made the sets fewer.
	ShortOfMemory bool
}

// Draw returns the RR sets. Pilots, which are thrown away, set their number and their cut.
func Draw(ctx context.Context, source rrset.Source, random rng.Stream, d Design) (Sample, error) {
	samples := rrset.NewCollection(source, rrset.Rule{}, random.Sub(0))
	room := samples.Room()
	pilotWork := pilotShare * min(d.Work, max(room/rrset.BytesPerStoredEntry, effort.MinSamples))
	wanted := max(d.Covered*source.Roots.Mass/max(d.Spread, 1e-12*source.Roots.Mass), effort.MinSamples)
	if !source.Live.Subcritical() {
		width, err := chooseWidth(ctx, samples, d, wanted, 2*pilotWork)
		if err != nil {
			return Sample{}, err
		}
		samples.MaxWidth = float32(width)
	}
	samples.StopAt(nil)
	samples.Restart(random.Sub(2))
	if err := samples.GrowWithin(ctx, wanted*pilotShare, pilotWork); err != nil {
		return Sample{}, err
	}
	sample := Sample{Collection: samples, MeanWork: float64(samples.Work()) / float64(samples.Len())}
	count := min(wanted, d.Work/(sample.MeanWork+rootWork), rrset.MaxSamples)
	// The sets must leave room for their groups, or the bound would track too few nodes.
	size := float64(samples.Size()) / float64(samples.Len())
	perSet := size*(rrset.BytesPerStoredEntry+bytesPerMember) + min(size/2, 1)*bytesPerGroup(min(source.Catalog.Len(), MaxJointItems))
	switch {
	case d.Count > 0:
		count = float64(d.Count)
	case count*perSet > room:
		count = room / perSet
		sample.ShortOfMemory = true
	}
	samples.Restart(random.Sub(3))
	return sample, samples.Grow(ctx, max(count, 1))
}

// chooseWidth returns the cut that is likely to give the least bound. A narrow cut
// gives away the wide sets that good seeds miss. A wide one leaves fewer sets
// within the work, and so a larger margin.
func chooseWidth(ctx context.Context, pilot *rrset.Collection, d Design, wanted, work float64) (float64, error) {
	pilot.StopAt(d.Seeds)
	if err := pilot.GrowWithin(ctx, wanted*pilotShare, work); err != nil {
		return 0, err
	}
	// The sets that are stored are those that the seeds miss.
	inDegrees := pilot.Live.InDegrees()
	var missed []float64
	for _, batch := range pilot.Batches() {
		var widths [rrset.Lanes]float64
		for e, v := range batch.Nodes {
			widths[batch.Lanes[e]] += float64(inDegrees[v])
		}
		for _, width := range widths {
			if width > minWidth {
				missed = append(missed, width)
			}
		}
	}
	slices.Sort(missed)
	best, least := 0.0, math.Inf(1)
	for width := float64(minWidth); ; width *= 2 {
		narrower, _ := slices.BinarySearch(missed, width)
		givenAway := float64(len(missed)-narrower) / float64(max(pilot.Stopped(), 1))
		margin := math.Sqrt(2 * math.Log(1/d.Delta) / min(d.Covered, d.Work/width))
		if givenAway+margin < least {
			best, least = width, givenAway+margin
		}
		if narrower == len(missed) {
			return best, nil
		}
	}
}
