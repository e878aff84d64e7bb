package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/format/adoptionfile"
	"github.com/welmax/welmax/internal/format/graphfile"
	"github.com/welmax/welmax/internal/format/strictjson"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/render/termprogress"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/uic/graph"
)

// inputKinds are the values of --as.
var inputKinds = map[string]datasets.Kind{
	"graph": datasets.Network, "choices": datasets.ChoiceLog, "adoptions": datasets.AdoptionLog,
	"nodes": datasets.NodeFile, "items": datasets.ItemFile, "allocation": datasets.AllocationFile,
	"tastes": datasets.TasteFile,
}

func kindNames() string { return strings.Join(slices.Sorted(maps.Keys(inputKinds)), ", ") }

type infoFlags struct {
	*graphFlags
	kind, dateOrder, memoryLimit string
	asJSON                       bool
}

func infoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "info INPUT",
		Short: "Show how a graph, a log or a table is read, with its first rows",
		Long: "Show how a graph, a log or a table is read: what it holds, its first rows, and every choice made.\n" +
			"INPUT is a name from 'welmax data list', a file, or - for standard input.",
		Example: "  welmax info followers.csv --reverse\n  welmax info orders.csv --as choices",
		Args:    cobra.ExactArgs(1),
	}
	f := &infoFlags{graphFlags: addGraphFlags(cmd)}
	flags := cmd.Flags()
	flags.StringVar(&f.kind, "as", "", "the `KIND` of input: "+kindNames()+" (default: by its header, or else graph)")
	flags.StringVar(&f.dateOrder, "dates", "", "the order of dates such as 01/02/03: dmy, mdy or ymd (default: detected)")
	flags.StringVar(&f.memoryLimit, "memory", "", "stop rather than use more than this `SIZE`, such as 8GB (default: the machine's memory)")
	flags.BoolVar(&f.asJSON, "json", false, "print JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) }
	return cmd
}

func (f *infoFlags) settle(cmd *cobra.Command) (err error) {
	if _, known := inputKinds[f.kind]; !known && f.kind != "" {
		return misuse("--as is %.40q; use one of %s", f.kind, kindNames())
	}
	if f.memoryLimit != "" {
		if f.MemoryLimit, err = memory.Parse(f.memoryLimit); err != nil {
			return misuse("--memory: %w", err)
		}
	}
	_, err = graph.ParseProbability(string(f.Probability))
	if !slices.Contains(logFormats(), f.Format) && adoptionfile.CheckFormat(f.Format) != nil {
		err = cmp.Or(err, graphfile.CheckFormat(f.Format))
	}
	if err = cmp.Or(err, adoptionfile.CheckDateOrder(f.dateOrder)); err != nil {
		return misuse("%w", err)
	}
	return settleText(cmd, &f.Text)
}

func (f *infoFlags) run(cmd *cobra.Command, source string) error {
	if err := f.settle(cmd); err != nil {
		return err
	}
	options := datasets.InspectOptions{Kind: inputKinds[f.kind], GraphOptions: f.GraphOptions, DateOrder: f.dateOrder}
	ctx := termprogress.With(cmd.Context(), cmd.ErrOrStderr())
	if !f.asJSON {
		found, err := datasets.Inspect(ctx, source, &options)
		if err != nil {
			return err
		}
		defer printWarnings(cmd, found.Warnings)
		return printInfo(cmd.OutOrStdout(), found)
	}
	inspect := inspectAsJSON
	if f.kind == "" {
		inspect = inspectWithGraphKeys
	}
	info, err := inspect(ctx, source, options)
	if err != nil {
		return err
	}
	defer printWarnings(cmd, info["warnings"].([]string))
	return printJSON(cmd.OutOrStdout(), info)
}

// inspectAsJSON keeps nothing of the input's content, so that another reading has all the memory.
func inspectAsJSON(ctx context.Context, source string, options datasets.InspectOptions) (map[string]any, error) {
	found, err := datasets.Inspect(ctx, source, &options)
	if err != nil {
		return nil, err
	}
	return infoJSON(found), nil
}

