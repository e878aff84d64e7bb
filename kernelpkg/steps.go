package kernelpkg

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/welmax/welmax/internal/render/figure"
	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// maxStepNodes is as many named nodes as a panel can hold legibly.
const maxStepNodes = 60

// settledShare of the final adopters ends a figure of adoption, whose long flat tail would say nothing.
const settledShare = 0.999

// Adoption draws the expected adopters of each item by the end of each time
// step, until every item is within 0.1% of its final count.
func Adoption(outcome *uic.Outcome) *Figure {
	if outcome == nil {
		return faulty(errors.New("the outcome is nil; get one from uic.Simulate"))
	}
	table := NewTable("Adoption over time", "item", "step", "adopters")
	settled := slices.IndexFunc(outcome.Steps, func(step uic.Step) bool {
		return !slices.ContainsFunc(outcome.Items, func(item string) bool {
			return step.Adopters[item].Mean < settledShare*outcome.Adopters[item].Mean
		})
	})
	for _, item := range outcome.Items {
		for _, step := range outcome.Steps[:cmp.Or(settled+1, len(outcome.Steps))] {
			table.Add(item, step.Time, step.Adopters[item])
		}
	}
	return Lines(table, "step", "adopters", "item")
}

// Steps draws a diffusion from uic.Trace on a network of up to 60 nodes, with a
// panel for each step. Nodes have the colour of what they hold, a ring if they
// have just adopted it, and coloured arrows along which they pass it on.
func Steps(run *uic.Diffusion) *Figure {
	if run == nil || run.Graph == nil || run.Graph.Nodes() == 0 {
		return faulty(errors.New("the diffusion is empty; get one from uic.Trace"))
	}
	if run.Graph.Nodes() > maxStepNodes {
		return faulty(fmt.Errorf("a diffusion on %d nodes is too large to draw, as %d is the most; "+
			"use Neighbourhood or Adoption",
			run.Graph.Nodes(), maxStepNodes))
	}
	names := run.Graph.Names()
	picture := wholeNetwork(run.Graph)
	picture.Groups = slices.Clone(run.Items)
	for _, adoption := range slices.Concat(run.Steps...) {
		groupOf(&picture.Groups, adoption.Items) // Every panel gets the whole legend.
	}
	const key = "A ring marks a node that has just adopted, and coloured arrows are its live arcs. "
	f := &Figure{data: adoptions(run), caption: key + welfareOf(run)}
	for t, step := range run.Steps {
		picture.Nodes = slices.Clone(picture.Nodes)
		picture.Links = slices.Clone(picture.Links)
		for v := range picture.Nodes {
			picture.Nodes[v].Ringed = false
		}
		for l := range picture.Links {
			picture.Links[l].Group = figure.NoGroup
		}
		for _, adoption := range step {
			v := slices.Index(names, adoption.Node)
			group := groupOf(&picture.Groups, adoption.Items)
			if v < 0 {
				return faulty(fmt.Errorf("the diffusion's graph has no node %q; get a diffusion from uic.Trace", adoption.Node))
			}
			node := &picture.Nodes[v]
			node.Group = group
			node.Ringed = true
			node.Tip = fmt.Sprintf("%s holds %s, worth %s",
				node.Label, picture.Groups[group], tabular.Format(adoption.Utility))
			for l, link := range picture.Links {
				if link.From == v && slices.Contains(adoption.Reaches, names[link.To]) {
					picture.Links[l].Group = group
				}
			}
		}
		f.panels = append(f.panels, figure.Panel{Picture: picture, Title: fmt.Sprint("Step ", t+1)})
	}
	if f.panels == nil {
		f.panels = []figure.Panel{{Picture: picture, Title: "Nobody adopts"}}
	}
	return f
}

// wholeNetwork has every node named and every arc as an arrow, all in grey.
func wholeNetwork(g *graph.Graph) figure.Network {
	names := g.Names()
	picture := figure.Network{Arrows: true}
	radius := 9 - 4*vg.Length(len(names))/maxStepNodes
	for v, name := range names {
		picture.Nodes = append(picture.Nodes, figure.Node{Label: name, Tip: name, Group: figure.NoGroup, Radius: radius})
		for _, arc := range g.Out(name) {
			picture.Links = append(picture.Links, figure.Link{From: v, To: slices.Index(names, arc.To), Group: figure.NoGroup})
		}
	}
	picture.At = figure.Arrange(len(names), picture.Links)
	return picture
}

// groupOf returns the place of an item or a bundle in a legend, adding it if it is new.
func groupOf(groups *[]string, items []string) int {
	name := strings.Join(items, " + ")
	if !slices.Contains(*groups, name) {
		*groups = append(*groups, name)
	}
	return slices.Index(*groups, name)
}

func adoptions(run *uic.Diffusion) *Table {
	table := NewTable("Diffusion", "step", "node", "holds", "utility", "reaches")
	for t, step := range run.Steps {
		for _, adoption := range step {
			table.Add(t+1, adoption.Node, strings.Join(adoption.Items, " + "), adoption.Utility, adoption.Reaches)
		}
	}
	return table.Captioned(welfareOf(run))
}

func welfareOf(run *uic.Diffusion) string {
	return "Welfare at the end is " + tabular.Format(run.Welfare) + "."
}
