package view

import (
	"cmp"
	"strings"

	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/render/tabular"
)

var probabilityRules = map[string]string{
	"wc":         "weighted cascade: 1/in-degree",
	"weighted":   "weight over the total incoming weight",
	"column":     "as given with each arc",
	"trivalency": "0.1, 0.01 or 0.001 at random",
}

// Graph reports a graph's size, every choice made in building it and all that was dropped.
func Graph(info csr.Info) Page {
	facts := &tabular.Table{Title: titled("Network", info.Name)}
	facts.Add("nodes", info.Nodes)
	facts.Add("arcs", info.Arcs)
	if info.Undirected {
		facts.Add("direction", "undirected: each edge is two arcs")
	} else {
		facts.Add("direction", "directed")
	}
	facts.Add("probability", cmp.Or(probabilityRules[info.Probability], info.Probability+" on every arc"))
	facts.Add("nodes without arcs", info.Isolated)
	facts.Add("self-loops dropped", info.SelfLoops)
	facts.Add("repeats dropped", info.Repeats)
	return origin{info.Checksum, info.StandIn, info.Notes, info.Warnings}.around(facts)
}

type logInfo = struct {
	Name            string
	Choices         int64
	Items           int
	LargestSize     int
	Checksum        string
	Notes, Warnings []string
}

// Log reports a learn.LogInfo.
func Log[I ~logInfo](given I) Page {
	info := logInfo(given)
	facts := &tabular.Table{Title: titled("Choice log", info.Name)}
	facts.Add("choices", info.Choices)
	facts.Add("items", info.Items)
	facts.Add("largest choice", info.LargestSize)
	return origin{info.Checksum, "", info.Notes, info.Warnings}.around(facts)
}

// origin is where data came from and what was done to it.
type origin struct {
	checksum, standIn string
	notes, warnings   []string
}

// shownDigits of a checksum tell files apart and fit on a phone.
const shownDigits = 16

func (o origin) around(facts *tabular.Table, more ...Block) Page {
	if o.checksum != "" {
		facts.Add("SHA-256", tabular.Shown{Value: o.checksum, Text: o.checksum[:min(shownDigits, len(o.checksum))] + "…"})
	}
	for _, note := range o.notes {
		facts.Add("note", note)
	}
	var page Page
	if o.standIn != "" {
		page = page.Warn("this is built-in data that stands in for the real data. To get that, run: " + o.standIn)
	}
	return append(append(page, facts), more...).Warn(o.warnings...)
}

func titled(kind, name string) string { return strings.TrimSuffix(kind+": "+name, ": ") }
