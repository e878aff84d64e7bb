package reports_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/kernelpkg/reports"
)

func Example() {
	ctx := context.Background()
	out := kernelpkg.Must(os.MkdirTemp("", "reports-"))
	defer func() { _ = os.RemoveAll(out) }()

	// The notebook's one cell reads note.txt itself, so welmax must be told of that file.
	made := kernelpkg.Must(reports.Run(ctx, filepath.Join("testdata", "study.ipynb"),
		&reports.RunOptions{Out: out, Attach: []string{"note.txt"}}))
	fmt.Println(made.Packed)
	kernelpkg.Show(kernelpkg.Must(reports.Rerun(ctx, made.Path, &reports.RerunOptions{Trust: true})))
	// Output:
	// [note.txt]
	// study.html is reproduced: a fresh computation gives the same text, timings aside.
}
