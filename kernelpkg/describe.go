package kernelpkg

import (
	"fmt"
	"reflect"

	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/uic"
)

func init() {
	view.Register((*Table).page)
	view.Register((*Figure).page)
	view.Register((*Control).page)
	view.Register((*Plan).page)
	view.Register(func(p *Prose) view.Page { return p.page })
}

// describe returns the page of a library's type from the registry, and makes one for any other value.
// It takes the library's structs by value or by pointer alike.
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
	if pointer := v.Interface(); view.Registered(pointer) {
		return illustrate(view.Of(pointer), pointer)
	}
	switch value := value.(type) {
	case error:
		return view.Page{view.Error(value)}
	case interface{ HTML() string }:
		return foreign{value}
	}
	return view.Page{view.Text(tabular.Format(value))}
}

// pageOf is describe for a value that stands within another page.
func pageOf(value any) view.Page {
	block := describe(value)
	if page, is := block.(view.Page); is {
		return page
	}
	return view.Page{block}
}

// mistakeIn returns what is wrong with a table, a figure, a control or a plan.
func mistakeIn(value any) error {
	if plan, is := value.(*Plan); is && plan == nil {
		return nil
	}
	if built, is := value.(interface{ mistake() error }); is {
		return built.mistake()
	}
	return nil
}

// illustrate adds the figures that a value's own package cannot draw.
func illustrate(page view.Page, pointer any) view.Page {
	switch v := pointer.(type) {
	case *learn.Influence:
		if plot := Calibration(v); plot.Err() == nil {
			return append(page, plot.page()...)
		}
	case *uic.Diffusion:
		if v.Graph.Nodes() <= maxStepNodes {
			return Steps(v).page()
		}
	}
	return page
}

// foreign is a user's value that brings its own HTML.
type foreign struct{ value interface{ HTML() string } }

func (f foreign) HTML() string { return f.value.HTML() }

func (f foreign) String() string { return view.Text(fmt.Sprint(f.value)).String() }
