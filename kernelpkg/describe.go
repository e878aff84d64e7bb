package kernelpkg

import (
	"fmt"
	"reflect"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/uic"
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
	case *uic.Diffusion:
		return describeDiffusion(v)
	}
	if view.Registered(pointer) {
		return view.Of(pointer)
	}
	return nil
}

// foreign is a user's value that brings its own HTML.
type foreign struct{ value interface{ HTML() string } }

func (f foreign) HTML() string { return f.value.HTML() }

func (f foreign) String() string { return view.Text(fmt.Sprint(f.value)).String() }
