package cachekey

import (
	"context"
	"crypto/sha256"
	"fmt"
	"reflect"

	"github.com/welmax/welmax/internal/cache/snapshot"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/model/itemset"
)

// Of identifies values by their content and by the code of their types and functions. It also
// returns the pointers and types in them, so that a stored result can refer to those and not copy them.
func Of(ctx context.Context, values ...any) (Key, snapshot.Met, error) {
	hash := sha256.New()
	encoder := snapshot.Encoder{To: hash}
	described := map[reflect.Type]bool{}
	encoder.Replace = func(value any) (any, error) {
		v := reflect.ValueOf(value)
		if g, is := as[*csr.Graph](v); is {
			content, err := Graph(ctx, g)
			return New(content, g.Info()), err // Results may quote the description.
		}
		if catalog, is := as[*itemset.Catalog](v); is {
			return itemsKey(ctx, catalog), nil
		}
		if v.Kind() == reflect.Func && !v.IsNil() {
			return Function(v)
		}
		code, err := describeType(v.Type(), described)
		fmt.Fprint(hash, code)
		return nil, err
	}
	if err := encoder.Encode(reflect.ValueOf(values)); err != nil {
		return "", snapshot.Met{}, err
	}
	return Key(fmt.Sprintf("%x", hash.Sum(nil))), encoder.Met, nil
}

// as also accepts the public type that is defined as T, which this package lies beneath and cannot name.
func as[T any](v reflect.Value) (value T, is bool) {
	if !v.CanConvert(reflect.TypeFor[T]()) {
		return value, false
	}
	return reflect.TypeAssert[T](v.Convert(reflect.TypeFor[T]()))
}

// Graph identifies nodes, arcs and probabilities, whatever file they came from.
// It stops waiting when ctx ends, since hashing a large graph takes seconds.
func Graph(ctx context.Context, g *csr.Graph) (Key, error) {
	if g.Nodes() == 0 {
		return New(), nil
	}
	fingerprint := make(chan string, 1)
	go func() { fingerprint <- g.Fingerprint() }()
	select {
	case content := <-fingerprint:
		return Key(content), nil
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

// itemsKey accepts any noise, even one whose fields or code cannot be seen, and adds those that can.
func itemsKey(ctx context.Context, catalog *itemset.Catalog) Key {
	key := New(catalog.Bundles())
	for _, item := range catalog.Items() {
		noise := item.Noise
		item.Noise = nil
		code, _, _ := Of(ctx, noise)
		key = key.With(item, fmt.Sprintf("%T", noise), noiseContent(noise), string(New(noise)), string(code))
	}
	return key
}

// noiseContent identifies noise by its quantiles, which for a user's own noise follow
// from both its code and its fields, and by its values if it lists them.
func noiseContent(noise itemset.Noise) []float64 {
	if noise == nil {
		return nil
	}
	const intervals = 1 << 12
	var content []float64
	for i := range intervals + 1 {
		content = append(content, noise.Quantile(float64(i)/intervals))
	}
	if finite, is := noise.(interface{ Values() []float64 }); is {
		content = append(content, finite.Values()...)
	}
	return content
}
