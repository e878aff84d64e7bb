// Package progress carries reports on long work from the code that does it to
// whatever displays them, on the context.
package progress

import (
	"context"
	"sync"
	"time"
)

// interval is the least time between two reports on one task. Tasks that end
// sooner are never reported.
const interval = 250 * time.Millisecond

// Update is the state of one task.
type Update struct {
	Label       string
	Done, Total int64
	Elapsed     time.Duration
	// Finished marks the last update of a task, complete or not.
	Finished bool
}

// Remaining extrapolates the time left. It reports false until there is
// something to extrapolate from.
func (u Update) Remaining() (time.Duration, bool) {
	if u.Done <= 0 || u.Total < u.Done {
		return 0, false
	}
	return time.Duration(float64(u.Elapsed) * float64(u.Total-u.Done) / float64(u.Done)), true
}

type listenerKey struct{}

// With returns a context whose tasks report to listen. A nil listen silences
// them, which lets an outer task speak for its parts.
func With(ctx context.Context, listen func(Update)) context.Context {
	return context.WithValue(ctx, listenerKey{}, listen)
}

// Task counts the steps of one piece of work. It is safe for concurrent use.
type Task struct {
	listen   func(Update)
	started  time.Time
	mu       sync.Mutex
	state    Update
	reported time.Duration
}

// Start begins a task of total steps.
func Start(ctx context.Context, label string, total int64) *Task {
	listen, _ := ctx.Value(listenerKey{}).(func(Update))
	return &Task{listen: listen, started: time.Now(), state: Update{Label: label, Total: total}}
}

// Add records that steps more are done.
func (t *Task) Add(steps int64) {
	if t.listen == nil {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.state.Done += steps
	t.state.Elapsed = time.Since(t.started)
	if t.state.Elapsed-t.reported >= interval {
		t.reported = t.state.Elapsed
		t.listen(t.state)
	}
}

// Finish ends the task.
func (t *Task) Finish() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.reported > 0 && !t.state.Finished {
		t.state.Finished = true
		t.state.Elapsed = time.Since(t.started)
		t.listen(t.state)
	}
}
