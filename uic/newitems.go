package uic

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/itemset"
)

// Item is something to promote. Give its Utility, or its Value and Price.
type Item struct {
	Name string
	// Utility is Value − Price, before noise.
	Utility, Value, Price float64
	// Noise is added to the utility once per diffusion. Nil means none.
	Noise Noise
}

// Bundle says what two or more items are worth together. Give its Utility or
// its Value; its price and noise are the sums of its items'.
type Bundle struct {
	Items          []string
	Utility, Value float64
}

// NewItems checks and combines up to 64 items. A bundle that is not listed is
// never adopted, so without bundles the items are in pure competition.
func NewItems(items []Item, bundles []Bundle) (*Items, error) {
	if len(items) == 0 || len(items) > itemset.MaxItems {
		return nil, fmt.Errorf("there are %d items; give from 1 to %d", len(items), itemset.MaxItems)
	}
	checkedItems := make([]itemset.Item, len(items))
	prices := map[string]float64{}
	for i, item := range items {
		if item.Name == "" || item.Name == compiled.EveryItem {
			return nil, fmt.Errorf("item %d is named %q; give it a name of its own", i+1, item.Name)
		}
		if _, repeated := prices[item.Name]; repeated {
			return nil, fmt.Errorf("two items are named %q; rename one", item.Name)
		}
		prices[item.Name] = item.Price
		var err error
		if item.Utility, err = settleUtility(item.Utility, item.Value, item.Price); err == nil {
			item.Noise, err = checkNoise(item.Noise)
		}
		if err != nil {
			return nil, fmt.Errorf("item %q: %w", item.Name, err)
		}
		checkedItems[i] = itemset.Item(item)
	}
	checkedBundles := make([]itemset.Bundle, len(bundles))
	for i, bundle := range bundles {
		if err := bundle.settle(prices); err != nil {
			return nil, fmt.Errorf("bundle %q: %w", bundle.Items, err)
		}
		bundle.Items = slices.Clone(bundle.Items)
		checkedBundles[i] = itemset.Bundle(bundle)
	}
	catalog, err := itemset.New(checkedItems, checkedBundles)
	return (*Items)(catalog), err
}

func (b *Bundle) settle(itemPrices map[string]float64) (err error) {
	var prices []float64
	for _, name := range b.Items {
		prices = append(prices, itemPrices[name])
	}
	switch free := decimalDifference(0, prices) == 0; {
	case b.Value != 0:
		b.Utility, err = settleUtility(b.Utility, b.Value, prices...)
	case b.Utility != 0 || free:
		b.Utility, err = settleUtility(b.Utility, 0)
	default:
		err = errors.New("its items have prices, so zero could be its Value or its Utility; give the one that is not zero")
	}
	return err
}

// settleUtility returns the utility that was given directly, or as value and
// prices, or consistently in both ways.
func settleUtility(given, value float64, prices ...float64) (float64, error) {
	for _, number := range append([]float64{given, value}, prices...) {
		if !isModerate(number) {
			return 0, fmt.Errorf("%v is not a usable amount; give a finite number below 1e100 in size", number)
		}
	}
	if value == 0 && decimalDifference(0, prices) == 0 {
		return given, nil
	}
	derived := decimalDifference(value, prices)
	if given != 0 && math.Abs(given-derived) > 1e-9*math.Abs(derived) {
		return 0, fmt.Errorf("the utility %v is not value minus price, which is %v; give either the utility, or value and price", given, derived)
	}
	return derived, nil
}

// isModerate reports whether sums of squares of such numbers stay finite.
func isModerate(number float64) bool { return math.Abs(number) < 1e100 }

// decimalDifference subtracts as on paper, so that 4.9 − 4 ties with 0.9.
func decimalDifference(value float64, prices []float64) float64 {
	exact := func(number float64) *big.Rat {
		decimal, _ := new(big.Rat).SetString(strconv.FormatFloat(number, 'g', -1, 64))
		return decimal
	}
	difference := exact(value)
	for _, price := range prices {
		difference.Sub(difference, exact(price))
	}
	rounded, _ := difference.Float64()
	return rounded
}
