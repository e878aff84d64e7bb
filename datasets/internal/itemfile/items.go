// Package itemfile reads and writes the small files about items: their
// utilities, their probabilities of being chosen, and their seeds.
package itemfile

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/uic"
)

// format is the version of both kinds of JSON. Users keep these files, so a
// change needs a new number and a reader for the old one.
const format = 1

// IsJSON reports whether a text starts as a JSON object or list does.
func IsJSON(file *textfile.File) bool {
	head, _, _ := file.Peek(1)
	return strings.IndexAny(strings.TrimSpace(head), "{[") == 0
}

// ReadItems reads items as JSON or as a table.
func ReadItems(file *textfile.File, options delimited.Options) (*uic.Items, error) {
	if IsJSON(file) {
		return readItemsJSON(file)
	}
	return readItemsTable(file, options)
}

// entry is an item or a bundle as a file states it. Nil means not stated.
type entry struct {
	// line is looked up only for an error.
	line                  func() int
	names                 []string
	utility, value, price *float64
	noise                 uic.Noise
}

// assemble makes the items, or blames the first entry that cannot be added.
func assemble(file *textfile.File, items, bundles []entry) (*uic.Items, error) {
	if len(items) == 0 || len(items) > itemset.MaxItems {
		return nil, file.Errorf(0, "the file has %d items; list from 1 to the limit of %d", len(items), itemset.MaxItems)
	}
	var madeItems []uic.Item
	prices := map[string]float64{}
	for _, e := range items {
		item, err := e.item()
		if err != nil {
			return nil, file.Errorf(e.line(), "item %.40q %w", e.names[0], err)
		}
		madeItems = append(madeItems, item)
		prices[item.Name] = item.Price
		if _, err := uic.NewItems(madeItems, nil); err != nil {
			return nil, file.Errorf(e.line(), "%w", err)
		}
	}
	var madeBundles []uic.Bundle
	for _, e := range bundles {
		bundle, err := e.bundle(prices)
		if err != nil {
			return nil, file.Errorf(e.line(), "bundle %.40q %w", e.names, err)
		}
		madeBundles = append(madeBundles, bundle)
	}
	made, err := uic.NewItems(madeItems, madeBundles)
	if err != nil {
		failure := func(last int) error {
			_, err := uic.NewItems(madeItems, madeBundles[:last+1])
			return err
		}
		first := sort.Search(len(bundles)-1, func(last int) bool { return failure(last) != nil })
		return nil, file.Errorf(bundles[first].line(), "%w", failure(first))
	}
	return made, nil
}

func (e entry) item() (uic.Item, error) {
	item := uic.Item{Name: e.names[0], Noise: e.noise}
	switch {
	case e.value != nil:
		item.Value = *e.value
		if e.price != nil {
			item.Price = *e.price
		}
		return item, e.checkUtility(item.Price)
	case e.utility == nil || e.price != nil && *e.price != 0:
		return item, errors.New("needs either a utility, or a value and a price")
	}
	item.Utility = *e.utility
	return item, nil
}

func (e entry) bundle(prices map[string]float64) (uic.Bundle, error) {
	// Prices add up as on paper, as they do in the model.
	sum := new(big.Rat)
	for _, name := range e.names {
		price, _ := new(big.Rat).SetString(strconv.FormatFloat(prices[name], 'g', -1, 64))
		sum.Add(sum, price)
	}
	price, _ := sum.Float64()
	bundle := uic.Bundle{Items: slices.Clone(e.names)}
	// To the model a zero is a number not given, so a stated zero takes the other form.
	switch {
	case e.noise != nil || e.price != nil && differ(*e.price, price):
		return bundle, errors.New("takes its price and noise from its items; leave its own out")
	case e.value != nil:
		bundle.Value = *e.value
		if bundle.Value == 0 {
			bundle.Utility = -price
		}
		return bundle, e.checkUtility(price)
	case e.utility == nil:
		return bundle, errors.New("needs a utility or a value")
	}
	bundle.Utility = *e.utility
	if bundle.Utility == 0 {
		bundle.Value = price
	}
	return bundle, nil
}

func (e entry) checkUtility(price float64) error {
	if e.utility != nil && differ(*e.utility+price, *e.value) {
		return fmt.Errorf("has the utility %v, which is not its value minus its price; give only one of the two forms",
			*e.utility)
	}
	return nil
}

func differ(a, b float64) bool { return math.Abs(a-b) > 1e-9*max(1, math.Abs(a)) }
