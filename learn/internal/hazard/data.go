package hazard

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/model/csr"
)

// pair is an arc whose ends both adopt an item.
type pair struct {
	arc uint32
	// head is the position of the head's adoption in the cascade.
	head int32
	// lag is how many periods the head took, or 0 if it was never exposed.
	lag uint16
	// horizon is how many periods the log lasts after the tail's adoption.
	horizon uint16
}

// item is a cascade with its pairs.
type item struct {
	Cascade
	// pairs starts with those in which the head followed the tail, which are also in followed.
	pairs, followed []pair
}

// Data is a log prepared for fitting and scoring. Fits may share it.
type Data struct {
	Graph         *csr.Graph
	Periods, Span int
	items         []item
	// maxAdopters is the length of the longest cascade.
	maxAdopters int
	// explained counts the adoptions after their item's first period, and explainedItems the items that have any.
	explained, explainedItems int
}

// Prepare finds the pairs of a log, in time linear in its exposures.
func Prepare(ctx context.Context, cascades Cascades) (*Data, error) {
	d := &Data{Graph: cascades.Graph, Periods: cascades.Periods, Span: cascades.Span}
	d.items = make([]item, 0, len(cascades.Items))
	finder := newPairFinder(cascades.Graph)
	var followed, unexposed []pair
	for _, cascade := range cascades.Items {
		followed = followed[:0]
		unexposed = unexposed[:0]
		finder.each(cascade, func(arc uint32, tail, head int) {
			p := pair{arc: arc, head: int32(head), horizon: d.horizon(cascade.Periods[tail])}
			if cascade.Periods[head] > cascade.Periods[tail] {
				p.lag = cascade.Periods[head] - cascade.Periods[tail]
				followed = append(followed, p)
			} else {
				unexposed = append(unexposed, p)
			}
		})
		pairs := slices.Concat(followed, unexposed)
		d.add(item{Cascade: cascade, pairs: pairs, followed: pairs[:len(followed)]})
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return d, nil
}

func (d *Data) add(it item) {
	d.items = append(d.items, it)
	d.maxAdopters = max(d.maxAdopters, len(it.Users))
	if later := len(it.Users) - it.initialAdopters(); later > 0 {
		d.explained += later
		d.explainedItems++
	}
}

// Select returns the items that pass keep, which is asked in order. They share their memory.
func (d *Data) Select(keep func(item int) bool) *Data {
	part := &Data{Graph: d.Graph, Periods: d.Periods, Span: d.Span}
	for i, it := range d.items {
		if keep(i) {
			part.add(it)
		}
	}
	return part
}

// ExplainedItems returns the number of items that are adopted after their first period.
func (d *Data) ExplainedItems() int { return d.explainedItems }

func (d *Data) spans() int { return (d.Periods + d.Span - 1) / d.Span }

func (d *Data) horizon(period uint16) uint16 { return uint16(d.Periods-1) - period }

// DataBytes returns about the memory of the Data of so large a log, with a shuffled copy of its users.
func DataBytes(counts Counts, items int) float64 {
	const perPair, perAdoption, perItem = 12, 4, 96 + 48
	pairs := counts.Followed + counts.Tied + counts.Preceded
	return float64(perPair*pairs) + float64(perAdoption*counts.Adoptions+perItem*items)
}

// FitBytes returns about the memory of one fit, with or without a rate for each arc.
func FitBytes(nodes int, arcs int64, byArc bool) float64 {
	const perNode, perArc = 9 * 8, 4 * 8
	if !byArc {
		arcs = 0
	}
	return perNode*float64(nodes) + perArc*float64(arcs)
}

// atRiskByLag returns, for each lag, the total rate of the exposures that are
// still open so many periods after they began.
func (d *Data) atRiskByLag(m *Model) []float64 {
	outRates := m.outRates(d.Graph)
	// It first holds the exposures that end at each lag.
	atRisk := make([]float64, d.Periods)
	for _, it := range d.items {
		for at, user := range it.Users {
			atRisk[d.horizon(it.Periods[at])] += outRates[user]
		}
		for _, p := range it.pairs {
			rate := m.Rate(p.arc)
			atRisk[p.horizon] -= rate
			atRisk[p.lag] += rate
		}
	}
	for lag := d.Periods - 2; lag >= 0; lag-- {
		atRisk[lag] += atRisk[lag+1]
	}
	return atRisk
}

// arcExposures sets, for each arc, the sum over its exposures of the share of
// delays that the exposure lasted.
func (d *Data) arcExposures(t *tables, exposures []float64) {
	bySender := make([]float64, d.Graph.Nodes())
	for _, it := range d.items {
		for at, user := range it.Users {
			bySender[user] += t.delayCDF[d.horizon(it.Periods[at])]
		}
	}
	out := d.Graph.Out()
	for user, total := range bySender {
		for arc := out.Start[user]; arc < out.Start[user+1]; arc++ {
			exposures[arc] = total
		}
	}
	for _, it := range d.items {
		for _, p := range it.pairs {
			// Rounding must not leave an exposure below zero.
			exposures[p.arc] = max(0, exposures[p.arc]-t.unspent(p))
		}
	}
}
