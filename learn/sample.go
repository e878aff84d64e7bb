package learn

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"sort"

	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/choicelog"
)

const (
	// maxSampleCells bounds the table of items by sizes that Sample draws from.
	maxSampleCells = 1 << 26
	// maxRejections bounds the rejection sampling of a choice outside H.
	maxRejections = 1 << 16
)

// Sample draws a log of so many independent choices from a fitted model.
func (m *Model) Sample(ctx context.Context, choices int, seed uint64) (*Log, error) {
	info := m.Info()
	switch {
	case ctx == nil:
		return nil, errNoContext
	case !m.orEmpty().fitted():
		return nil, errors.New("only a model that was fitted to a log knows the sizes of choices; " +
			"make one with learn.Fit")
	case choices < 1:
		return nil, fmt.Errorf("the number of choices is %d; give at least 1", choices)
	case info.LargestSize >= maxSampleCells/info.Items:
		return nil, errors.New("the model has too many items and sizes to draw from; filter its log by size")
	}
	provenance.Seed(seed)
	s := newSampler(m, info.LargestSize, rng.New(seed, rng.ChoiceSample))
	var builder choicelog.Builder
	for range choices {
		members, drawn := s.draw()
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if !drawn {
			return nil, errors.New("nearly every choice of one size is corrected, so the others cannot be drawn; " +
				"fit with fewer corrections")
		}
		for i, item := range members {
			members[i] = builder.Item(m.names[item])
		}
		builder.Add(members)
	}
	log := builder.Build()
	log.Source = choicelog.Source{
		Name:  "drawn from the model of " + info.Name,
		Notes: []string{fmt.Sprintf("the choices are drawn from a model, with seed %d", seed)},
	}
	return (*Log)(log), nil
}

type sampler struct {
	model  *Model
	random rng.Stream
	// outcomes are the corrected choices, and each size's other choices as one.
	outcomes []outcome
	// logSums[i][k] is ln h_k over the items up to i.
	logSums [][]float64
	members []int32
}

type outcome struct {
	// cumulative is the probability of this outcome or an earlier one.
	cumulative float64
	size       int
	members    []int32
}

func newSampler(m *Model, largest int, random rng.Stream) *sampler {
	s := &sampler{model: m, random: random}
	sums := logSymmetricSums(nil, largest)
	for _, term := range m.logP {
		extendSums(sums, term)
		s.logSums = append(s.logSums, slices.Clone(sums))
	}
	var total float64
	corrected := map[int]float64{}
	for _, listed := range m.listed {
		k := len(listed.members)
		total += m.sizes[k].share * listed.probability
		corrected[k] += listed.probability
		s.outcomes = append(s.outcomes, outcome{total, k, listed.members})
	}
	for _, k := range slices.Sorted(maps.Keys(m.sizes)) {
		if !math.IsInf(m.sizes[k].logGamma, -1) {
			total += m.sizes[k].share * max(0, 1-corrected[k])
			s.outcomes = append(s.outcomes, outcome{cumulative: total, size: k})
		}
	}
	return s
}

func (s *sampler) draw() (members []int32, drawn bool) {
	if len(s.outcomes) == 0 {
		return nil, false
	}
	at := s.random.Float() * s.outcomes[len(s.outcomes)-1].cumulative
	chosen := s.outcomes[sort.Search(len(s.outcomes)-1, func(o int) bool { return s.outcomes[o].cumulative > at })]
	s.members = append(s.members[:0], chosen.members...)
	if chosen.members != nil {
		return s.members, true
	}
	s.members = slices.Grow(s.members, chosen.size)[:chosen.size]
	for range maxRejections {
		// The sums over the items up to i are the distribution of a multiset's last item.
		last := len(s.logSums) - 1
		for k := chosen.size; k > 0; k-- {
			level := s.logSums[last][k] + math.Log(s.random.Float())
			last = sort.Search(last, func(i int) bool { return s.logSums[i][k] > level })
			s.members[k-1] = int32(last)
		}
		if _, corrected := s.model.find(s.members); !corrected {
			return s.members, true
		}
	}
	return nil, false
}
