package datasets

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/welmax/welmax/datasets/internal/itemfile"
	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/format/choicefile"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/learn"
)

const probabilitiesFormat = "probabilities"

// ChoiceOptions says how to read a log. Nil means the zero value.
type ChoiceOptions struct {
	// Format is "baskets" for one choice a line, "keyed" if each line starts with
	// the basket's own name, "long" for one row per basket and item, "onehot"
	// for a column per item that holds flags or counts, or for [ReadModel]
	// "probabilities". Empty detects it.
	Format string
	// User is the column that says who made each choice, by name or by number from 1.
	// Without a column for the basket, each row is then one choice. Empty means a
	// column such as "customer" that stands beside the basket's, if there is one.
	User string
	// Labels is the path of a file whose lines give an item's code and its name.
	Labels string
	Filter learn.Filter
	Text   TextOptions
	// MemoryLimit is in bytes. Zero means $WELMAX_MEMORY, or else the machine's
	// memory. Reading stops early if the log and its fit would pass it.
	MemoryLimit int64
}

// Choices reads a log, given a name from the [Registry], a path, or "-" for
// standard input. Its Info lists every choice made in reading it.
func Choices(source string) (*learn.Log, error) {
	return ReadChoices(context.Background(), source, nil)
}

// ReadChoices is [Choices] with a context and options.
func ReadChoices(ctx context.Context, source string, options *ChoiceOptions) (*learn.Log, error) {
	input, err := openChoices(ctx, source, orZero(options))
	if err != nil {
		return nil, err
	}
	defer input.close()
	if input.table == nil || input.holdsProbabilities() {
		return nil, input.file.Errorf(0, "this is JSON or a table of probabilities, not a log; "+
			"read a model with datasets.Model, or pass --format")
	}
	return input.log(ctx)
}

// Model returns the choice model of a log, which it fits with default settings,
// of a table of probabilities, or of a file that Model.Save wrote.
func Model(source string) (*learn.Model, error) {
	return ReadModel(context.Background(), source, nil, nil)
}

// ReadModel is [Model] with a context, options, and the settings of the fit.
func ReadModel(ctx context.Context, source string, options *ChoiceOptions, settings *learn.Settings) (*learn.Model, error) {
	input, err := openChoices(ctx, source, orZero(options))
	if err != nil {
		return nil, err
	}
	defer input.close()
	if input.table != nil && !input.holdsProbabilities() {
		log, err := input.log(ctx)
		if err != nil {
			return nil, err
		}
		defer progress.Start(ctx, "fitting the model", 0).Finish()
		return learn.Fit(log, settings)
	}
	fit := orZero(settings)
	fits := fit.Corrections != 0 || fit.Ranking != "" || input.table == nil && fit.Scale != 0
	if fits || input.Labels != "" || input.User != "" || input.Filter != (learn.Filter{}) {
		return nil, input.file.Errorf(0, "labels, users, filters and the settings of a fit need a log, and this is not one; "+
			"leave them out")
	}
	read := input.probabilities
	if input.table == nil {
		read = input.savedModel
	}
	return read(settings)
}

// choiceInput is an open log, table of probabilities or saved model.
type choiceInput struct {
	ChoiceOptions
	set  Dataset
	file *textfile.File
	// table is nil for JSON.
	table *delimited.Reader
	// release ends the hold on the memory limit.
	release func()
}

func (c *choiceInput) close() {
	c.file.Close()
	c.release()
}

func openChoices(ctx context.Context, source string, options ChoiceOptions) (*choiceInput, error) {
	if options.Format != probabilitiesFormat {
		if err := choicefile.CheckFormat(options.Format); err != nil {
			return nil, fmt.Errorf("%w, or %s for a table of them", err, probabilitiesFormat)
		}
	}
	set, paths, err := locate(source, ChoiceLog)
	if err != nil {
		return nil, err
	}
	if len(paths) > 1 && options.Labels == "" {
		options.Labels = paths[1]
	}
	if set.users != nil && options.Text.Columns == nil {
		options.User = cmp.Or(options.User, set.users.userColumn)
		options.Text.Columns = []string{set.users.itemColumn}
		options.Text.Encoding = cmp.Or(options.Text.Encoding, set.users.encoding)
	}
	if paths[0] == textfile.Stdin && options.Labels == textfile.Stdin {
		return nil, errors.New("the log and its labels cannot both come from standard input; give a path for one")
	}
	limit, err := memory.Resolve(options.MemoryLimit)
	if err != nil {
		return nil, err
	}
	input := &choiceInput{ChoiceOptions: options, set: set}
	if input.file, err = options.Text.openWithin(ctx, limit, paths[0], namesOf(ChoiceLog)...); err != nil {
		return nil, err
	}
	input.release = limit.Hold()
	if options.Format != "" || !itemfile.IsJSON(input.file) || delimited.StartsWithList(input.file) {
		if input.table, err = delimited.New(input.file, options.Text.table()); err != nil {
			input.close()
			return nil, err
		}
	}
	return input, nil
}

func (c *choiceInput) holdsProbabilities() bool {
	return c.Format == probabilitiesFormat || c.Format == "" && itemfile.HoldsProbabilities(c.table.Preview)
}

func (c *choiceInput) log(ctx context.Context) (*learn.Log, error) {
	var labels *choicefile.Labels
	if c.Labels != "" {
		text := TextOptions{Encoding: c.Text.Encoding, Stdin: c.Text.Stdin}
		file, err := text.openWithin(ctx, c.file.Limit(), c.Labels)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		if labels, err = choicefile.ReadLabels(file); err != nil {
			return nil, err
		}
	}
	log, err := choicefile.Read(c.table, choicefile.Options{Format: c.Format, User: c.User}, labels)
	if err != nil {
		return nil, err
	}
	if source := &log.Source; c.set.Name != "" {
		source.Name = c.set.Name
		source.Warnings = append(source.Warnings, c.set.doubts(source.Checksum)...)
		source.Notes = append(source.Notes, "credit: "+c.set.Credit)
	}
	read := (*learn.Log)(log)
	if c.set.users != nil {
		if read, err = read.Only(c.set.users.items...); err != nil {
			return nil, err
		}
	}
	return read.Filter(c.Filter)
}

func (c *choiceInput) probabilities(settings *learn.Settings) (*learn.Model, error) {
	choices, err := itemfile.ReadProbabilities(c.table)
	if err != nil {
		return nil, err
	}
	model, err := learn.FromProbabilities(choices, settings)
	if err != nil {
		return nil, c.file.Errorf(0, "%w", err)
	}
	return model.WithSource(c.file.Name(), c.file.Checksum(), c.file.Notes, c.file.Warnings), nil
}

func (c *choiceInput) savedModel(*learn.Settings) (*learn.Model, error) {
	content, err := c.file.Whole()
	if err != nil {
		return nil, err
	}
	model := new(learn.Model)
	if err := model.UnmarshalJSON(content); err != nil {
		return nil, c.file.Errorf(0, "%w", err)
	}
	return model, nil
}
