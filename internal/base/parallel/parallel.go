// Package parallel spreads numbered jobs over workers.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers resolves a worker setting: zero or less means every core.
func Workers(setting int) int {
	// Each worker holds scratch space per node, so absurd settings are costly.
	const most = 256
	if setting <= 0 {
		setting = runtime.GOMAXPROCS(0)
	}
	return min(setting, most)
}

// For calls do for every job in [0, jobs), with a worker number in
// [0, workers) that no concurrent call shares. It stops at the first error or
// when ctx ends. Which worker gets which job varies from run to run, so
// results must depend on the job alone.
func For(ctx context.Context, workers, jobs int, do func(worker, job int) error) error {
	var (
		next    atomic.Int64
		failure atomic.Pointer[error]
		group   sync.WaitGroup
	)
	work := func(worker int) {
		for failure.Load() == nil {
			job := int(next.Add(1) - 1)
			if job >= jobs {
				return
			}
			err := ctx.Err()
			if err == nil {
				err = do(worker, job)
			}
			if err != nil {
				first := err
				failure.CompareAndSwap(nil, &first)
			}
		}
	}
	for worker := 1; worker < min(workers, jobs); worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
	if err := failure.Load(); err != nil {
		return *err
	}
	return ctx.Err()
}

// Span returns the bounds of one of parts nearly equal pieces of [0, total).
func Span(total, parts, part int) (from, to int) {
	return total * part / parts, total * (part + 1) / parts
}

// Local holds one lazily made value per worker.
type Local[T any] struct {
	values []*T
	create func() *T
}

// NewLocal returns a Local whose values come from create.
func NewLocal[T any](workers int, create func() *T) *Local[T] {
	return &Local[T]{values: make([]*T, workers), create: create}
}

// Get returns the worker's value.
func (l *Local[T]) Get(worker int) *T {
	if l.values[worker] == nil {
		l.values[worker] = l.create()
	}
	return l.values[worker]
}

// Made returns the values made so far. No worker may be running.
func (l *Local[T]) Made() []*T {
	var made []*T
	for _, value := range l.values {
		if value != nil {
			made = append(made, value)
		}
	}
	return made
}

// Pad ends a struct that one worker writes often, so that its neighbour in
// memory does not share a cache line with it.
type Pad [128]byte
