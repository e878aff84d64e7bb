package datasets

import (
	"context"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/welmax/welmax/datasets/internal/itemfile"
	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/uic"
)

// Items returns one of the paper's configurations (lastfm, c1, c2, c3 or
// three-item), or reads a JSON or CSV file. It prints any warning on standard error.
func Items(source string) (*uic.Items, error) {
	items, warnings, err := ReadItems(context.Background(), source, nil)
	tell(warnings)
	return items, err
}

// ReadItems is [Items] with a context and options, and returns the warnings.
func ReadItems(ctx context.Context, source string, options *TextOptions) (items *uic.Items, warnings []string, err error) {
	if named, found := configurations[source]; found {
		provenance.MadeUp("the built-in items " + source + ", from the paper")
		items, err := uic.NewItems(named.items, named.bundles)
		return items, shadowWarnings(source), err
	}
	given := orZero(options)
	file, err := given.open(ctx, source, slices.Sorted(maps.Keys(configurations))...)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	if items, err = itemfile.ReadItems(file, given.table()); err != nil {
		return nil, nil, err
	}
	return items, finish(file), nil
}

// finish returns a file's warnings, each under its name.
func finish(file *textfile.File) (warnings []string) {
	for _, warning := range file.Warnings {
		warnings = append(warnings, file.Name()+": "+warning)
	}
	return warnings
}

// WriteItems saves items as JSON that every later release reads.
func WriteItems(path string, items *uic.Items) error {
	content, err := itemfile.MarshalItems(items)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, content)
}

// Allocation reads any JSON with an "allocation" key, or a CSV of node and item.
// It prints any warning on standard error.
func Allocation(path string) (uic.Allocation, error) {
	allocation, warnings, err := ReadAllocation(context.Background(), path, uic.Problem{}, nil)
	tell(warnings)
	return allocation, err
}

// ReadAllocation is [Allocation] with a context and options, and returns the
// warnings. If the problem has a graph or items, a name that they lack is an
// error that gives its line. If it has one item, a bare list of nodes will do.
func ReadAllocation(
	ctx context.Context, path string, problem uic.Problem, options *TextOptions,
) (allocation uic.Allocation, warnings []string, err error) {
	given := orZero(options)
	file, err := given.open(ctx, path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	if allocation, err = itemfile.ReadAllocation(file, problem, given.table()); err != nil {
		return nil, nil, err
	}
	return allocation, finish(file), nil
}

// WriteAllocation saves seeds as CSV if the path ends in .csv, and otherwise as
// JSON. Every later release reads both.
func WriteAllocation(path string, allocation uic.Allocation) error {
	marshal := itemfile.MarshalAllocation
	if strings.EqualFold(filepath.Ext(path), ".csv") {
		marshal = itemfile.MarshalAllocationCSV
	}
	content, err := marshal(allocation)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, content)
}
