package reports

import (
	"cmp"
	"context"

	"github.com/welmax/welmax/internal/notebook/recipe"
	"github.com/welmax/welmax/internal/notebook/rerun"
	"github.com/welmax/welmax/internal/notebook/results"
	"github.com/welmax/welmax/internal/render/view"
)

// RerunOptions are the flags of `welmax rerun`. Nil means the zero value.
type RerunOptions struct {
	// Data is the folder of the inputs that are not packed. Empty means the report's folder.
	Data string
	// Out is the folder that gets the new report and all other output. Empty keeps none.
	Out string
	// Trust is needed for a notebook's report, since that runs its author's code with your rights.
	Trust bool
}

// Verdict is the outcome of [Rerun].
type Verdict struct {
	// Report is the name of the report's file.
	Report string
	// Reproduced says that there are no Differences. Timings never count as one.
	Reproduced  bool
	Differences []Difference
	// Compared counts the report's results by kind: "table", "figure", "text" and "printed".
	Compared map[string]int
	// MadeWith and RerunWith are versions of welmax. With OtherVersion, wording and layout may differ.
	MadeWith, RerunWith string
	OtherVersion        bool
	Notes               []string
	// Written holds the paths of the files that went into RerunOptions.Out.
	Written []string
}

// Difference is one thing that a report and its rerun disagree on. Place names
// the table, figure or passage, and Row and Column a cell of it. Reported and
// Computed are the two values. For two estimates, StandardErrors is their distance
// and WithinStandardErrors says whether that is at most 3; otherwise both are nil.
type Difference = results.Difference

// Rerun computes the report at path afresh, and compares the results. A missing
// or changed input is an error; results that differ are not. The report of a
// command other than run needs the welmax command on PATH.
func Rerun(ctx context.Context, path string, options *RerunOptions) (*Verdict, error) {
	if ctx == nil {
		return nil, errNilContext
	}
	given := *cmp.Or(options, new(RerunOptions))
	report, err := recipe.Read(path)
	if err != nil {
		return nil, err
	}
	settled := rerun.Options{Data: given.Data, Out: given.Out, Trust: given.Trust}
	var verdict *rerun.Verdict
	if report.Notebook == nil {
		verdict, err = rerun.ThroughProgram(ctx, path, settled)
	} else {
		verdict, err = rerun.Run(ctx, path, report, settled)
	}
	return (*Verdict)(verdict), err
}

// Extract writes the notebook and the packed files of the report at path into a
// folder, and returns their paths. It runs nothing, and overwrites nothing.
func Extract(ctx context.Context, path, folder string) ([]string, error) {
	if ctx == nil {
		return nil, errNilContext
	}
	report, err := recipe.Read(path)
	if err != nil {
		return nil, err
	}
	return rerun.Extract(ctx, &report.Recipe, cmp.Or(folder, "."))
}

func init() { view.Register((*Verdict).page) }

func (v *Verdict) page() view.Page {
	if v == nil {
		return view.Nothing("verdict")
	}
	return (*rerun.Verdict)(v).Page()
}

// String gives the verdict, and a table of the differences.
func (v *Verdict) String() string { return v.page().String() }
