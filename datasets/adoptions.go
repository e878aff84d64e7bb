package datasets

import (
	"context"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/format/adoptionfile"
	"github.com/welmax/welmax/internal/model/adoptionlog"
	"github.com/welmax/welmax/learn"
)

// AdoptionOptions says how to read a log of adoptions. Nil means the zero value.
type AdoptionOptions struct {
	// Format is "table", or "cascades" for the users and times of one item on each line. Empty detects it.
	Format string
	// DateOrder is "dmy", "mdy" or "ymd", for dates such as 01/02/03. Empty
	// detects whether day or month comes first, and fails if no date shows it.
	DateOrder string
	// Text.Columns lists user, item and time; or user, item, day, month and year;
	// or user and time, for a log of one item.
	Text TextOptions
	// MemoryLimit is in bytes. Zero means $WELMAX_MEMORY, or else the machine's memory.
	MemoryLimit int64
}

func (o AdoptionOptions) reader() adoptionfile.Options {
	return adoptionfile.Options{Format: o.Format, DateOrder: o.DateOrder, Table: o.Text.table()}
}

// Adoptions reads a log with a user, an item and a time in each row, given a
// name from the [Registry], a path, or "-" for standard input. Its Info lists
// every choice made in reading it.
func Adoptions(source string) (*learn.AdoptionLog, error) {
	return ReadAdoptions(context.Background(), source, nil)
}

// ReadAdoptions is [Adoptions] with a context and options.
func ReadAdoptions(ctx context.Context, source string, options *AdoptionOptions) (*learn.AdoptionLog, error) {
	given := orZero(options)
	limit, err := memory.Resolve(given.MemoryLimit)
	if err != nil {
		return nil, err
	}
	defer limit.Hold()()
	set, paths, err := locate(source, AdoptionLog)
	if err != nil {
		return nil, err
	}
	file, err := given.Text.openWithin(ctx, limit, paths[0], namesOf(AdoptionLog)...)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	log, err := adoptionfile.Read(ctx, file, given.reader())
	if err != nil {
		return nil, err
	}
	log.Describe(func(info *adoptionlog.Info) {
		if set.Name != "" {
			info.Name = set.Name
			info.Warnings = append(info.Warnings, set.doubts(info.Checksum)...)
			info.Notes = append(info.Notes, "credit: "+set.Credit)
		}
	})
	return (*learn.AdoptionLog)(log), nil
}
