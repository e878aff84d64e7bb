package kernelpkg

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"reflect"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/cache/codekey"
	"github.com/welmax/welmax/internal/cache/resultcache"
	"github.com/welmax/welmax/internal/cache/snapshot"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// keptCall is one call of a function that [Keep] serves.
type keptCall struct {
	key       resultcache.Key
	signature reflect.Type
	// arguments lets results refer to what the arguments hold, such as a graph, and not copy it.
	arguments snapshot.Met
}

// identifyCall finds the key of a call, from its code and the content of its arguments.
func identifyCall(ctx context.Context, function reflect.Value, arguments []reflect.Value) (keptCall, error) {
	code, err := codekey.Function(function)
	if err != nil {
		return keptCall{}, err
	}
	defer progress.Start(ctx, "looking for a kept result", 0).Finish()
	hash := sha256.New()
	encoder := snapshot.Encoder{To: hash}
	encoder.Replace = func(value any) (any, error) { return identity(ctx, &encoder, value) }
	encoder.Allow(false, 0, int64(0), 0.0, "", []string{}, uic.Estimate{},
		uic.Normal{}, uic.Uniform{}, uic.TruncatedNormal{}, uic.Discrete{})
	for _, argument := range arguments {
		if argument.Type() == contextType {
			continue
		}
		if argument.Kind() == reflect.Func {
			argument = reflect.ValueOf([]any{argument.Interface()}) // Replace is asked about what interfaces hold.
		}
		if err := encoder.Encode(argument); err != nil {
			return keptCall{}, fmt.Errorf("in its arguments, %w", err)
		}
	}
	// Work that is short of memory may fail or settle for less.
	limit, err := memory.Resolve(0)
	return keptCall{code.With(hash.Sum(nil), limit), function.Type(), encoder.Met}, err
}

// identity returns what stands for an argument's part in the key, or nil if its fields do.
func identity(ctx context.Context, encoder *snapshot.Encoder, value any) (any, error) {
	switch value := value.(type) {
	case *graph.Graph:
		return graphIdentity(ctx, (*csr.Graph)(value))
	case *csr.Graph:
		return graphIdentity(ctx, value)
	case *uic.Items, *itemset.Catalog:
		return packItems(value)
	case uic.Normal, uic.Uniform, uic.TruncatedNormal, uic.Discrete:
		return nil, nil
	case uic.Noise:
		return quantiles(value), nil
	}
	v := reflect.ValueOf(value)
	if v.Kind() == reflect.Func && !v.IsNil() {
		return codekey.Function(v)
	}
	methods, err := codekey.Type(v.Type())
	if err != nil {
		return nil, err
	}
	return nil, encoder.Encode(reflect.ValueOf(methods))
}

// graphIdentity stops waiting when ctx ends, since hashing a large graph takes seconds.
func graphIdentity(ctx context.Context, g *csr.Graph) (any, error) {
	if g.Nodes() == 0 {
		return "", nil
	}
	fingerprint := make(chan string, 1)
	go func() { fingerprint <- g.Fingerprint() }()
	select {
	case content := <-fingerprint:
		return fmt.Sprintf("%s %+v", content, g.Info()), nil // Results may quote the description.
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// quantiles know a user's own noise as sweeps do: they follow from both its code and its fields.
func quantiles(noise uic.Noise) []float64 {
	const intervals = 1 << 12
	values := make([]float64, intervals+1)
	for i := range values {
		values[i] = noise.Quantile(float64(i) / intervals)
	}
	return values
}

// packedItems is what a catalog is made from. The catalog itself holds functions.
type packedItems struct {
	items   []itemset.Item
	bundles []itemset.Bundle
}

func asCatalog(pointer any) *itemset.Catalog {
	if items, ok := pointer.(*uic.Items); ok {
		return (*itemset.Catalog)(items)
	}
	catalog, _ := pointer.(*itemset.Catalog)
	return catalog
}

func packItems(value any) (any, error) {
	if catalog := asCatalog(value); catalog != nil {
		return packedItems{catalog.Items(), catalog.Bundles()}, nil
	}
	return nil, nil
}

func unpackItems(decoder *snapshot.Decoder, pointer any) (bool, error) {
	target := asCatalog(pointer)
	if target == nil {
		return false, nil
	}
	var packed packedItems
	if err := decoder.Decode(reflect.ValueOf(&packed).Elem()); err != nil {
		return false, err
	}
	catalog, err := itemset.New(packed.items, packed.bundles)
	if err != nil {
		return false, err
	}
	*target = *catalog
	return true, nil
}

// packResult returns what is stored for a part of a result, or nil if its fields are.
func packResult(value any) (any, error) {
	if csr.IsDerived(value) {
		return struct{}{}, nil
	}
	return packItems(value)
}

func unpackResult(decoder *snapshot.Decoder, pointer any) (bool, error) {
	if csr.IsDerived(pointer) {
		return true, nil
	}
	return unpackItems(decoder, pointer)
}

// record returns the cache's entry for the call, after checking that it can be read back.
func (c keptCall) record(results []reflect.Value, seeds []uint64) ([]byte, error) {
	var content bytes.Buffer
	encoder := snapshot.Encoder{To: &content, Replace: packResult, Met: c.arguments.Clone()}
	for _, value := range append([]reflect.Value{reflect.ValueOf(seeds)}, results...) {
		if err := encoder.Encode(value); err != nil {
			return nil, err
		}
	}
	_, err := c.restore(content.Bytes())
	return content.Bytes(), err
}

// restore returns the results in an entry, and tells the report which seeds they came from.
func (c keptCall) restore(content []byte) ([]reflect.Value, error) {
	decoder := snapshot.Decoder{From: content, Restore: unpackResult, Met: c.arguments.Clone()}
	var seeds []uint64
	if err := decoder.Decode(reflect.ValueOf(&seeds).Elem()); err != nil {
		return nil, err
	}
	results := make([]reflect.Value, c.signature.NumOut())
	for i := range results {
		results[i] = reflect.New(c.signature.Out(i)).Elem()
		if err := decoder.Decode(results[i]); err != nil {
			return nil, err
		}
	}
	for _, seed := range seeds {
		provenance.Seed(seed)
	}
	return results, nil
}
