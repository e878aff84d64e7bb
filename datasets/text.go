package datasets

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/welmax/welmax/datasets/internal/jsonrecords"
	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/render/optionnames"
)

// ReadError is in the error for a file that cannot be read as it is. Its fields
// give the file, the line, and the first option that the message offers as a cure.
type ReadError = textfile.Error

// TextOptions settles what a text file leaves open. Empty fields are detected.
type TextOptions struct {
	// Encoding is a name such as "windows-1250". A byte-order mark outranks it.
	Encoding string
	// Separator is "comma", "semicolon", "tab", "pipe", "space", or signs such as "::".
	Separator string
	// Decimal is "point" or "comma".
	Decimal string
	// Header is "yes" if the first row names or counts the rest, and "no" if it is data.
	Header string
	// Comments holds the signs that start a comment line, or is "none".
	Comments string
	// Columns picks columns by their names in the header, or by numbers from 1. It lists
	// them in order, as source, target and value of a graph, or basket, item and quantity
	// of a log. Or it gives some roles, as in "time=paid_at", and the rest are detected.
	// Columns that name a basket together are joined by +, as in "member+date".
	Columns []string
	// Where keeps the rows that meet all its conditions, such as "event=purchase",
	// "status=paid|shipped" or "country!=test". Values are compared in any case.
	Where []string
	// Sheet picks a workbook's sheet, by name or by number from 1, or a file in a
	// zip archive. Empty means the only file, or the first sheet that holds data.
	// A path such as "book.xlsx#items" does the same.
	Sheet string
	// Missing lists, with commas, the words that stand for no value, besides a
	// blank. It may be "none", which makes NA a name, or "blank", which also
	// confirms that rows with blanks are to be skipped. Empty means NA, nan,
	// NULL and the like, unless they are in quotes.
	Missing string
	// Split is the sign that joins several targets or items in one cell, written
	// as Separator is, or "list" for Python and JSON lists, or "none".
	Split string
	// ExactNames keeps 11 and 11.0 apart, and confirms names that look mistaken.
	ExactNames bool
	// MemoryLimit is in bytes, for the readers whose options have no limit of their own.
	// Zero means $WELMAX_MEMORY, or else the machine's memory.
	MemoryLimit int64
	// Stdin is what the path "-" reads. Nil means standard input.
	Stdin io.Reader

	// opened, if not nil, is the source, which is open already.
	opened *textfile.File
}

func (o TextOptions) table() delimited.Options {
	options := delimited.Options{
		Separator: o.Separator, Decimal: o.Decimal, Comments: o.Comments, Header: o.Header,
		Missing: o.Missing, Split: o.Split, ExactNames: o.ExactNames,
	}
	if len(o.Columns) > 0 {
		options.Columns = o.Columns
	}
	if len(o.Where) > 0 {
		options.Where = o.Where
	}
	return options
}

// open opens a file. For one that is missing it suggests the nearest of names.
func (o TextOptions) open(ctx context.Context, path string, names ...string) (*textfile.File, error) {
	return o.openWithin(ctx, memory.Limit(o.MemoryLimit), path, names...)
}

// openWithin is open under a memory limit. Zero means the default one.
func (o TextOptions) openWithin(
	ctx context.Context, limit memory.Limit, path string, names ...string,
) (*textfile.File, error) {
	if err := errors.Join(checkContext(ctx), o.table().Check()); err != nil {
		return nil, err
	}
	if o.opened != nil {
		return o.opened, nil
	}
	if path == "" {
		return nil, errors.New("the name of the data is empty; give a path or a name")
	}
	file, err := textfile.OpenWith(ctx, path,
		textfile.Options{Stdin: o.Stdin, Encoding: o.Encoding, Sheet: o.Sheet, Limit: limit})
	if hint := suggest.Hint(path, slices.Values(names)); errors.Is(err, fs.ErrNotExist) && hint != "" {
		return nil, fmt.Errorf("%s: %w%s", path, fs.ErrNotExist, hint)
	}
	if err == nil {
		jsonrecords.Tabulate(file)
	}
	return file, err
}

func checkContext(ctx context.Context) error {
	if ctx == nil {
		return errors.New("the context is nil; pass context.Background()")
	}
	return ctx.Err()
}

// orZero lets nil options mean the zero value.
func orZero[T any](options *T) T {
	if options == nil {
		options = new(T)
	}
	return *options
}

// shadowWarnings says when a name was preferred to a file of the same name.
func shadowWarnings(name string) []string {
	if stat, err := os.Stat(name); err != nil || stat.IsDir() {
		return nil
	}
	return []string{fmt.Sprintf("%q was taken as a built-in name; for the file of that name, write ./%s", name, name)}
}

// tell prints the warnings of a value that has no place for them.
func tell(warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(os.Stderr, "welmax: warning:", optionnames.Reword(warning))
	}
}
