package provenance

import (
	"os"
	"slices"
	"sync"
)

// Watcher gathers the facts that this process notes.
type Watcher struct {
	// streams is the folder that keeps copies of streams, or "".
	streams string
	record  Record
}

var watchers struct {
	sync.Mutex
	active []*Watcher
}

// Watch gathers facts until the watcher is stopped. If streams names a folder,
// a copy of each stream that is read goes there, since a stream cannot be read twice.
func Watch(streams string) *Watcher {
	w := &Watcher{streams: streams}
	watchers.Lock()
	defer watchers.Unlock()
	watchers.active = append(watchers.active, w)
	return w
}

// Record returns the facts so far.
func (w *Watcher) Record() (facts Record) {
	watchers.Lock()
	defer watchers.Unlock()
	facts.Add(w.record)
	return facts
}

// Stop ends the watch and returns its facts.
func (w *Watcher) Stop() Record {
	watchers.Lock()
	defer watchers.Unlock()
	watchers.active = slices.DeleteFunc(watchers.active, func(other *Watcher) bool { return other == w })
	return w.record
}

func tellWatchers(facts Record) {
	watchers.Lock()
	defer watchers.Unlock()
	for _, w := range watchers.active {
		w.record.Add(facts)
	}
}

// recording reports whether anybody takes note of facts, and where copies of streams are wanted.
func recording() (active bool, streams string) {
	watchers.Lock()
	defer watchers.Unlock()
	for _, w := range watchers.active {
		if w.streams != "" {
			return true, w.streams
		}
	}
	return len(watchers.active) > 0 || os.Getenv(Variable) != "", ""
}
