package datasets

import "github.com/welmax/welmax/uic"

type configuration struct {
	items   []uic.Item
	bundles []uic.Bundle
}

// configurations are Tables 3, 4 and 5 of the paper, as printed.
var configurations = map[string]configuration{
	"c1": twoItems(4.9, 4.9),
	"c2": twoItems(4.1, 4.1),
	"c3": twoItems(4.9, 8.7),
	"three-item": {
		[]uic.Item{{Name: "i", Utility: 2}, {Name: "j", Utility: 0.11}, {Name: "k", Utility: 0.1}},
		[]uic.Bundle{{Items: []string{"i", "k"}, Utility: 2.1}},
	},
	"lastfm": {items: []uic.Item{
		{Name: "indie", Utility: 7.0}, {Name: "rock", Utility: 6.8},
		{Name: "industrial", Utility: 5.0}, {Name: "progressive_metal", Utility: 4.7},
	}},
}

func twoItems(valueOfJ, valueOfBoth float64) configuration {
	noise := uic.Normal{Sigma: 1}
	return configuration{
		[]uic.Item{{Name: "i", Value: 4, Price: 3, Noise: noise}, {Name: "j", Value: valueOfJ, Price: 4, Noise: noise}},
		[]uic.Bundle{{Items: []string{"i", "j"}, Value: valueOfBoth}},
	}
}
