package memory

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"sync"
)

// Hold makes Go's garbage collector keep the process within l, mapped files
// included, until release is called. Without it the heap may grow to twice
// what is in use. Call it once the graph is loaded:
//
//	defer limit.Hold()()
//
// The collector has one limit for the process. While jobs overlap, the largest
// of theirs holds, and a lower GOMEMLIMIT always does.
func (l Limit) Hold() (release func()) {
	collector.add(l)
	return sync.OnceFunc(func() { collector.remove(l) })
}

var collector heldLimits

// heldLimits are the limits of the jobs in progress.
type heldLimits struct {
	mutex    sync.Mutex
	limits   []Limit
	original int64 // the runtime's limit before the first of them
}

func (h *heldLimits) add(l Limit) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if len(h.limits) == 0 {
		h.original = debug.SetMemoryLimit(-1)
	}
	h.limits = append(h.limits, l)
	h.apply()
}

func (h *heldLimits) remove(l Limit) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	i := slices.Index(h.limits, l)
	h.limits = slices.Delete(h.limits, i, i+1)
	h.apply()
}

func (h *heldLimits) apply() {
	limit := h.original
	if len(h.limits) > 0 {
		limit = min(limit, heapLimit(int64(slices.Max(h.limits))-mappedBytes()))
	}
	debug.SetMemoryLimit(limit)
}

// minHeadroom is the least room that is left above the live heap. With less,
// the collector would run without pause and still free nothing.
const minHeadroom = 16 << 20

// heapLimit returns wanted, unless the program already holds more than that.
func heapLimit(wanted int64) int64 {
	if liveHeap()+minHeadroom <= wanted {
		return wanted
	}
	runtime.GC() // The last count may include what has since been dropped.
	live := liveHeap()
	if live > wanted {
		// The limit is out of reach, so the job gets its room on top of the rest of the program.
		return live + max(wanted, minHeadroom)
	}
	return max(wanted, live+minHeadroom)
}

// liveHeap returns the bytes that the last collection found in use.
func liveHeap() int64 {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
