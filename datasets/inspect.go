package datasets

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/datasets/internal/itemfile"
	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/format/adoptionfile"
	"github.com/welmax/welmax/internal/format/choicefile"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/graphfile"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/format/nodefile"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/uic"
)

// The kinds of input that no named data set is.
const (
	NodeFile       Kind = "table of nodes"
	ItemFile       Kind = "table of items"
	TasteFile      Kind = "table of tastes"
	AllocationFile Kind = "allocation"
)

// InspectOptions says how to inspect an input. Nil means the zero value.
type InspectOptions struct {
	// Kind is what to read the input as. Empty means what its header shows it to be, or else a network.
	Kind Kind
	// Of the GraphOptions, Format, Text and MemoryLimit serve every kind.
	GraphOptions
	// DateOrder is as in [AdoptionOptions].
	DateOrder string
}

// Inspect reads any input, given a name from the [Registry], a path, or "-" for standard
// input, and says how: as what, with which columns in which roles, and with which doubts.
func Inspect(ctx context.Context, source string, options *InspectOptions) (*Inspection, error) {
	given := orZero(options)
	set, named := lookUp(source)
	paths := []string{source}
	limit, err := memory.Resolve(given.MemoryLimit)
	if named && err == nil {
		given.Kind = cmp.Or(given.Kind, set.Kind)
		_, paths, err = locate(source, given.Kind)
		if len(given.Text.Columns) == 0 {
			given.Text.Columns = set.columns
		}
	}
	if err != nil {
		return nil, err
	}
	names := slices.Concat(namesOf(Network, ChoiceLog, AdoptionLog), slices.Sorted(maps.Keys(configurations)))
	file, err := given.Text.openWithin(ctx, limit, paths[0], names...)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	given.Text.opened = file // A stream can be opened only once.
	inspection := &Inspection{Kind: given.Kind}
	if given.Kind == "" {
		inspection.Kind = given.detectKind(file)
	}
	if replay, is := given.Text.Stdin.(*textfile.Replay); is && given.Kind == "" && inspection.Kind == Network {
		replay.Forget() // Only another kind is read again as a network, and a network's stream may be huge.
	}
	if err := inspection.read(ctx, source, file, given); err != nil {
		// A file of another kind fails with the offer of some option, unlike a damaged one.
		if fields, is := errors.AsType[*ReadError](err); is && fields.Option != "" && given.Kind == "" {
			err = fmt.Errorf("%w (it was read as %s; --as picks another kind)", err, inspection.Kind.withArticle())
		}
		return nil, err
	}
	return inspection, nil
}

var jsonKinds = []struct {
	key  string
	kind Kind
}{{`"allocation"`, AllocationFile}, {`"subset-choice"`, ChoiceLog}, {`"(links|edges|nodes)"`, Network}, {`"items"`, ItemFile}}

// detectKind takes a file for a network unless it shows itself to be something else, and the options allow that.
func (o InspectOptions) detectKind(file *textfile.File) Kind {
	switch {
	case slices.Contains(choicefile.FormatNames(), o.Format), o.Format == probabilitiesFormat:
		return ChoiceLog
	case o.DateOrder != "", o.Format != "" && adoptionfile.CheckFormat(o.Format) == nil:
		return AdoptionLog
	case o.Undirected || o.Reverse || o.Format != "" || o.Attribute != "" || o.Probability != "" && o.Probability != "auto":
		return Network
	}
	if head, _, _ := file.Peek(1); itemfile.IsJSON(file) {
		for _, known := range jsonKinds {
			if regexp.MustCompile(known.key).MatchString(head) {
				return known.kind
			}
		}
		return Network
	}
	return kindOfTable(delimited.Peek(file, o.Text.table()))
}

