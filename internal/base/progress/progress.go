// Package progress carries reports on long work from the code that does it to
// whatever displays them, on the context.
//
// An open task reports by itself, whether or not it advances, and tasks may
// overlap. So one task around a whole job keeps the display alive between its parts:
//
//	defer progress.Start(ctx, "search", 0).Finish()
package progress

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// interval is the time between two reports on one task. A task that ends
	// sooner is not reported, unless it is one of a streak.
	interval = 250 * time.Millisecond
	// maxSilence is how long a streak of such short tasks may go unreported,
	// and also the pause that ends a streak.
	maxSilence = time.Second
)

// Update is the state of one task.
type Update struct {
	// ID rises with each task that starts, so an outer task's is below those of its parts.
	ID    uint64
	Label string
	// Total is 0 if the length is unknown.
	Done, Total int64
	Elapsed     time.Duration
	// Finished marks the last update of a task, complete or not.
	Finished bool
}

// Remaining extrapolates the time left. It reports false until there is
// something to extrapolate from, and once all steps are done.
func (u Update) Remaining() (time.Duration, bool) {
	if u.Done <= 0 || u.Total <= u.Done {
		return 0, false
	}
	return time.Duration(float64(u.Elapsed) * float64(u.Total-u.Done) / float64(u.Done)), true
}

type channelKey struct{}

// With returns a context whose tasks report to listen, one update at a time.
// A nil listen silences them, which lets an outer task speak for its parts.
func With(ctx context.Context, listen func(Update)) context.Context {
	var c *channel
	if listen != nil {
		c = &channel{listen: listen}
	}
	return context.WithValue(ctx, channelKey{}, c)
}

// channel is what the tasks of one listener share.
type channel struct {
	listen func(Update)
	// mutex guards the rest, and the tasks' own state.
	mutex                                   sync.Mutex
	lastID                                  uint64
	open                                    int
	streakStarted, lastFinished, lastReport time.Time
}

// Task counts the steps of one piece of work. It is safe for concurrent use.
type Task struct {
	channel   *channel
	started   time.Time
	done      atomic.Int64
	state     Update
	reported  bool
	heartbeat *time.Timer
}

// Start begins a task of total steps, or of unknown length if total is 0. It must be finished.
func Start(ctx context.Context, label string, total int64) *Task {
	c, _ := ctx.Value(channelKey{}).(*channel)
	if c == nil {
		return &Task{}
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	now := time.Now()
	if c.open == 0 && now.Sub(c.lastFinished) > maxSilence {
		c.streakStarted = now
	}
	c.open++
	c.lastID++
	t := &Task{channel: c, started: now, state: Update{ID: c.lastID, Label: label, Total: total}}
	t.heartbeat = time.AfterFunc(interval, t.beat)
	if streak := now.Sub(c.streakStarted); streak >= maxSilence && now.Sub(c.lastReport) >= maxSilence {
		t.report(Update{ID: t.state.ID, Label: label, Elapsed: streak})
	}
	return t
}

// Add records that steps more are done.
func (t *Task) Add(steps int64) { t.done.Add(steps) }

// Relabel changes what the task is called from its next report on.
func (t *Task) Relabel(label string) {
	if t.channel == nil {
		return
	}
	t.channel.mutex.Lock()
	defer t.channel.mutex.Unlock()
	t.state.Label = label
}

// Finish ends the task. No update follows once it has returned.
func (t *Task) Finish() {
	if t.channel == nil {
		return
	}
	t.channel.mutex.Lock()
	defer t.channel.mutex.Unlock()
	if t.state.Finished {
		return
	}
	t.state.Finished = true
	t.heartbeat.Stop()
	t.channel.open--
	t.channel.lastFinished = time.Now()
	if t.reported {
		t.report(t.current())
	}
}

func (t *Task) beat() {
	t.channel.mutex.Lock()
	defer t.channel.mutex.Unlock()
	if !t.state.Finished {
		t.report(t.current())
		t.heartbeat.Reset(interval)
	}
}

func (t *Task) current() Update {
	update := t.state
	update.Done = t.done.Load()
	update.Elapsed = time.Since(t.started)
	return update
}

func (t *Task) report(update Update) {
	t.reported = true
	t.channel.lastReport = time.Now()
	t.channel.listen(update)
}
