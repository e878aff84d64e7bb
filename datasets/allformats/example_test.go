package allformats_test

import (
	"fmt"
	"log"

	"github.com/welmax/welmax/datasets"
	_ "github.com/welmax/welmax/datasets/allformats"
)

func Example() {
	g, err := datasets.Graph("../testdata/cases/edges.xlsx")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Nodes(), "nodes,", g.Arcs(), "arcs")
	// Output: 5 nodes, 5 arcs
}
