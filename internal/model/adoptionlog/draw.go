package adoptionlog

import (
	"context"
	"math"
	"strconv"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/csr"
)

// Process describes how a made-up log comes about.
type Process struct {
	Items, Periods int
	// MeanOutside is the mean number of users who find an item outside the
	// network. The count is exponential, as some items are far more popular.
	MeanOutside float64
	// MeanDelay, at least 1, is the mean of the geometric number of periods that an arc takes.
	MeanDelay float64
}

// Draw makes a log by independent cascades with delays, under the graph's
// probabilities. Items are named by number, and times are period numbers.
func (p Process) Draw(ctx context.Context, g *csr.Graph, seed uint64) (*Log, error) {
	var builder Builder
	out := g.Out()
	lastItem := make([]int, g.Nodes())
	reached := make([][]int32, p.Periods)
	for item := 1; item <= p.Items; item++ {
		random := rng.New(seed, rng.AdoptionLog).Sub(uint64(item))
		name := strconv.Itoa(item)
		release := random.Below(p.Periods/2 + 1)
		for range 1 + int(-p.MeanOutside*math.Log(random.Float())) {
			period := release + random.Below(p.Periods-release)
			reached[period] = append(reached[period], int32(random.Below(g.Nodes())))
		}
		for period := range reached {
			for _, user := range reached[period] {
				if lastItem[user] == item {
					continue
				}
				lastItem[user] = item
				builder.Add(g.Name(user), name, float64(period+1))
				for arc := out.Start[user]; arc < out.Start[user+1]; arc++ {
					if random.Float() >= g.OutChance(arc) {
						continue
					}
					arrival := period + 1 + int(math.Log(random.Float())/math.Log1p(-1/p.MeanDelay))
					if arrival < p.Periods {
						reached[arrival] = append(reached[arrival], out.Other[arc])
					}
				}
			}
			reached[period] = reached[period][:0]
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return builder.Build(ctx, false)
}
