package bound

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/welmax/welmax/internal/model/itemset"
)

// For random options and random spending, some hitting set must stay within the fraction.
func TestSomeHittingSetSpendsNoMoreThanTheFraction(t *testing.T) {
	const items = 6
	random := rand.New(rand.NewPCG(3, 3))
	tight := 0
	for range 2000 {
		var money sharedMoney
		var options []itemset.Set
		for range 1 + random.IntN(4) {
			options = append(options, itemset.Set(1+random.IntN(1<<items-1)))
			money.add(options[len(options)-1])
		}
		var spent [items]float64
		total := 0.0
		for item := range money.items.Items() {
			spent[item] = float64(1 + random.IntN(2))
			total += spent[item]
		}
		least := total
		for set := range itemset.Set(1 << items) {
			if !set.Within(money.items) || slices.ContainsFunc(options, func(option itemset.Set) bool { return option&set == 0 }) {
				continue
			}
			sum := 0.0
			for item := range set.Items() {
				sum += spent[item]
			}
			least = min(least, sum)
		}
		if least > money.fraction()*total+1e-9 {
			t.Fatalf("options %b with spending %v need %v, over %v of the total", options, spent, least, money.fraction())
		}
		if least > money.fraction()*total-1e-9 {
			tight++
		}
	}
	if tight == 0 {
		t.Error("the fraction is never reached")
	}
}
