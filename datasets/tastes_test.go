package datasets

import (
	"fmt"
	"maps"
	"strings"
	"testing"
)

func TestReadTastes(t *testing.T) {
	const both = "false [tea coffee] map[ann:[1.5 NaN] bob:[-1 2]]"
	for content, want := range map[string]string{
		"node,tea,coffee\nann,1.5,\nbob,-1,2\n":                                  both,
		"User;tea;coffee\r\nann;1,5;NA\r\nbob;-1;2\r\n":                          both,
		",node,tea,coffee\n0,ann,1.5,\n1,bob,-1,2\n":                             both,
		"node,item,utility\nann,tea,1.5\nbob,coffee,2\nbob,tea,-1\n":             both,
		"Users\nnode,tea,coffee\nann,1.5,\nbob,-1,2\n":                           both,
		"```csv\nnode,tea,coffee\nann,1.5,\nbob,-1,2\n```\n":                     both + " [standard input: rows that are not data",
		"node,item,utility\nann,tea,1.5\nbob,coffee,2\nbob,tea,-1\nTotal,,2.5\n": both + " [standard input: rows that are not data",
		"id,node,tea,coffee,remark\n1,ann,1.5,,new\n2,bob,-1,2,\n":               both + ` [standard input: columns of ids or words were not read ("id", "remark")`,
		",tea,coffee\nann,1.5,\nbob,-1,2\n":                                      both + " [standard input: the first column was taken for the nodes",
		"node,tea,coffee\nann,1.5,#DIV/0!\nbob,-1,2\n":                           both + " [standard input: a spreadsheet's errors, such as #DIV/0! on line 2",
		"node,tea,tea\nann,1,\nbob,,2\n":                                         `two columns are named "tea"`,
		"node,item,utility\nann,,1\n":                                            "line 2: a utility has no item",
		"group,7\n1.0,3\n":                                                       "true [7] map[1:[3]]",
		"ann,1,2\nbob,3,4\n":                                                     "no column is named node or group",
		"node,group,tea\nann,east,1\n":                                           "tastes go by one of them",
		"node,item\nann,tea\n":                                                   "both of the columns item and utility",
		"node,tea\nann,1\nann,2\n":                                               `node "ann" is repeated`,
		"node,item,utility\nann,tea,1\nann,tea,2\n":                              "two utilities",
		"node,tea\nann,lots\n":                                                   "lots",
		"node,tea\nann,1e200\n":                                                  "give a finite number",
		"node,tea,coffee\n,1,2\n":                                                "names no node",
	} {
		tastes, warnings, err := ReadTastes(t.Context(), "-", new(piped(content)))
		got := fmt.Sprint(tastes.ByGroup(), " ", tastes.Items(), " ", maps.Collect(tastes.All()), warnings)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q:\n got %s\nwant %s", content, got, want)
		}
	}
}

func TestALongTableOfTastesKeepsEveryCell(t *testing.T) {
	const nodes = 2500
	var table strings.Builder
	table.WriteString("node,item,utility\n")
	for node := range nodes {
		fmt.Fprintf(&table, "%d,tea,%[1]d\n", node)
	}
	table.WriteString("1500,jam,-1\n")
	tastes, _, err := ReadTastes(t.Context(), "-", new(piped(table.String())))
	rows := maps.Collect(tastes.All())
	if err != nil || len(rows) != nodes {
		t.Fatalf("got %d rows, %v", len(rows), err)
	}
	for name, row := range rows {
		if want := "[" + name + " NaN]"; name != "1500" && fmt.Sprint(row) != want || name == "1500" && fmt.Sprint(row) != "[1500 -1]" {
			t.Errorf("%s has %v", name, row)
		}
	}
}

func FuzzTastes(f *testing.F) {
	f.Add("node,tea,coffee\nann,1.5,\nbob,-1,2\n")
	f.Add("group;item;utility\n1;tea;0,5\n")
	f.Add(",id,tea,remark\nann,1,#REF!,new\n")
	f.Add(`{"node": "ann", "tea": 1}` + "\n" + `{"node": 7, "jam": null}`)
	f.Fuzz(func(t *testing.T, content string) {
		tastes, _, err := ReadTastes(t.Context(), "-", new(piped(content)))
		checkNoPanic(t, content, err)
		for name, row := range tastes.All() {
			if name == "" || len(row) != len(tastes.Items()) {
				t.Errorf("%q has %v for the items %q", name, row, tastes.Items())
			}
		}
	})
}
