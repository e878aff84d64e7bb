package itemset

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
)

// Strata divide the outcomes of the noise into classes of known probability.
//
// Who adopts what depends on the noise only through the ranking of the options,
// and for a given ranking welfare is linear in their utilities. So each common
// ranking is a stratum, and a diffusion in it may use the options' mean utilities
// under that ranking in place of the drawn ones (conditional Monte Carlo). The
// noise then adds no variance at all within the stratum. Worlds of rarer rankings
// keep their own utilities, and are divided by the utility of their best option.
//
// The probabilities and means are exact for noise with few values. Otherwise they come from
// randomised quasi-Monte Carlo integration, whose error [Strata.IntegrationError] gives.
type Strata struct {
	List []Stratum
	// Enumerated says that the probabilities and means are exact.
	Enumerated bool

	// byRanking finds the stratum of a common ranking. Those strata come first in List.
	byRanking map[uint64]int
	// cuts are the best utilities at which each of the remaining strata ends, but for the last.
	cuts []float64
}

// Stratum is one class of outcomes of the noise.
type Stratum struct {
	Probability float64
	// Best is the mean utility of the best option.
	Best float64
	// Mean has the stratum's one ranking with the mean utilities. It is nil if the stratum mixes rankings.
	Mean World

	// totals has a row for each replicate of the integration: the number of its points
	// in the stratum, and then the total utility of each option of Mean, or of the best option.
	totals [][]float64
}

// Integration says how strata are measured.
type Integration struct {
	// Points is the number of points in each replicate.
	Points  int
	Random  rng.Stream
	Workers int
	// SharedRanking says that all nodes rank the options alike. Without it no
	// world is replaced by a mean, and all strata go by the best utility.
	SharedRanking bool
}

const (
	// replicates is the number of independently shifted copies of the points. Their spread gives the error.
	replicates = 16
	// pilotPoints is the most points from which the strata are chosen. A ranking
	// that has minPilotPoints of them is common, and at most maxRankings are.
	pilotPoints, minPilotPoints, maxRankings = 2048, 4, 64
	// maxMixedStrata is the number of strata by best utility if no ranking is common.
	maxMixedStrata = 32
)

// OneStratum returns the strata of plain Monte Carlo, in which all worlds are one class.
func OneStratum(c *Catalog) *Strata {
	all := Stratum{Probability: 1, Best: 1}
	if !c.Noisy() {
		all.Mean = c.Draw(nil, 0)
	}
	return &Strata{List: []Stratum{all}, Enumerated: true}
}

