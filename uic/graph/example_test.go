package graph_test

import (
	"fmt"
	"log"

	"github.com/welmax/welmax/uic/graph"
)

func Example() {
	network, err := graph.New([]graph.Arc{{From: "a", To: "b"}, {From: "b", To: "c"}}, &graph.Options{Undirected: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(network.Nodes(), "nodes and", network.Arcs(), "arcs")
	fmt.Println(network.Out("a"))
	// Output:
	// 3 nodes and 4 arcs
	// [{a b 0.5}]
}
