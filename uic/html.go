package uic

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
)

func init() {
	view.Register((*Items).page)
	view.Register((*Allocation).page)
	view.Register((*Outcome).page)
	view.Register((*NodeAdoption).page)
	view.Register((*Problem).page)
	view.Register((*Diffusion).page)
}

// MeanStdErr returns both fields. Tables and figures know an estimate by this method.
func (e Estimate) MeanStdErr() (mean, stdErr float64) { return e.Mean, e.StdErr }

// HTML returns the items as a notebook shows them.
func (it *Items) HTML() string { return it.page().HTML() }

func (it *Items) page() view.Page {
	if it.empty() {
		return view.Nothing("items")
	}
	table := &tabular.Table{
		Title:   "Items",
		Columns: []string{"item", "value", "price", "utility", "noise", "expected gain"},
		Note:    it.properties(),
	}
	for _, item := range it.List() {
		var value, price, noise, truncated any
		if item.Value != 0 || item.Price != 0 {
			value = item.Value
			price = item.Price
		}
		if mean, err := it.Truncated(item.Name); item.Noise != nil && err == nil {
			noise = noiseName(item.Noise)
			truncated = mean
		}
		table.Add(item.Name, value, price, item.Utility, noise, truncated)
	}
	for _, bundle := range it.Bundles() {
		table.Add(view.Bundle(bundle.Items), view.UnlessZero(bundle.Value), nil, bundle.Utility)
	}
	return view.Page{view.Compact(table)}
}

// properties says in plain words how the items bear on each other.
func (it *Items) properties() string {
	sentences := []string{"An item's utility is its benefit to one person."}
	if slices.ContainsFunc(it.List(), func(item Item) bool { return item.Noise != nil }) {
		sentences = append(sentences, "Noise makes it uncertain, and the expected gain counts a negative utility as 0.")
	}
	if len(it.List()) == 1 {
		return strings.Join(sentences, " ")
	}
	if it.PureCompetition() {
		sentences = append(sentences, "Pure competition: nobody holds two items.")
	} else {
		sentences = append(sentences, "A person may hold several items.")
	}
	if !it.Submodular() {
		sentences = append(sentences, "Some item adds more when it is held with others.")
	}
	if name, exists := it.Superior(); exists {
		sentences = append(sentences, "The superior item is "+name+", which always beats the others.")
	}
	return strings.Join(sentences, " ")
}

// noiseName describes the library's noise in words, and any other as it would be written in Go.
func noiseName(n Noise) string {
	switch n := n.(type) {
	case Normal:
		return "normal, standard deviation " + tabular.Format(n.Sigma)
	case TruncatedNormal:
		return noiseName(Normal{n.Sigma}) + ", within ±" + tabular.Format(n.Bound)
	case Uniform:
		return "uniform within ±" + tabular.Format(n.HalfWidth)
	case Discrete:
		values := make([]string, len(n))
		for i, value := range n {
			values[i] = tabular.Format(value)
		}
		return "one of " + strings.Join(values, ", ")
	case fmt.Stringer:
		return n.String()
	}
	value := reflect.Indirect(reflect.ValueOf(n))
	if value.Kind() != reflect.Struct && value.Kind() != reflect.Slice {
		return fmt.Sprintf("%T", n)
	}
	return fmt.Sprintf("%s%+v", value.Type().Name(), value)
}

// HTML returns the allocation as a notebook shows it.
func (a Allocation) HTML() string { return a.page().HTML() }

func (a Allocation) page() view.Page { return view.Allocation(a) }

// HTML returns the outcome as a notebook shows it.
func (o *Outcome) HTML() string { return o.page().HTML() }

func (o *Outcome) page() view.Page {
	if o == nil {
		return view.Nothing("outcome")
	}
	facts := &tabular.Table{Title: "Outcome", Note: "Exact values."}
	if o.Simulations > 0 {
		facts.Note = "Mean ± standard error over " + tabular.Format(o.Simulations) + " simulations, which takes the probabilities and utilities as given."
	}
	facts.Add("welfare", o.Welfare)
	for _, item := range view.Ordered(o.Adopters, o.Items) {
		facts.Add("adopters of "+item, o.Adopters[item])
	}
	page := view.Page{facts}
	if len(o.Groups) > 0 {
		page = append(page, o.Groups.page()...)
	}
	if o.ByNode != nil {
		page = append(page, view.Detail(o.ByNode.page()))
	}
	return page.Warn(o.Warnings...)
}

// shownAdopters is how many nodes a reader sees of a NodeAdoption.
const shownAdopters = 10

// HTML returns the likeliest adopters as a notebook shows them.
func (a *NodeAdoption) HTML() string { return a.page().HTML() }

func (a *NodeAdoption) page() view.Page {
	if a == nil || a.graph == nil {
		return view.Nothing("adoption by node")
	}
	table := &tabular.Table{Title: "Likeliest adopters", Columns: append([]string{"node", "label"}, a.items...)}
	table.Note = "Each node's probability of adopting each item. Nodes that adopt in every simulation, as seeds do, are left out."
	for _, v := range a.likeliest(shownAdopters) {
		row := []any{a.graph.Name(v), a.labels[v]}
		for item := range a.items {
			probability := a.share(v, item)
			row = append(row, tabular.Shown{Value: probability, Text: tabular.Fixed(100*probability, 1).Text + "%"})
		}
		table.Add(row...)
	}
	if len(table.Rows) == 0 {
		return view.Page{view.Text("Every node adopts in all simulations or in none.")}
	}
	return view.Page{view.Compact(table)}
}

// page counts the adoptions of each step. Package kernelpkg draws a small diffusion instead.
func (d *Diffusion) page() view.Page {
	table := &tabular.Table{Title: "Diffusion", Columns: []string{"step", "adoptions"}}
	table.Note = "Welfare at the end is " + tabular.Format(d.Welfare) + "."
	for t, step := range d.Steps {
		table.Add(t+1, len(step))
	}
	return view.Page{table}
}
