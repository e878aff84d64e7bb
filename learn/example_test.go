package learn_test

import (
	"fmt"
	"log"

	"github.com/welmax/welmax/learn"
)

func Example() {
	choices, err := learn.NewLog([][]string{{"tea"}, {"tea"}, {"coffee"}, {"cake"}, {"tea", "cake"}, {"tea", "cake"},
		{"coffee", "cake"}})
	if err != nil {
		log.Fatal(err)
	}
	model, err := learn.Fit(choices, &learn.Settings{Corrections: 1})
	if err != nil {
		log.Fatal(err)
	}
	for _, pair := range model.Complementary(1) {
		fmt.Printf("%v: probability %.2f, utility %.2f\n", pair.Items, pair.Probability, pair.Utility)
	}
	// Output: [cake tea]: probability 0.67, utility 8.80
}
