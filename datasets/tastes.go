package datasets

import (
	"context"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/nodefile"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/uic"
)

// ReadTastes reads personal utilities for a problem's Tastes, and returns the warnings. The table
// has the column node or group, and either a column for each item that differs, or the columns item
// and utility. An empty cell stands for the item's common utility.
func ReadTastes(ctx context.Context, path string, options *TextOptions) (*uic.Tastes, []string, error) {
	var table *itemset.TasteTable
	warnings, err := readNodeFile(ctx, path, orZero(options), func(rows *delimited.Reader) (err error) {
		table, err = nodefile.ReadTastes(rows)
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	return (*uic.Tastes)(table), warnings, nil
}
