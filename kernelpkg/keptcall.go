package kernelpkg

import (
	"bytes"
	"context"
	"fmt"
	"reflect"

	_ "github.com/welmax/welmax" // It embeds the source that keys are made of.
	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/cache/cachekey"
	"github.com/welmax/welmax/internal/cache/snapshot"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/uic"
)

// keptCall is one call of a function that [Keep] serves.
type keptCall struct {
	key       cachekey.Key
	signature reflect.Type
	// arguments lets results refer to what the arguments hold, such as a graph, and not copy it.
	arguments snapshot.Met
}

// identifyCall finds the key of a call, from its code and the content of its arguments.
func identifyCall(ctx context.Context, function reflect.Value, arguments []reflect.Value) (keptCall, error) {
	code, err := cachekey.Function(function)
	if err != nil {
		return keptCall{}, err
	}
	defer progress.Start(ctx, "looking for a kept result", 0).Finish()
	var values []any
	for _, argument := range arguments {
		if argument.Type() != contextType {
			values = append(values, argument.Interface())
		}
	}
	content, met, err := cachekey.Of(ctx, values...)
	if err != nil {
		return keptCall{}, fmt.Errorf("in its arguments, %w", err)
	}
	met.Allow(false, 0, int64(0), 0.0, "", []string{}, uic.Estimate{},
		uic.Normal{}, uic.Uniform{}, uic.TruncatedNormal{}, uic.Discrete{})
	// Work that is short of memory may fail or settle for less.
	limit, err := memory.Resolve(0)
	return keptCall{code.With(content, limit), function.Type(), met}, err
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
func (c keptCall) record(results []reflect.Value, facts provenance.Record) ([]byte, error) {
	var content bytes.Buffer
	encoder := snapshot.Encoder{To: &content, Replace: packResult, Met: c.arguments.Clone()}
	for _, value := range append([]reflect.Value{reflect.ValueOf(facts)}, results...) {
		if err := encoder.Encode(value); err != nil {
			return nil, err
		}
	}
	_, err := c.restore(content.Bytes())
	return content.Bytes(), err
}

// restore returns the results in an entry, and tells the report which seeds and made-up data they came from.
func (c keptCall) restore(content []byte) ([]reflect.Value, error) {
	decoder := snapshot.Decoder{From: content, Restore: unpackResult, Met: c.arguments.Clone()}
	var facts provenance.Record
	if err := decoder.Decode(reflect.ValueOf(&facts).Elem()); err != nil {
		return nil, err
	}
	results := make([]reflect.Value, c.signature.NumOut())
	for i := range results {
		results[i] = reflect.New(c.signature.Out(i)).Elem()
		if err := decoder.Decode(results[i]); err != nil {
			return nil, err
		}
	}
	provenance.Note(facts)
	return results, nil
}
