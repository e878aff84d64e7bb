package main

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/format/choicefile"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/render/termprogress"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/uic"
)

type learnFlags struct {
	read        datasets.ChoiceOptions
	fit         learn.Settings
	items       []string
	out, save   string
	tastesPath  string
	seed        uint64
	memoryLimit string
	asJSON      bool
}

func learnCommand() *cobra.Command {
	f := new(learnFlags)
	cmd := &cobra.Command{
		Use:   "learn LOG",
		Short: "Learn item utilities from a log of choices",
		Long: "Learn item utilities from a log of choices. LOG is a name from 'welmax data list', a file,\n" +
			"or - for standard input. A table of probabilities or a saved model serves as well.",
		Example: "  welmax learn lastfm --items indie,rock,industrial,progressive_metal --out items.json\n" +
			"  welmax learn orders.csv --user customer --items tea,cake --out items.json --tastes tastes.csv",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.read.Labels, "labels", "", "a `FILE` whose lines give an item's code and its name")
	flags.StringVar(&f.read.Format, "format", "", strings.Join(logFormats(), ", ")+" (default: detected)")
	flags.IntVar(&f.read.Filter.MinSize, "min-size", 0, "drop choices of fewer items")
	flags.IntVar(&f.read.Filter.MaxSize, "max-size", 0, "drop choices of more items")
	flags.IntVar(&f.read.Filter.MinCount, "min-count", 0, "drop choices with an item that is chosen fewer times")
	flags.IntVar(&f.fit.Corrections, "corrections", 0, "how many choices get a correction (default: as many as there "+
		"are items, up to 1000, less those that the log is too short for)")
	flags.StringVar((*string)(&f.fit.Ranking), "ranking", "", "which do: frequency (the default), lift or normalized-lift")
	flags.Float64Var(&f.fit.Scale, "scale", 0, "the c in the utility ln(c·P) (default 10000)")
	flags.StringSliceVar(&f.items, "items", nil, "the items to report, with their bundles (default: all)")
	flags.StringVar(&f.out, "out", "", "write the items to this JSON `FILE`, for solve and evaluate")
	flags.StringVar(&f.save, "save", "", "write the whole model to this JSON `FILE`")
	flags.StringVar(&f.read.User, "user", "", "the `COLUMN` that says who made each choice, by name or by number from 1")
	flags.StringVar(&f.tastesPath, "tastes", "", "fit each user's own utilities, and write them to this CSV `FILE`")
	flags.Uint64Var(&f.seed, "seed", 1, "the seed of the random numbers behind --tastes; 0 is the same as 1")
	flags.StringVar(&f.memoryLimit, "memory", "",
		"stop rather than use more than this `SIZE`, such as 8GB (default: the machine's memory)")
	flags.BoolVar(&f.asJSON, "json", false, "print JSON")
	addReportFlag(cmd)
	addTextFlags(cmd, &f.read.Text, "BASKET[+BASKET],ITEM[,QUANTITY]")
	return cmd
}

func logFormats() []string { return append(choicefile.FormatNames(), "probabilities") }

func (f *learnFlags) settle(cmd *cobra.Command) error {
	filter := f.read.Filter
	if min(f.fit.Corrections, filter.MinSize, filter.MaxSize, filter.MinCount) < 0 {
		return misuse("--corrections, --min-size, --max-size and --min-count cannot be negative")
	}
	if f.read.Format != "" && !slices.Contains(logFormats(), f.read.Format) {
		return misuse("--format is %q; use one of %s", f.read.Format, strings.Join(logFormats(), ", "))
	}
	if !slices.Contains([]learn.Ranking{"", learn.Frequency, learn.Lift, learn.NormalizedLift}, f.fit.Ranking) {
		return misuse("--ranking is %q; use frequency, lift or normalized-lift", f.fit.Ranking)
	}
	if cmd.Flags().Changed("scale") && !(f.fit.Scale > 0) {
		return misuse("--scale must be a positive number, such as 10000")
	}
	if cmd.Flags().Changed("corrections") && f.fit.Corrections == 0 {
		f.fit.Corrections = learn.NoCorrections
	}
	if f.memoryLimit != "" {
		var err error
		if f.read.MemoryLimit, err = memory.Parse(f.memoryLimit); err != nil {
			return misuse("--memory: %w", err)
		}
	}
	return cmp.Or(settleText(cmd, &f.read.Text), checkWritable("--out", f.out), checkWritable("--save", f.save),
		checkWritable("--tastes", f.tastesPath))
}

func (f *learnFlags) run(cmd *cobra.Command, source string) error {
	if err := f.settle(cmd); err != nil {
		return err
	}
	limit, err := memory.Resolve(f.read.MemoryLimit)
	if err != nil {
		return err
	}
	defer limit.Hold()()
	model, tastes, err := f.learn(termprogress.With(cmd.Context(), cmd.ErrOrStderr()), source, limit)
	if err != nil {
		return err
	}
	warnings := model.Info().Warnings
	defer func() { printWarnings(cmd, warnings) }()
	if err := f.checkOutputFits(model, limit); err != nil {
		return err
	}
	items, err := f.chosenItems(model)
	if err != nil {
		return err
	}
	if items != nil {
		warnings = append(warnings, model.Caveats(items)...)
	}
	report := newLearnReport(model, f.items, items, f.asJSON)
	if tastes != nil {
		// Its warnings and notes include the model's.
		warnings = tastes.Warnings
		report.addTastes(tastes)
	}
	report.Warnings = append(report.Warnings, warnings...)
	if err := f.write(model, items, tastes); err != nil {
		return err
	}
	if f.asJSON {
		err = printJSON(cmd.OutOrStdout(), report)
	} else {
		err = report.print(cmd.OutOrStdout())
	}
	if reportPath(cmd) != "" {
		err = errors.Join(err, saveReport(cmd.Context(), report.page(model)))
	}
	return err
}

// checkOutputFits refuses to make JSON of more items than the memory limit allows.
func (f *learnFlags) checkOutputFits(model *learn.Model, limit memory.Limit) error {
	// These are measured. They cover the model, and the text in buffers that double.
	const perEntry, nameCopies = 1000, 8
	if f.save == "" && (!f.asJSON || len(f.items) > 0) {
		return nil
	}
	bytes := perEntry * (model.Info().Items + model.Info().Corrections)
	for _, name := range model.Names() {
		bytes += nameCopies * len(name)
	}
	return limit.Check("the JSON of all items", float64(bytes), "choose some with --items and leave --save out")
}

// chosenItems returns the items that are named, or else all that --out will write, or else nil.
func (f *learnFlags) chosenItems(model *learn.Model) (*uic.Items, error) {
	switch {
	case len(f.items) > 0:
		return model.Items(f.items...)
	case f.out == "":
		return nil, nil
	case model.Info().Items > itemset.MaxItems:
		return nil, errors.New("the log has more than the 64 items that an items file holds; choose some with --items")
	}
	return model.Items(model.Names()...)
}

func (f *learnFlags) write(model *learn.Model, items *uic.Items, tastes *learn.Tastes) error {
	if tastes != nil {
		if err := tastes.Save(f.tastesPath); err != nil {
			return err
		}
	}
	if f.out != "" {
		if err := datasets.WriteItems(f.out, items); err != nil {
			return err
		}
	}
	if f.save == "" {
		return nil
	}
	return model.Save(f.save)
}
