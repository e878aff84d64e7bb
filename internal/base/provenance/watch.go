package provenance

import "sync"

// watchers holds a list of seeds for each WatchSeeds in progress.
var watchers struct {
	sync.Mutex
	lists map[*[]uint64]bool
}

// WatchSeeds gathers the seeds that are noted until stop is called, so that a
// result that is kept can note them again when it is used.
func WatchSeeds() (stop func() []uint64) {
	seeds := new([]uint64)
	watchers.Lock()
	defer watchers.Unlock()
	if watchers.lists == nil {
		watchers.lists = map[*[]uint64]bool{}
	}
	watchers.lists[seeds] = true
	return func() []uint64 {
		watchers.Lock()
		defer watchers.Unlock()
		delete(watchers.lists, seeds)
		return *seeds
	}
}

func tellWatchers(seeds []uint64) {
	watchers.Lock()
	defer watchers.Unlock()
	for list := range watchers.lists {
		*list = addNew(*list, seeds)
	}
}
