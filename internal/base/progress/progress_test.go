package progress

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

// record runs work on a fake clock, and returns its updates and the longest wait for one.
func record(t *testing.T, work func(context.Context)) (updates []Update, maxGap time.Duration) {
	synctest.Test(t, func(t *testing.T) {
		last := time.Now()
		ctx := With(t.Context(), func(update Update) {
			updates = append(updates, update)
			maxGap = max(maxGap, time.Since(last))
			last = time.Now()
		})
		work(ctx)
		finished := Start(ctx, "too short to report", 1) // Its lock orders all updates before the next line.
		maxGap = max(maxGap, time.Since(last))
		finished.Finish()
		time.Sleep(time.Minute)
	})
	return updates, maxGap
}

func TestAnOuterTaskReportsBetweenAndDuringItsParts(t *testing.T) {
	updates, maxGap := record(t, func(ctx context.Context) {
		defer Start(ctx, "outer", 0).Finish()
		time.Sleep(10 * time.Second)
		inner := Start(ctx, "inner", 4)
		inner.Add(1)
		time.Sleep(10 * time.Second)
		inner.Finish()
		inner.Finish()
		time.Sleep(10 * time.Second)
	})
	if maxGap > interval {
		t.Errorf("nothing was reported for %v", maxGap)
	}
	last := updates[len(updates)-1]
	ends := slices.DeleteFunc(updates, func(u Update) bool { return !u.Finished })
	want := []Update{{2, "inner", 1, 4, 10 * time.Second, true}, {1, "outer", 0, 0, 30 * time.Second, true}}
	if !slices.Equal(ends, want) || last != want[1] {
		t.Errorf("the tasks ended with %v, and the last update is %v", ends, last)
	}
	if left, _ := want[0].Remaining(); left != 30*time.Second {
		t.Errorf("a quarter took 10s, and %v is left", left)
	}
}

func TestShortTasksAreReportedOnlyInAStreak(t *testing.T) {
	repeat := func(pause time.Duration) func(context.Context) {
		return func(ctx context.Context) {
			for range 100 {
				task := Start(ctx, "short", 1)
				time.Sleep(100 * time.Millisecond)
				task.Finish()
				time.Sleep(pause)
			}
		}
	}
	if _, maxGap := record(t, repeat(0)); maxGap > 2*time.Second {
		t.Errorf("a streak went unreported for %v", maxGap)
	}
	if updates, _ := record(t, repeat(time.Minute)); len(updates) > 0 {
		t.Errorf("tasks far apart gave %v", updates)
	}
}

func TestANilListenerSilencesTasks(t *testing.T) {
	updates, _ := record(t, func(ctx context.Context) {
		task := Start(With(ctx, nil), "quiet", 1)
		task.Relabel("still quiet")
		time.Sleep(time.Minute)
		task.Finish()
	})
	if len(updates) > 0 {
		t.Errorf("got %v", updates)
	}
}
