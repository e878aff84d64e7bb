package view

import (
	"fmt"
	"reflect"
)

// builders holds the page of each pointer type. It lets other packages reach
// the text form of a public type, whose exported methods offer only HTML.
var builders = map[reflect.Type]func(pointer any) Page{}

func init() { Register(func(page *Page) Page { return *page }) }

// Register makes build the page of every *T. Call it from the init function of the package that declares T.
func Register[T any](build func(*T) Page) {
	builders[reflect.TypeFor[*T]()] = func(pointer any) Page { return build(pointer.(*T)) }
}

// Registered reports whether the pointer's type has a page.
func Registered(pointer any) bool { return builders[reflect.TypeOf(pointer)] != nil }

// Of returns the page of a pointer to a registered type, and for any other value a page that says it has none.
func Of(pointer any) Page {
	if !Registered(pointer) {
		return Page{Error(fmt.Errorf("%T has no page; its package must call view.Register", pointer))}
	}
	return builders[reflect.TypeOf(pointer)](pointer)
}