// inspectWithGraphKeys serves the scripts that rely on info reading as a graph whatever can be one, whatever its header suggests.
func inspectWithGraphKeys(ctx context.Context, source string, options datasets.InspectOptions) (map[string]any, error) {
	replay, release, err := textfile.Record(source, options.Text.Stdin)
	if err != nil {
		return nil, err
	}
	defer release()
	if replay != nil {
		options.Text.Stdin = replay
	}
	info, err := inspectAsJSON(ctx, source, options)
	if info["kind"] == "graph" {
		return info, nil
	}
	if replay != nil {
		var lost error
		if options.Text.Stdin, lost = replay.Again(); lost != nil {
			if err == nil {
				info["warnings"] = append(info["warnings"].([]string), fmt.Sprintf("the keys of a graph are left out, "+
					"since no copy of the stream could be kept (%v); pass --as graph, or set TMPDIR to a folder with room", lost))
			}
			return info, err
		}
	}
	options.Kind = datasets.Network
	asGraph, failure := inspectAsJSON(ctx, source, options)
	if failure != nil {
		return info, cmp.Or(err, ctx.Err())
	}
	maps.Copy(asGraph, info)
	return asGraph, nil
}

// infoJSON has a key for each count, beside those that every kind of input has.
func infoJSON(found *datasets.Inspection) map[string]any {
	info := map[string]any{
		"format": 1, "name": found.Name, "sha256": found.Checksum,
		"columns": append([]string{}, found.Columns...), "roles": append([]string{}, found.Roles...),
		"rows":  append([][]string{}, found.Rows...),
		"notes": append([]string{}, found.Notes...), "warnings": append([]string{}, found.Warnings...),
	}
	for name, kind := range inputKinds {
		if kind == found.Kind {
			info["kind"] = name
		}
	}
	for _, count := range found.Counts {
		info[count.Of] = count.Number
	}
	if g, isGraph := found.Value.(*graph.Graph); isGraph {
		facts := g.Info()
		maps.Copy(info, map[string]any{
			"undirected": facts.Undirected, "probability": facts.Probability,
			"self_loops": facts.SelfLoops, "repeats": facts.Repeats, "isolated": facts.Isolated,
		})
	}
	return info
}

func printInfo(w io.Writer, found *datasets.Inspection) error {
	var counts []string
	for _, count := range found.Counts {
		if count.Number == 1 && found.Kind != datasets.Network {
			count.Of = strings.TrimSuffix(count.Of, "s")
		}
		counts = append(counts, fmt.Sprint(count.Number, " ", count.Of))
	}
	more := fmt.Sprintf("\nread as: %s (--as reads it as another kind)", found.Kind)
	if g, isGraph := found.Value.(*graph.Graph); isGraph {
		info, direction := g.Info(), "directed"
		if info.Undirected {
			direction = "undirected"
		}
		more = fmt.Sprintf(", %s\ndropped: %d self-loops, %d repeats\nnodes without arcs: %d",
			direction, info.SelfLoops, info.Repeats, info.Isolated)
	}
	_, err := fmt.Fprintf(w, "%s: %s%s\nsha256: %s\n", escape.OneLine(found.Name), strings.Join(counts, ", "), more, found.Checksum)
	printNotes(w, found.Notes)
	for _, block := range view.Of(found) {
		if rows, isRows := block.(view.Detail); isRows {
			fmt.Fprint(w, "\n", rows)
		}
	}
	return err
}

func printNotes(w io.Writer, notes []string) {
	for _, note := range notes {
		fmt.Fprintln(w, "-", escape.OneLine(note))
	}
}

func printJSON(w io.Writer, value any) error {
	content, err := strictjson.Marshal(value)
	if err == nil {
		_, err = w.Write(content)
	}
	return err
}
