package datasets_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/welmax/welmax/datasets"
)

func Example() {
	followers := strings.NewReader("follower;followed\nAnn;Zoë\nBob;Zoë\nBob;Ann\nBob;Ann\n")
	options := datasets.GraphOptions{Reverse: true, Text: datasets.TextOptions{Stdin: followers}}
	network, err := datasets.ReadGraph(context.Background(), "-", &options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(network, "after dropping", network.Info().Repeats, "repeat")
	fmt.Println(network.Out("Zoë"))
	// Output:
	// graph of 3 nodes and 3 arcs after dropping 1 repeat
	// [{Zoë Ann 1} {Zoë Bob 0.5}]
}
