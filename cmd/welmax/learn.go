package main

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/render/termprogress"
	"github.com/welmax/welmax/learn"
)

type learnFlags struct {
	read      datasets.ChoiceOptions
	fit       learn.Settings
	items     []string
	out, save string
	asJSON    bool
}

func learnCommand() *cobra.Command {
	f := new(learnFlags)
	cmd := &cobra.Command{
		Use:   "learn LOG",
		Short: "Learn item utilities from a log of choices",
		Long: "Learn item utilities from a log of choices. LOG is a name from 'welmax data list', a file,\n" +
			"or - for standard input. A table of probabilities or a saved model serves as well.",
		Example: "  welmax learn lastfm --items indie,rock,industrial,progressive_metal --out items.json",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.read.Labels, "labels", "", "a `FILE` whose lines give an item's code and its name")
	flags.StringVar(&f.read.Format, "format", "", "baskets, keyed, long or probabilities (default: detected)")
	flags.IntVar(&f.read.Filter.MinSize, "min-size", 0, "drop choices of fewer items")
	flags.IntVar(&f.read.Filter.MaxSize, "max-size", 0, "drop choices of more items")
	flags.IntVar(&f.read.Filter.MinCount, "min-count", 0, "drop choices with an item that is chosen fewer times")
	flags.IntVar(&f.fit.Corrections, "corrections", 0, "how many choices get a correction (default: as many as there are items, up to 1000)")
	flags.StringVar((*string)(&f.fit.Ranking), "ranking", "", "which do: frequency (the default), lift or normalized-lift")
	flags.Float64Var(&f.fit.Scale, "scale", 0, "the c in the utility ln(c·P) (default 10000)")
	flags.StringSliceVar(&f.items, "items", nil, "the items to report, with their bundles (default: all)")
	flags.StringVar(&f.out, "out", "", "write the items to this JSON `FILE`, for solve and evaluate")
	flags.StringVar(&f.save, "save", "", "write the whole model to this JSON `FILE`")
	flags.BoolVar(&f.asJSON, "json", false, "print JSON")
	addTextFlags(cmd, &f.read.Text, "BASKET,ITEM[,QUANTITY]")
	return cmd
}

func (f *learnFlags) settle(cmd *cobra.Command) error {
	filter := f.read.Filter
	if min(f.fit.Corrections, filter.MinSize, filter.MaxSize, filter.MinCount) < 0 {
		return misuse("--corrections, --min-size, --max-size and --min-count cannot be negative")
	}
	if !slices.Contains([]string{"", "baskets", "keyed", "long", "probabilities"}, f.read.Format) {
		return misuse("--format is %q; use baskets, keyed, long or probabilities", f.read.Format)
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
	return settleText(cmd, &f.read.Text)
}

func (f *learnFlags) run(cmd *cobra.Command, source string) error {
	if err := f.settle(cmd); err != nil {
		return err
	}
	model, err := datasets.ReadModel(termprogress.With(cmd.Context(), cmd.ErrOrStderr()), source, &f.read, &f.fit)
	if err != nil {
		return err
	}
	defer printWarnings(cmd, model.Info().Warnings)
	learned, err := newLearned(model, f.items)
	if err != nil {
		return err
	}
	if err := f.write(model); err != nil {
		return err
	}
	if f.asJSON {
		return printJSON(cmd.OutOrStdout(), learned)
	}
	return learned.print(cmd.OutOrStdout(), len(f.items) > 0)
}

func (f *learnFlags) write(model *learn.Model) error {
	if f.out != "" {
		names := f.items
		if len(names) == 0 {
			if names = model.Names(); len(names) > itemset.MaxItems {
				return errors.New("the log has more than the 64 items that an items file holds; choose some with --items")
			}
		}
		items, err := model.Items(names...)
		if err != nil {
			return err
		}
		if err := datasets.WriteItems(f.out, items); err != nil {
			return err
		}
	}
	if f.save == "" {
		return nil
	}
	return model.Save(f.save)
}
