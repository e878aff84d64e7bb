package diffusion

import (
	"cmp"
	"math"
)

// The stopping rule measures work in the choices that nodes make, not in time, so
// that it stops at the same diffusion on any machine. uic.Settings states these numbers.
const (
	// MinSimulations is the least from which a standard error is believed.
	MinSimulations = 32
	// Cheap diffusions go on to safeSimulations, which will have met any event of
	// probability 1%, unless they reach minWork first.
	safeSimulations = 1000
	minWork         = 1e6
	// maxSimulations reaches 0.1% where welfare varies by as much as its mean.
	maxSimulations = 1_000_000
	// maxWork is some seconds. It never stops a simulation short of DefaultSimulations,
	// nor one that seems able to reach its target within finishingWork.
	maxWork, finishingWork = 1e8, 4e8
	// Each round goes half of the way to what seems needed, so that a poor early estimate of
	// the variance wastes little, but makes the sample larger by a factor between these.
	minGrowth, maxGrowth = 1.03, 2
)

// Plan says how many diffusions to run, and what to record besides welfare and adopters.
type Plan struct {
	// Simulations is their number, or with RelativeError their maximum. Zero means the default.
	Simulations int
	// RelativeError, if above zero, is the standard error at which to stop, as a share of the welfare.
	RelativeError float64
	// ByNode, if not nil, receives every adoption.
	ByNode *NodeCounts
}

// firstCount returns the number of diffusions in the first round.
func (p Plan) firstCount() int {
	count := cmp.Or(p.Simulations, DefaultSimulations)
	if p.RelativeError == 0 {
		return count
	}
	return min(count, MinSimulations)
}

// nextCount returns how many diffusions there should be after the next round, given
// those done, their total work, and how many seem to be needed. It is no more than
// those done once the plan is fulfilled.
func (p Plan) nextCount(done int, work, needed float64) int {
	if p.RelativeError == 0 {
		return done
	}
	count := float64(done)
	workEach := max(work/count, 1)
	maximum := float64(p.Simulations)
	if p.Simulations == 0 {
		allowed := maxWork
		if needed*workEach <= finishingWork {
			allowed = finishingWork
		}
		maximum = min(max(allowed/workEach, DefaultSimulations), maxSimulations)
	}
	least := min(safeSimulations, minWork/workEach)
	if max(least, needed) <= count {
		return done
	}
	wanted := least
	if needed > count {
		wanted = max(least, (count+needed)/2, minGrowth*count)
	}
	return int(min(math.Ceil(wanted), maxGrowth*count, maximum))
}

// maxIntegrationPoints keeps the measuring of the strata to about a second.
const maxIntegrationPoints = 1 << 18

// integration returns the size of each replicate with which the strata are first measured, and the relative
// error wanted of them. That is small beside the error of the diffusions, at a small part of their cost.
func (p Plan) integration() (points int, relativeError float64) {
	const least, pointsTimesError, errorShare = 512, 10, 0.3
	wanted := float64(cmp.Or(p.Simulations, DefaultSimulations))
	relativeError = 1 / math.Sqrt(wanted)
	if p.RelativeError > 0 {
		wanted = pointsTimesError / p.RelativeError
		relativeError = p.RelativeError
	}
	return int(min(max(wanted, least), maxIntegrationPoints)), errorShare * relativeError
}
