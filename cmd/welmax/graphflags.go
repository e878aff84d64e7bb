package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/datasets"
	_ "github.com/welmax/welmax/datasets/allformats" // The command reads every format.
	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/graphfile"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/render/termprogress"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// graphFlags are the flags of every command that reads a graph. A command with
// --workers or --memory sets those fields itself.
type graphFlags struct{ datasets.GraphOptions }

func addGraphFlags(cmd *cobra.Command) *graphFlags {
	f := new(graphFlags)
	flags := cmd.Flags()
	flags.BoolVar(&f.Undirected, "undirected", false, "read each edge as two arcs")
	flags.BoolVar(&f.Reverse, "reverse", false, `turn each arc around, as a list of "A follows B" needs`)
	flags.StringVar((*string)(&f.Probability), "probability", csr.Auto,
		"the arcs' probabilities: "+strings.Join(csr.RuleNames(), ", ")+" or a number")
	flags.StringVar(&f.Format, "format", "",
		"the graph's format: "+strings.Join(graphfile.FormatNames(), ", ")+" (default: detected)")
	flags.StringVar(&f.Attribute, "attribute", "",
		"the `NAME` of the edge attribute or column with the arcs' values (default: a probability or weight)")
	flags.BoolVar(&f.NoCache, "no-cache", false, "parse the graph afresh, and keep no binary copy of it")
	addTextFlags(cmd, &f.Text, "SOURCE,TARGET[,VALUE]")
	return f
}

func addTextFlags(cmd *cobra.Command, text *datasets.TextOptions, columns string) {
	flags := cmd.Flags()
	flags.StringVar(&text.Encoding, "encoding", "", "the encoding of text files, such as windows-1250 (default: detected)")
	flags.StringVar(&text.Separator, "separator", "", "comma, semicolon, tab, pipe, space, or signs such as :: (default: detected)")
	flags.StringVar(&text.Decimal, "decimal", "", "the decimal mark: point or comma (default: detected)")
	flags.StringVar(&text.Header, "header", "", "yes if the first row is a header, no if it is data (default: detected)")
	flags.StringVar(&text.Comments, "comments", "", "the signs that start a comment line, or none (default: #, % and //)")
	flags.StringVar(&text.Sheet, "sheet", "", "the `NAME` of a workbook's sheet, or of a file in a zip archive")
	flags.StringVar(&text.Missing, "missing", "",
		"the `WORDS` that stand for no value, or blank, or none (default: NA, nan, NULL and the like)")
	flags.StringVar(&text.Split, "split", "",
		"the `SIGN` that joins several names in one cell, or list, or none (default: detected)")
	flags.BoolVar(&text.ExactNames, "exact-names", false, "keep 11 and 11.0 apart, and confirm names that look mistaken")
	flags.StringSliceVar(&text.Columns, "columns", nil,
		"the columns to read, by name or by number from 1: `"+columns+"`, or some of them as ROLE=COLUMN")
	flags.StringArrayVar(&text.Where, "where", nil, "keep only the rows with `COLUMN=VALUE`, or COLUMN!=VALUE; | parts several values")
}

// settleText checks the text flags and connects standard input.
func settleText(cmd *cobra.Command, text *datasets.TextOptions) error {
	text.Stdin = cmd.InOrStdin()
	table := delimited.Options{
		Separator: text.Separator, Decimal: text.Decimal, Comments: text.Comments, Header: text.Header, Split: text.Split,
		Where: text.Where,
	}
	if err := errors.Join(table.Check(), textfile.CheckEncoding(text.Encoding)); err != nil {
		return misuse("%w", err)
	}
	return nil
}

// graph reads a graph with a progress bar. Its warnings are the caller's to show.
func (f *graphFlags) graph(cmd *cobra.Command, source string) (*graph.Graph, error) {
	if _, err := graph.ParseProbability(string(f.Probability)); err != nil {
		return nil, misuse("%w", err)
	}
	if err := graphfile.CheckFormat(f.Format); err != nil {
		return nil, misuse("%w", err)
	}
	if err := settleText(cmd, &f.Text); err != nil {
		return nil, err
	}
	return datasets.ReadGraph(termprogress.With(cmd.Context(), cmd.ErrOrStderr()), source, &f.GraphOptions)
}

// sharedText keeps the flags that hold for all of a user's files, not only the graph.
func (f *graphFlags) sharedText(cmd *cobra.Command) *datasets.TextOptions {
	return &datasets.TextOptions{Encoding: f.Text.Encoding, Decimal: f.Text.Decimal, MemoryLimit: f.MemoryLimit, Stdin: cmd.InOrStdin()}
}

func (f *graphFlags) items(cmd *cobra.Command, source string) (*uic.Items, []string, error) {
	return datasets.ReadItems(cmd.Context(), source, f.sharedText(cmd))
}

func (f *graphFlags) allocation(cmd *cobra.Command, path string, problem uic.Problem) (uic.Allocation, []string, error) {
	return datasets.ReadAllocation(cmd.Context(), path, problem, f.sharedText(cmd))
}

func printWarnings(cmd *cobra.Command, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), "welmax: warning:", escape.OneLine(warning))
	}
}