// Stratify chooses strata for the catalog's noise, and measures them.
func (c *Catalog) Stratify(ctx context.Context, how Integration) (*Strata, error) {
	s := c.chooseStrata(how)
	s.Enumerated = c.CountWorlds() <= float64(replicates*how.Points)
	rows := replicates
	if s.Enumerated {
		rows = 1
	}
	for h := range s.List {
		s.List[h].totals = make([][]float64, rows)
	}
	strides := kroneckerStrides(c.Len())
	err := parallel.For(ctx, how.Workers, rows, func(_, row int) error {
		worlds := c.shiftedWorlds(how.Points, strides, how.Random.Sub(uint64(row)))
		if s.Enumerated {
			worlds = c.Worlds(replicates * how.Points)
		}
		for h, stratum := range s.List {
			s.List[h].totals[row] = make([]float64, 1+max(1, len(stratum.Mean)-1))
		}
		for world := range worlds {
			totals := s.List[s.indexOf(world)].totals[row]
			totals[0]++
			for rank := range totals[1:] {
				totals[1+rank] += world[rank].Utility
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	s.setMeans()
	return s, nil
}

// chooseStrata finds the common rankings and the cuts in a small sample of the noise.
func (c *Catalog) chooseStrata(how Integration) *Strata {
	type ranking struct {
		world World
		bests []float64
	}
	var rankings []*ranking
	byKey := map[uint64]*ranking{}
	points := 0
	for world := range c.Worlds(pilotPoints) {
		key := world.rankingKey()
		if byKey[key] == nil {
			byKey[key] = &ranking{world: slices.Clone(world)}
			rankings = append(rankings, byKey[key])
		}
		byKey[key].bests = append(byKey[key].bests, world[0].Utility)
		points++
	}
	slices.SortStableFunc(rankings, func(a, b *ranking) int { return cmp.Compare(len(b.bests), len(a.bests)) })

	s := &Strata{byRanking: map[uint64]int{}}
	var others []float64
	for _, r := range rankings {
		if how.SharedRanking && len(s.List) < maxRankings && len(r.bests)*pilotPoints >= minPilotPoints*points {
			s.byRanking[r.world.rankingKey()] = len(s.List)
			s.List = append(s.List, Stratum{Mean: r.world})
		} else {
			others = append(others, r.bests...)
		}
	}
	slices.Sort(others)
	mixed := maxMixedStrata * len(others) / points
	for cut := 1; cut < mixed; cut++ {
		s.cuts = append(s.cuts, others[cut*len(others)/mixed])
	}
	s.cuts = slices.Compact(s.cuts)
	s.List = append(s.List, make([]Stratum, len(s.cuts)+1)...)
	return s
}

// setMeans turns the totals of the integration into probabilities and mean utilities.
func (s *Strata) setMeans() {
	points := 0.0
	for _, stratum := range s.List {
		points += stratum.total(0)
	}
	for h := range s.List {
		stratum := &s.List[h]
		count := stratum.total(0)
		if count == 0 {
			stratum.Mean = nil
			continue
		}
		stratum.Probability = count / points
		stratum.Best = stratum.total(1) / count
		for rank := range len(stratum.Mean) - 1 {
			stratum.Mean[rank].Utility = stratum.total(1+rank) / count
		}
	}
}

// total adds up one column of the totals over the replicates.
func (s *Stratum) total(column int) (total float64) {
	for _, row := range s.totals {
		total += row[column]
	}
	return total
}

// rankingKey is a hash of the order of the options.
func (w World) rankingKey() uint64 {
	var key rng.Stream
	for _, option := range w {
		key = key.Sub(uint64(option.Set))
	}
	return uint64(key)
}

func (s *Strata) indexOf(world World) int {
	if len(s.byRanking) > 0 {
		if h, common := s.byRanking[world.rankingKey()]; common {
			return h
		}
	}
	position, _ := slices.BinarySearch(s.cuts, world[0].Utility)
	return len(s.byRanking) + position
}

// Condition returns the stratum of a drawn world, and the world in which to run
// diffusions in its place. The caller must not change that one.
func (s *Strata) Condition(drawn World) (stratum int, world World) {
	stratum = s.indexOf(drawn)
	if mean := s.List[stratum].Mean; mean != nil {
		return stratum, mean
	}
	return stratum, drawn
}

// IntegrationError returns the standard error that the integration leaves in the
// expectation of a quantity with the given means by stratum. A count of nodes
// depends on the probabilities alone. Welfare also depends on the mean utilities;
// its error is taken as if it all came from one place in the ranking, the worst such.
func (s *Strata) IntegrationError(means []float64, isWelfare bool) (stdErr float64) {
	if s.Enumerated {
		return 0
	}
	columns := 1
	for _, stratum := range s.List {
		if isWelfare {
			columns = max(columns, len(stratum.Mean))
		}
	}
	for column := min(1, columns-1); column < columns; column++ {
		var estimates [replicates]float64
		for h, stratum := range s.List {
			own := min(column, max(0, len(stratum.Mean)-1))
			total := stratum.total(own)
			for row := 0; row < replicates && total > 0; row++ {
				estimates[row] += stratum.Probability * means[h] * (replicates * stratum.totals[row][own] / total)
			}
		}
		var spread stats.Sum
		for _, estimate := range estimates {
			spread.Add(estimate)
		}
		stdErr = math.Max(stdErr, spread.StdErr())
	}
	return stdErr
}

// RelativeError returns the integration's error in the expected utility of the best option, as a share of it.
func (s *Strata) RelativeError() float64 {
	bests := make([]float64, len(s.List))
	expected := 0.0
	for h, stratum := range s.List {
		bests[h] = stratum.Best
		expected += stratum.Probability * stratum.Best
	}
	if expected == 0 {
		return 0
	}
	return s.IntegrationError(bests, true) / expected
}
