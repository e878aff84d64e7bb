package csr

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
)

// dropCounts counts what deduplication met, in arcs.
type dropCounts struct {
	selfLoops int64
	// conflicts are repeats with another probability than the first.
	conflicts int64
	// twoWay are the arcs of undirected edges that were given in both directions, and oneWay the rest.
	twoWay, oneWay int64
	// unequal are the twoWay arcs whose directions differ in value.
	unequal int64
}

func (c *dropCounts) add(other dropCounts) {
	c.selfLoops += other.selfLoops
	c.conflicts += other.conflicts
	c.twoWay += other.twoWay
	c.oneWay += other.oneWay
	c.unequal += other.unequal
}

// dedupe sorts each in-row, drops self-loops, merges repeated arcs, and gives
// the rest their probabilities.
func (g *Graph) dedupe(ctx context.Context, workers int) error {
	rows := &g.in
	kept := make([]int32, g.Nodes())
	var mutex sync.Mutex
	var total dropCounts
	err := forRows(ctx, workers, g.Nodes(), func(from, to int32) {
		var sorter rowSorter
		var counts dropCounts
		for v := from; v < to; v++ {
			if rows.Chance == nil {
				kept[v] = int32(dedupePlain(v, rows.Of(v), &counts))
				continue
			}
			values := rows.Chance[rows.Start[v]:rows.Start[v+1]]
			sorter.sort(rows.Of(v), values, func(a, b valuedArc) int { return cmp.Compare(a.other, b.other) })
			kept[v] = int32(g.dedupeValued(v, rows.Of(v), values, &counts))
		}
		mutex.Lock()
		defer mutex.Unlock()
		total.add(counts)
	})
	if err != nil {
		return err
	}
	listed := int64(len(rows.Other))
	g.reportDropped(listed-rows.keep(kept), total)
	return nil
}

// dedupePlain moves the distinct tails of one head to the front, and counts them.
func dedupePlain(head int32, tails []int32, counts *dropCounts) (kept int) {
	if !slices.IsSorted(tails) {
		slices.Sort(tails)
	}
	for _, tail := range tails {
		if tail == head {
			counts.selfLoops++
		} else if kept == 0 || tail != tails[kept-1] {
			tails[kept] = tail
			kept++
		}
	}
	return kept
}

// dedupeValued is dedupePlain for a sorted row, whose values become probabilities.
func (g *Graph) dedupeValued(head int32, tails []int32, values []float64, counts *dropCounts) (kept int) {
	for start := 0; start < len(tails); {
		end := start + 1
		for end < len(tails) && tails[end] == tails[start] {
			end++
		}
		if tails[start] == head {
			counts.selfLoops += int64(end - start)
		} else {
			values[kept] = g.merge(values[start:end], counts)
			tails[kept] = tails[start]
			kept++
		}
		start = end
	}
	g.rule.apply(head, tails[:kept], values[:kept])
	return kept
}

// merge returns one value for the listings of an arc. Weights add up. Of
// probabilities the first counts, and one given for this direction outranks one
// mirrored from the other.
func (g *Graph) merge(listings []float64, counts *dropCounts) float64 {
	var given, mirrored listedValue
	for _, value := range listings {
		if g.info.Undirected && math.Signbit(value) {
			mirrored.add(-value)
		} else {
			given.add(value)
		}
	}
	sums := g.rule.Kind == Weighted
	if given.count == 0 || mirrored.count == 0 {
		counts.oneWay++
	} else {
		counts.twoWay++
		if sums && given.sum != mirrored.sum || !sums && given.first != mirrored.first {
			counts.unequal++
		}
	}
	if sums {
		return min(given.sum+mirrored.sum, math.MaxFloat64)
	}
	counts.conflicts += given.conflicts
	if given.count == 0 {
		return mirrored.first
	}
	return given.first
}

// listedValue gathers the values that one direction of an arc was given.
type listedValue struct {
	first, sum       float64
	count, conflicts int64
}

func (l *listedValue) add(value float64) {
	if l.count == 0 {
		l.first = value
	} else if value != l.first {
		l.conflicts++
	}
	l.sum += value
	l.count++
}

func (g *Graph) reportDropped(dropped int64, counts dropCounts) {
	directions := int64(1)
	if g.info.Undirected {
		directions = 2
	}
	info := &g.info
	info.SelfLoops = counts.selfLoops / directions
	info.Repeats = (dropped - counts.selfLoops) / directions
	if counts.conflicts > 0 {
		info.Warnings = append(info.Warnings, fmt.Sprintf("repeated arcs with another value than the first were "+
			"dropped (%d); "+
			`if the values are weights, probability "weighted" adds them up`, counts.conflicts))
	}
	if g.rule.Kind != Weighted {
		if counts.unequal > 0 {
			info.Notes = append(info.Notes, fmt.Sprintf(
				"edges that were given in both directions keep a probability for each (%d)", counts.unequal/2))
		}
		return
	}
	if info.Repeats > 0 {
		info.Notes = append(info.Notes, fmt.Sprintf("the weights of repeated arcs were added up (%d)", info.Repeats))
	}
	// If every edge is listed twice alike, adding up changes no share.
	if counts.twoWay > 0 && counts.oneWay+counts.unequal > 0 {
		info.Warnings = append(info.Warnings, fmt.Sprintf("undirected edges that were given in both directions got "+
			"the sum "+
			"of both weights (%d); read the graph as directed to keep a weight for each", counts.twoWay/2))
	}
}
