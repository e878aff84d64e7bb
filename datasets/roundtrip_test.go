package datasets

import (
	"encoding/csv"
	"fmt"
	"html"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// awkward holds the parts that names are made of.
var awkward = []string{
	"a", "b", "0", "7", "007", "18446744073709551616", "1.5", "1,5", "é", "東", " ", ",", ";", "|", "\t", "\n", `"`, "'", "#", "%", "//",
	"=", "+", "-", "@", "{}", "<b>", "&", `\`, "source", "target", "node", "item",
}

// cases runs a test for many seeds, with distinct awkward names.
func cases(t *testing.T, test func(random *rand.Rand, names []string) error) {
	seeds := uint64(300)
	if testing.Short() {
		seeds = 20
	}
	for seed := range seeds {
		random := rand.New(rand.NewPCG(seed, 0))
		var names []string
		for count := 2 + random.IntN(6); len(names) < count; {
			name := ""
			for range 1 + random.IntN(3) {
				name += pick(random, awkward)
			}
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
		if err := test(random, names); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func pick[T any](random *rand.Rand, values []T) T { return values[random.IntN(len(values))] }

func randomArcs(random *rand.Rand, names []string) []graph.Arc {
	arcs := []graph.Arc{{From: names[0], To: names[1], Weight: 0.125}}
	for range random.IntN(12) {
		arcs = append(arcs, graph.Arc{From: pick(random, names), To: pick(random, names), Weight: random.Float64()})
	}
	return arcs
}

func TestOwnEdgeListsReadBack(t *testing.T) {
	folder := t.TempDir()
	cases(t, func(random *rand.Rand, names []string) error {
		options := graph.Options{Nodes: names, Undirected: random.IntN(2) == 0, Probability: pick(random, []graph.Probability{"wc", "column", "1"})}
		want, path := must(graph.New(randomArcs(random, names), &options)), filepath.Join(folder, pick(random, []string{"g", "g.gz"}))
		must(0, WriteGraph(t.Context(), path, want))
		if got, err := Graph(path); err != nil || arcsOf(got) != arcsOf(want) || !slices.Equal(got.Names(), want.Names()) {
			return fmt.Errorf("got %q, %w; want %q", arcsOf(got), err, arcsOf(want))
		}
		return nil
	})
}

// foreignCSV writes rows as another program would. Like a spreadsheet, it would
// not protect outer spaces or a leading comment mark, so names must avoid those.
func foreignCSV(random *rand.Rand, rows [][]string) string {
	var text strings.Builder
	writer := csv.NewWriter(&text)
	writer.Comma = pick(random, []rune(",;\t|"))
	must(0, writer.WriteAll(rows))
	return pick(random, disguises)(text.String())
}

func enclosed(names []string) []string {
	for i, name := range names {
		names[i] = "x" + name + "x"
	}
	return names
}

func TestOtherProgramsGraphsReadBack(t *testing.T) {
	cases(t, func(random *rand.Rand, names []string) error {
		arcs := randomArcs(random, enclosed(names))
		rows, gml, graphML := [][]string{{"Source", "Target", "Weight"}}, "graph [ directed 1\n", `<graphml><key id="weight"/><graph edgedefault="directed">`
		for id, name := range names {
			gml += fmt.Sprintf("node [ id %d label \"%s\" ]\n", id, html.EscapeString(name))
		}
		attribute := strings.NewReplacer("\n", "&#10;", "\t", "&#9;", "&", "&amp;", "<", "&lt;", `"`, "&quot;").Replace
		for _, arc := range arcs {
			rows = append(rows, []string{arc.From, arc.To, fmt.Sprint(arc.Weight)})
			gml += fmt.Sprintf("edge [ source %d target %d weight %v ]\n", slices.Index(names, arc.From), slices.Index(names, arc.To), arc.Weight)
			graphML += fmt.Sprintf(`<edge source="%s" target="%s"><data key="weight">%v</data></edge>`, attribute(arc.From), attribute(arc.To), arc.Weight)
		}
		want := arcsOf(must(graph.New(arcs, nil)))
		for _, content := range []string{foreignCSV(random, rows), pick(random, disguises)(gml + "]\n"), pick(random, disguises)(graphML + "</graph></graphml>")} {
			if got, err := ReadGraph(t.Context(), "-", &GraphOptions{Text: piped(content)}); err != nil || arcsOf(got) != want {
				return fmt.Errorf("%q: got %q, %w; want %q", content, arcsOf(got), err, want)
			}
		}
		return nil
	})
}

func TestLongLogsReadBack(t *testing.T) {
	cases(t, func(random *rand.Rand, names []string) error {
		names = enclosed(names)
		choices, rows := make([][]string, 1+random.IntN(8)), [][]string(nil)
		for basket := range choices {
			for range 1 + random.IntN(4) {
				item := pick(random, names)
				choices[basket], rows = append(choices[basket], item), append(rows, []string{fmt.Sprint(basket), item})
			}
		}
		random.Shuffle(len(rows), reflect.Swapper(rows))
		content := foreignCSV(random, append([][]string{{"order_id", "product"}}, rows...))
		if got, err := ReadChoices(t.Context(), "-", &ChoiceOptions{Text: piped(content)}); err != nil || choicesOf(got) != choicesOf(must(learn.NewLog(choices))) {
			return fmt.Errorf("%q was misread: %w", content, err)
		}
		return nil
	})
}

func TestOwnItemsAndAllocationsReadBack(t *testing.T) {
	folder := t.TempDir()
	cases(t, func(random *rand.Rand, names []string) error {
		var list []uic.Item
		allocation := uic.Allocation{}
		for _, name := range names {
			list = append(list, pick(random, []uic.Item{
				{Name: name}, {Name: name, Utility: random.NormFloat64(), Noise: uic.Normal{Sigma: random.Float64()}},
				{Name: name, Value: random.Float64(), Price: random.Float64(), Noise: uic.Discrete{-1, 1}},
			}))
			allocation[name] = names[random.IntN(len(names)):]
		}
		items, path := must(uic.NewItems(list, []uic.Bundle{{Items: names[:2], Value: 1 + random.Float64()}})), filepath.Join(folder, "items")
		must(0, WriteItems(path, items))
		if got, err := Items(path); err != nil || !reflect.DeepEqual(got.List(), items.List()) || !reflect.DeepEqual(got.Bundles(), items.Bundles()) {
			return fmt.Errorf("got %v, %w; want %v", got, err, items)
		}
		for _, name := range []string{"seeds.json", "seeds.csv"} {
			must(0, WriteAllocation(filepath.Join(folder, name), allocation))
			if got, err := Allocation(filepath.Join(folder, name)); err != nil || !reflect.DeepEqual(got, allocation) {
				return fmt.Errorf("%s: got %q, %w; want %q", name, got, err, allocation)
			}
		}
		return nil
	})
}
