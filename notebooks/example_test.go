package notebooks_test

import (
	"encoding/json"
	"fmt"
	"log"

	"github.com/welmax/welmax/notebooks"
)

func ExampleRead() {
	content, err := notebooks.Read("lastfm")
	if err != nil {
		log.Fatal(err)
	}
	var notebook struct {
		Metadata struct{ Kernelspec struct{ Name string } }
	}
	if err := json.Unmarshal(content, &notebook); err != nil {
		log.Fatal(err)
	}
	fmt.Println(notebook.Metadata.Kernelspec.Name)
	// Output: gonb
}
