package parquet_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/parquet-go/parquet-go"

	"github.com/welmax/welmax/datasets"
	_ "github.com/welmax/welmax/datasets/parquet"
)

func Example() {
	type arc struct{ Source, Target int64 }
	var file bytes.Buffer
	if err := parquet.Write(&file, []arc{{1, 2}, {2, 3}}); err != nil {
		log.Fatal(err)
	}

	g, err := datasets.ReadGraph(context.Background(), "-", &datasets.GraphOptions{Text: datasets.TextOptions{Stdin: &file}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Nodes(), "nodes,", g.Arcs(), "arcs")
	// Output: 3 nodes, 2 arcs
}
