package experiment

import (
	"context"
	"fmt"
	"reflect"
	"regexp"
	"runtime"

	"github.com/welmax/welmax/internal/cache/resultcache"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// modelKey covers the library's code and the content of a network and of a
// configuration's items and fixed seeds. Labels and file names play no part.
func modelKey(ctx context.Context, g *graph.Graph, c Configuration) (resultcache.Key, error) {
	key := resultcache.Library().With(c.Items.Bundles(), c.Fixed)
	for _, item := range c.Items.List() {
		noise := noiseKey(item.Noise)
		item.Noise = nil
		key = key.With(item, noise)
	}
	// Hashing a large graph takes seconds, which an interrupt should not wait for.
	fingerprint := make(chan string, 1)
	go func() { fingerprint <- (*csr.Graph)(g).Fingerprint() }()
	select {
	case content := <-fingerprint:
		return key.With(content), nil
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

// noiseKey knows a user's own noise by its quantiles, which follow from both its code and its fields.
func noiseKey(noise uic.Noise) resultcache.Key {
	switch noise.(type) {
	case nil, uic.Normal, uic.Uniform, uic.TruncatedNormal, uic.Discrete:
		return resultcache.NewKey(noise)
	}
	const intervals = 1 << 12
	quantiles := make([]float64, intervals+1)
	for i := range quantiles {
		quantiles[i] = noise.Quantile(float64(i) / intervals)
	}
	return resultcache.NewKey(fmt.Sprintf("%T", noise), quantiles)
}

// mayHoldState matches the names that Go gives to closures, method values and
// generic functions, and to the functions of reflect.MakeFunc.
var mayHoldState = regexp.MustCompile(`\.func\d|-fm$|\[|^reflect\.`)

// key stands for a solver's code, or is zero if nothing can.
func (s Solver) key() resultcache.Key {
	code := reflect.ValueOf(s.Solve).Pointer()
	for _, name := range solvers.Names() {
		if builtIn, _ := solvers.Named(name); reflect.ValueOf(builtIn).Pointer() == code {
			return resultcache.NewKey("built in", name)
		}
	}
	function := runtime.FuncForPC(code).Name()
	switch {
	case s.Version != "":
		return resultcache.NewKey("version", s.Name, s.Version)
	case mayHoldState.MatchString(function):
		return ""
	}
	return resultcache.Program().With(function, s.Name)
}
