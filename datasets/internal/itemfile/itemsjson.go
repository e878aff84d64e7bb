package itemfile

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/welmax/welmax/internal/format/strictjson"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/uic"
)

type itemsFile struct {
	Format  int            `json:"format"`
	Items   []storedItem   `json:"items"`
	Bundles []storedBundle `json:"bundles,omitempty"`
}

type storedItem struct {
	Name    string       `json:"name"`
	Utility *float64     `json:"utility,omitempty"`
	Value   *float64     `json:"value,omitempty"`
	Price   *float64     `json:"price,omitempty"`
	Noise   *storedNoise `json:"noise,omitempty"`
}

type storedBundle struct {
	Items   []string `json:"items"`
	Utility *float64 `json:"utility,omitempty"`
	Value   *float64 `json:"value,omitempty"`
}

type storedNoise struct {
	Normal          *float64         `json:"normal,omitempty"`
	Uniform         *float64         `json:"uniform,omitempty"`
	TruncatedNormal *storedTruncated `json:"truncated_normal,omitempty"`
	Discrete        []float64        `json:"discrete,omitempty"`
}

type storedTruncated struct {
	Sigma float64 `json:"sigma"`
	Bound float64 `json:"bound"`
}

func readItemsJSON(file *textfile.File) (*uic.Items, error) {
	content, err := file.Whole()
	if err != nil {
		return nil, err
	}
	var stored itemsFile
	if _, err = strictjson.Keys(content, format); err == nil {
		err = strictjson.Unmarshal(content, &stored)
	}
	if err != nil {
		return nil, file.Errorf(0, "%w", err)
	}
	line := func(list string, position int) func() int {
		return func() int { return strictjson.Locate(content, list, strconv.Itoa(position)) }
	}
	var items, bundles []entry
	for i, item := range stored.Items {
		noise, err := item.Noise.noise()
		if err != nil {
			return nil, file.Errorf(line("items", i)(), "%w", err)
		}
		items = append(items, entry{line("items", i), []string{item.Name}, item.Utility, item.Value, item.Price, noise})
	}
	for i, bundle := range stored.Bundles {
		bundles = append(bundles, entry{line: line("bundles", i), names: bundle.Items, utility: bundle.Utility,
			value: bundle.Value})
	}
	return assemble(file, items, bundles)
}

func (s *storedNoise) noise() (uic.Noise, error) {
	if s == nil {
		return nil, nil
	}
	var kinds []uic.Noise
	if s.Normal != nil {
		kinds = append(kinds, uic.Normal{Sigma: *s.Normal})
	}
	if s.Uniform != nil {
		kinds = append(kinds, uic.Uniform{HalfWidth: *s.Uniform})
	}
	if s.TruncatedNormal != nil {
		kinds = append(kinds, uic.TruncatedNormal(*s.TruncatedNormal))
	}
	if s.Discrete != nil {
		kinds = append(kinds, uic.Discrete(s.Discrete))
	}
	if len(kinds) != 1 {
		return nil, errors.New(`noise takes one of normal, uniform, truncated_normal and discrete, ` +
			`as in {"normal": 1}; for none, leave it out`)
	}
	return kinds[0], nil
}

// MarshalItems returns the JSON that ReadItems reads.
func MarshalItems(items *uic.Items) ([]byte, error) {
	if items == nil || len(items.Names()) == 0 {
		return nil, errors.New("there are no items to write; make them with uic.NewItems")
	}
	stored := itemsFile{Format: format}
	for _, item := range items.List() {
		entry := storedItem{Name: item.Name, Utility: &item.Utility}
		if item.Value != 0 || item.Price != 0 {
			entry = storedItem{Name: item.Name, Value: &item.Value, Price: &item.Price}
		}
		switch noise := item.Noise.(type) {
		case nil:
		case uic.Normal:
			entry.Noise = &storedNoise{Normal: &noise.Sigma}
		case uic.Uniform:
			entry.Noise = &storedNoise{Uniform: &noise.HalfWidth}
		case uic.TruncatedNormal:
			entry.Noise = &storedNoise{TruncatedNormal: (*storedTruncated)(&noise)}
		case uic.Discrete:
			entry.Noise = &storedNoise{Discrete: noise}
		default:
			return nil, fmt.Errorf("item %q has noise of the type %T, which a file cannot hold; "+
				"use one of package uic's", item.Name, noise)
		}
		stored.Items = append(stored.Items, entry)
	}
	for _, bundle := range items.Bundles() {
		entry := storedBundle{Items: bundle.Items, Utility: &bundle.Utility}
		if bundle.Value != 0 {
			entry = storedBundle{Items: bundle.Items, Value: &bundle.Value}
		}
		stored.Bundles = append(stored.Bundles, entry)
	}
	return strictjson.Marshal(stored)
}
