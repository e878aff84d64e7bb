package main

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
)

// fileCase runs a command on a file in testdata/files, which {} stands for.
type fileCase struct {
	command string
	// want lists PATH=VALUE pairs in the JSON. A path goes through a list by position, or by the name of an entry.
	// If it is empty, the command must fail.
	want string
	// doubt is a part of what standard error must say. If it is empty, that must be too.
	doubt string
}

// The files are made up, in the shapes that public files and common programs have.
func TestFilesAsPeopleHaveThem(t *testing.T) {
	const (
		learn     = "learn {} --corrections 0"
		influence = "influence --graph friends.csv --log {} --no-checks --model constant"
		solve     = "solve --budget 1 --solver degree --simulations 10 "
		info      = "info {}"

		byCar    = "choices=30 items.car.probability=0.666667"
		bySecond = "choices=30 items.2.probability=0.666667"
		cascades = "adoptions=177 items=36 periods=177 tied=0"
		ring     = "nodes=6 arcs=12"
	)
	t.Chdir("testdata/files")
	for name, c := range map[string]fileCase{
		"choice-long-numeric.csv":     {learn, bySecond, ""},
		"choice-long-flag.csv":        {learn, byCar, "the sets on offer differ"},
		"choice-as-basket.csv":        {learn, byCar, ""},
		"choice-true-false.csv":       {learn + " --columns chid,alt,choice", byCar, ""},
		"choice-wide.dat":             {learn, bySecond, ""},
		"ratings-as-baskets.inter":    {learn, "choices=60 items.length=42", "make one basket"},
		"shop-export.csv":             {learn, "choices=14 items.tea.probability=0.166667", ""},
		"more-items-than-baskets.csv": {"learn {}", "items.0.name=staple", "far more than any other"},

		"date-and-time.xlsx":      {influence, cascades, ""},
		"date-and-time.parquet":   {influence, cascades, ""},
		"half-swapped-dates.xlsx": {influence, "adoptions=177", "after the 12th"},
		"log-returns.csv":         {influence, cascades, "are returns"},
		"log-events.csv":          {influence, "adoptions=204", "--log-where 'event_type=purchase'"},
		"log-two-dates.csv":       {influence, cascades, "time=created_at"},
		"time-of-adoption.csv":    {influence, "items=1 adoptions=20 periods=7", "too thin"},
		"cascades.txt":            {influence, cascades, ""},
		"double-colon.dat":        {influence, cascades, ""},
		"typed-header.inter":      {influence, cascades, ""},
		"time-first.csv":          {influence, cascades, ""},
		"check-ins.tsv":           {influence, cascades, ""},
		"time-web-log.csv":        {influence, cascades, ""},
		"time-iso-basic.csv":      {influence, cascades, ""},

		"target-first.parquet":         {"evaluate --graph {} --probability 1 --items item.csv --allocation first.txt", "welfare.mean=6", ""},
		"relations.net":                {info, "nodes=6", "were read as one network"},
		"netinf-network.txt":           {info, ring, ""},
		"column-names-graph.parquet":   {info, ring, ""},
		"column-names-choices.parquet": {learn, "choices=14", ""},
		"column-names-list.parquet":    {solve + "--graph net.csv --items item.csv --exclude {}", "allocation.tea.0=ann", ""},
		"unused-nested.parquet":        {info + " --columns source,target", ring, ""},
		"old-lz4.parquet":              {info, ring, ""},
		"spark-output.parquet":         {info, ring, ""},
		"lines.json":                   {info, ring, ""},
		"node-attributes.graphml":      {solve + "--graph {} --items item.csv --nodes {}", "spent=7", ""},
		"citations.zip":                {info, "arcs=3", ""},
		"formula-noise.xlsx":           {solve + "--graph abc.csv --items {}", "", "formula"},
		"filtered.xlsx":                {solve + "--graph abc.csv --items item.csv --allow {}", "allocation.tea.length=1", "hidden"},
		"unit-format.xlsx":             {info, "arcs=3", ""},
		"error-cells.xlsx":             {info, "nodes=3", "lack one of an arc's two nodes"},
		"text-numbers.xlsx":            {"evaluate --graph tree.csv --items item.csv --allocation seed.csv --nodes {} --decimal comma", "spent=1500", ""},
		"float16.parquet":              {info, "arcs=4 probability=column", ""},
		"pandas-matrix.parquet":        {info, "nodes=4 arcs=4", ""},
		"infinity.json":                {info, "arcs=2", ""},
		"timestamps.gexf":              {info, "kind=graph", "changes over time"},
	} {
		t.Run(name, func(t *testing.T) { c.check(t, name) })
	}
	// The options that the warnings offer settle them.
	fileCase{influence + " --log-where event_type=purchase", cascades, ""}.check(t, "log-events.csv")
	fileCase{influence + " --log-columns time=purchased_at", cascades, ""}.check(t, "log-two-dates.csv")
	fileCase{influence + " --log-columns returns=none", "adoptions=189", ""}.check(t, "log-returns.csv")
}

func (c fileCase) check(t *testing.T, name string) {
	t.Helper()
	status, stdout, stderr := feed(t, "", strings.ReplaceAll(c.command, "{}", name)+" --json")
	if (status == 0) != (c.want != "") || !strings.Contains(stderr, c.doubt) || c.doubt == "" && stderr != "" {
		t.Fatalf("status %d with %q, want %q", status, stderr, c.doubt)
	}
	var result any
	if err := json.Unmarshal([]byte(stdout), &result); err != nil && status == 0 {
		t.Fatal(err)
	}
	for pair := range strings.FieldsSeq(c.want) {
		path, want, _ := strings.Cut(pair, "=")
		got := result
		for step := range strings.SplitSeq(path, ".") {
			got = stepInto(got, step)
		}
		if number, isNumber := got.(float64); isNumber {
			got = math.Round(number*1e6) / 1e6
		}
		if fmt.Sprint(got) != want {
			t.Errorf("%s is %v, want %s", path, got, want)
		}
	}
}

func stepInto(value any, step string) any {
	if object, isObject := value.(map[string]any); isObject {
		return object[step]
	}
	list, _ := value.([]any)
	if step == "length" {
		return len(list)
	}
	for _, entry := range list {
		if stepInto(entry, "name") == step {
			return entry
		}
	}
	if at, err := strconv.Atoi(step); err == nil && at < len(list) {
		return list[at]
	}
	return nil
}
