package graph

import (
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
)

func init() {
	view.Register((*Graph).page)
	view.Register((*Info).page)
}

// HTML returns the graph's Info as a notebook shows it.
func (g *Graph) HTML() string {
	if g.Nodes() == 0 {
		return view.Nothing("graph").HTML()
	}
	return g.page().HTML()
}

func (g *Graph) page() view.Page {
	if g == nil {
		return view.Nothing("network")
	}
	info := g.Info()
	return info.page()
}

// page reports a graph's size, every choice made in building it and all that was dropped.
func (info *Info) page() view.Page {
	facts := &tabular.Table{Title: view.Title("Network", info.Name)}
	facts.Add("nodes", info.Nodes)
	facts.Add("arcs", info.Arcs)
	if info.Undirected {
		facts.Add("direction", "undirected: each edge is two arcs")
	} else {
		facts.Add("direction", "directed")
	}
	facts.Add("probability", csr.DescribeRule(info.Probability))
	facts.Add("nodes without arcs", info.Isolated)
	facts.Add("self-loops dropped", info.SelfLoops)
	facts.Add("repeats dropped", info.Repeats)
	origin := view.Origin{Checksum: info.Checksum, StandIn: info.StandIn, Notes: info.Notes, Warnings: info.Warnings}
	return origin.Page(facts)
}
