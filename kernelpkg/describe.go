package kernelpkg

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// describe takes the library's structs by value or by pointer alike.
func describe(value any) view.Block {
	v := reflect.ValueOf(value)
	switch {
	case !v.IsValid():
		return view.Page{}
	case v.Kind() == reflect.Pointer && v.IsNil():
		return view.Nothing(v.Type().Elem().String())
	case v.Kind() != reflect.Pointer:
		pointer := reflect.New(v.Type())
		pointer.Elem().Set(v)
		v = pointer
	}
	if block := describeOwn(v.Interface()); block != nil {
		return block
	}
	switch value := value.(type) {
	case error:
		return view.Page{view.Error(value)}
	case interface{ HTML() string }:
		return foreign{value}
	}
	return view.Page{view.Text(tabular.Format(value))}
}

// describeOwn returns nil for anything but a pointer to one of the library's types.
func describeOwn(pointer any) view.Block {
	switch v := pointer.(type) {
	case *Table:
		return v
	case *Figure:
		return v
	case *Prose:
		return v
	case *experiment.Results:
		return v
	case *graph.Graph:
		return describe(v.Info())
	case *graph.Info:
		return view.Graph(csr.Info(*v))
	case *uic.Items:
		return view.Items(v)
	case *uic.Allocation:
		return view.Allocation(*v)
	case *uic.Outcome:
		return view.Outcome(v.Items, v.Welfare, v.Adopters, v.Simulations)
	case *uic.Diffusion:
		return describeDiffusion(v)
	case *uic.Problem:
		return describeProblem(v)
	case *solvers.Result:
		return view.Result(*v)
	case *solvers.Certificate:
		return view.Certificate(*v)
	case *solvers.FloorReport:
		return view.Floors(*v)
	case *learn.Log:
		return view.Log(v.Info())
	case *learn.Model:
		return view.Model(v.Info(), v.Names(), v.Choice)
	case *learn.Choice:
		return describe([]learn.Choice{*v})
	case *[]learn.Choice:
		return view.Page{view.Choices(*v)}
	}
	return nil
}

func describeProblem(p *uic.Problem) view.Page {
	page := view.Nothing("network")
	if p.Graph != nil {
		page = view.Graph(csr.Info(p.Graph.Info()))
	}
	return slices.Concat(page, view.Items(p.Items), view.Limits(p.Budgets, p.Fixed, p.Floors))
}

// foreign is a user's value that brings its own HTML.
type foreign struct{ value interface{ HTML() string } }

func (f foreign) HTML() string { return f.value.HTML() }

func (f foreign) String() string { return view.Text(fmt.Sprint(f.value)).String() }
