package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/render/tabular"
)

func dataCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "data",
		Short: "List and download the named data sets",
		Long: "List and download the named data sets. " +
			"They are kept in $WELMAX_DATA, or else in your cache folder.",
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return misuse("say list, or get and a name") },
	}
	cmd.AddCommand(
		&cobra.Command{Use: "list", Short: "List the data sets and their credits", Args: cobra.NoArgs, RunE: listData},
		&cobra.Command{
			Use: "get NAME...", Short: "Download data sets and verify their checksums",
			Example: "  welmax data get lastfm nethept", Args: cobra.MinimumNArgs(1), RunE: getData,
		},
	)
	return cmd
}

func listData(cmd *cobra.Command, _ []string) error {
	folder, err := datasets.Folder()
	if err != nil {
		return err
	}
	table := tabular.Table{Columns: []string{"name", "kind", "downloaded", "content"}}
	var credits []string
	for _, set := range datasets.Registry() {
		downloaded := "yes"
		if _, err := set.Paths(); err != nil {
			downloaded = "no"
		}
		table.Add(set.Name, string(set.Kind), downloaded, set.Content)
		credits = append(credits, credit(set))
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(),
		"%s\nThe folder is %s. The data belong to their publishers:\n", &table, folder)
	printNotes(cmd.OutOrStdout(), credits)
	return err
}

func credit(set datasets.Dataset) string {
	return fmt.Sprintf("%s: %s. Terms: %s.", set.Name, set.Credit, set.Terms)
}

func getData(cmd *cobra.Command, names []string) error {
	if err := datasets.Get(cmd.Context(), names...); err != nil {
		return err
	}
	for _, set := range datasets.Registry() {
		if !slices.Contains(names, set.Name) {
			continue
		}
		paths, err := set.Paths()
		if err != nil {
			return err
		}
		fmt.Fprintln(cmd.OutOrStdout(), credit(set))
		printNotes(cmd.OutOrStdout(), paths)
		if set.Files[0].SHA256 == "" {
			printWarnings(cmd, []string{
				"no checksum is known for " + set.Name + ", so only its size is checked, where the server announces one",
			})
		}
	}
	return nil
}