func kindOfTable(p delimited.Preview) Kind {
	// Columns that are listed in order say nothing of the kind, and have always been those of a graph.
	asGraph := layout.Detect(p, layout.Schema{IsHeader: graphfile.NamesEnds})
	listed := slices.ContainsFunc(p.Options.Columns, func(entry string) bool { return !strings.Contains(entry, "=") })
	if len(p.Sample) == 0 || listed || graphfile.NamesEnds(asGraph.Header) {
		return Network
	}
	hasHeader := func(isHeader func([]string) bool) bool {
		return isHeader(layout.Detect(p, layout.Schema{IsHeader: isHeader}).Header)
	}
	adoptions := adoptionfile.Detect(p)
	choices, isChoiceLog := choicefile.Layout(p, choicefile.Options{})
	switch {
	case hasHeader(itemfile.IsItemsHeader):
		return ItemFile
	case adoptionfile.IsEvident(&adoptions) && (!isChoiceLog || !choicefile.NamesBaskets(choices.Header)),
		adoptionfile.HoldsCascades(p):
		return AdoptionLog
	case isChoiceLog, hasHeader(itemfile.IsProbabilityHeader) && itemfile.HoldsProbabilities(p):
		return ChoiceLog
	case hasHeader(itemfile.IsSeedHeader):
		return AllocationFile
	case hasHeader(nodefile.IsHeader):
		return NodeFile
	}
	return Network
}

// read takes the first rows from the open file, and then reads all of it as its kind.
func (i *Inspection) read(ctx context.Context, source string, file *textfile.File, o InspectOptions) (err error) {
	table := o.Text.table()
	if i.Kind == NodeFile {
		if _, err := graphfile.NodeAttributes(ctx, file, table); err != nil {
			return err
		}
	}
	p := delimited.Peek(file, table)
	isTable := !itemfile.IsJSON(file) && len(p.Sample) > 0
	l := layout.At(p, 0, false)
	var warnings []string
	switch i.Kind {
	case Network:
		l, isTable = graphfile.EdgeListLayout(file, o.reader())
		i.Value, err = ReadGraph(ctx, source, &o.GraphOptions)
	case ChoiceLog:
		choices := &ChoiceOptions{Format: o.Format, Text: o.Text, MemoryLimit: o.MemoryLimit}
		if o.Format == probabilitiesFormat || o.Format == "" && (itemfile.HoldsProbabilities(p) || !isTable && !delimited.StartsWithList(file)) {
			i.Value, err = ReadModel(ctx, source, choices, nil)
			break
		}
		l, _ = choicefile.Layout(p, choicefile.Options{Format: o.Format})
		i.Value, err = ReadChoices(ctx, source, choices)
	case AdoptionLog:
		if o.Format != adoptionfile.Cascades && !adoptionfile.HoldsCascades(p) {
			l = adoptionfile.Detect(p)
		}
		i.Value, err = ReadAdoptions(ctx, source, &AdoptionOptions{o.Format, o.DateOrder, o.Text, o.MemoryLimit})
	case NodeFile:
		unknown := func(string) bool { return false }
		if l = nodefile.DetectTable(p, unknown, false); l.Refused() && (p.Width == 1 || p.Complete && len(p.Sample) == 1) {
			l = nodefile.DetectList(p, unknown)
			i.Value, warnings, err = ReadNodeList(ctx, source, nil, &o.Text)
		} else {
			i.Value, warnings, err = ReadNodes(ctx, source, nil, &o.Text)
		}
	case TasteFile:
		l = nodefile.DetectTastes(p)
		i.Value, warnings, err = ReadTastes(ctx, source, &o.Text)
	case ItemFile:
		l = layout.Detect(p, layout.Schema{IsHeader: itemfile.IsItemsHeader})
		i.Value, warnings, err = ReadItems(ctx, source, &o.Text)
	case AllocationFile:
		l = layout.Detect(p, itemfile.SeedSchema)
		i.Value, warnings, err = ReadAllocation(ctx, source, uic.Problem{}, &o.Text)
	default:
		return fmt.Errorf("%s cannot be inspected as %q; give a network, a log, or a file of nodes, items, tastes or seeds", source, i.Kind)
	}
	if err != nil {
		return err
	}
	i.Name, i.Checksum, i.Notes, i.Warnings = file.Name(), file.Checksum(), file.Notes, warnings
	if isTable {
		i.takeRows(&l)
	}
	i.summarise()
	return nil
}
