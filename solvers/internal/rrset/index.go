package rrset

import (
	"context"

	"github.com/welmax/welmax/internal/base/memory"
)

// index returns up to width nodes of highest score with their uncovered sets,
// best first, and the score that no other node beats.
func (c *Collection) index(ctx context.Context, covered Cover, width int) (celfQueue, Score, error) {
	scores, err := c.Scores(ctx, covered)
	if err != nil {
		return nil, Score{}, err
	}
	top := append(Top(scores, width+1), Score{Node: -1})
	if c.rule.unit != 0 {
		if err := c.tally(ctx, covered, false, scores); err != nil {
			return nil, Score{}, err
		}
	}
	size := func(v int32) (sets int64) {
		for _, partial := range c.partials {
			sets += partial[v]
		}
		return sets
	}
	const alwaysAffordable = 1 << 21
	room := max(int64(indexShare*float64(c.Size())), alwaysAffordable)
	var count, total int64
	for count < int64(min(width, len(top)-1)) && (count == 0 || total+size(top[count].Node) <= room) {
		total += size(top[count].Node)
		count++
	}
	if count == 0 {
		return nil, Score{}, nil
	}

	// Each part writes where its tally says, so the counts become cursors.
	leaders := make(celfQueue, count)
	samples := memory.Make[uint32](int(total))
	leading := make([]uint64, c.Nodes()/64+1)
	var at int64
	for i, score := range top[:count] {
		v := score.Node
		leaders[i] = celfEntry{score, samples[at : at+size(v)]}
		leading[v>>6] |= 1 << (v & 63)
		for _, partial := range c.partials {
			share := partial[v]
			partial[v] = at
			at += share
		}
	}
	err = c.forBatches(ctx, func(part, k int, b *batch) {
		cursors, open := c.partials[part], ^covered[k]
		// Sifting first keeps an unpredictable branch out of the loop over entries.
		var sifted [256]uint8
		for from := 0; from < len(b.Nodes); from += len(sifted) {
			nodes := b.Nodes[from:min(from+len(sifted), len(b.Nodes))]
			lanes, found := b.Lanes[from:][:len(nodes)], 0
			for e, v := range nodes {
				sifted[uint8(found)] = uint8(e)
				found += int(leading[v>>6] >> (v & 63) & (open >> (lanes[e] % Lanes)) & 1)
			}
			for _, e := range sifted[:found] {
				samples[cursors[nodes[e]]] = uint32(k)*Lanes + uint32(lanes[e])
				cursors[nodes[e]]++
			}
		}
	})
	return leaders, top[count], err
}
