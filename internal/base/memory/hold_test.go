package memory

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"testing"
)

func runtimeLimit() int64 { return debug.SetMemoryLimit(-1) }

func TestTheLargestHeldLimitAppliesAndTheOriginalReturns(t *testing.T) {
	const original, large, small = 8 << 30, 4 << 30, 1 << 30
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(original))
	expect := func(limit int64) {
		t.Helper()
		const maxMapped = 100 << 20 // the test binary
		if got := runtimeLimit(); got > limit || got < limit-maxMapped {
			t.Fatalf("the runtime's limit is %d, want a little under %d", got, limit)
		}
	}
	releaseLarge := Limit(large).Hold()
	releaseSmall := Limit(small).Hold()
	expect(large)
	releaseLarge()
	releaseLarge()
	expect(small)
	releaseSmall()

	var jobs sync.WaitGroup
	for k := range 20 {
		jobs.Go(func() { defer (small * Limit(k+1)).Hold()() })
	}
	jobs.Wait()
	if got := runtimeLimit(); got != original {
		t.Fatalf("after all jobs the runtime's limit is %d, want %d", got, int64(original))
	}

	defer Limit(2 * original).Hold()()
	expect(original)
}

func TestHoldLowersTheHeapGoalButLeavesRoom(t *testing.T) {
	const inUse = 200 << 20
	kept := make([]byte, inUse)
	goalUnder := func(limit Limit) int64 {
		defer limit.Hold()()
		runtime.GC()
		sample := []metrics.Sample{{Name: "/gc/heap/goal:bytes"}}
		metrics.Read(sample)
		return int64(sample[0].Value.Uint64())
	}
	if goal := goalUnder(300 << 20); goal > 300<<20 {
		t.Errorf("under a limit of 300 MiB the heap may grow to %d", goal)
	}
	if goal := goalUnder(100 << 20); goal < inUse+minHeadroom {
		t.Errorf("under a limit that is out of reach the heap may grow to only %d", goal)
	}
	runtime.KeepAlive(kept)
}

func TestSlurmVariablesLimitTheDefault(t *testing.T) {
	for _, c := range []struct {
		perNode, perCPU, cpus string
		want                  int64
	}{
		{"300", "", "2", 300 << 20},
		{"", "100", "4", 400 << 20},
		{"0", "", "4", systemLimit()}, // --mem=0 asks for the whole node
		{"lots", "-5", "4", systemLimit()},
	} {
		t.Setenv("WELMAX_MEMORY", "")
		t.Setenv("SLURM_MEM_PER_NODE", c.perNode)
		t.Setenv("SLURM_MEM_PER_CPU", c.perCPU)
		t.Setenv("SLURM_CPUS_ON_NODE", c.cpus)
		if got, err := Resolve(0); err != nil || int64(got) != c.want {
			t.Errorf("%+v: got %d, %v", c, got, err)
		}
	}
}
