package view

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/render/tabular"
)

// These have the fields of uic.Item and uic.Bundle.
type (
	noise = interface{ Quantile(p float64) float64 }
	item  = struct {
		Name                  string
		Utility, Value, Price float64
		Noise                 noise
	}
	bundle = struct {
		Items          []string
		Utility, Value float64
	}
)

type itemSet[I ~item, B ~bundle] interface {
	List() []I
	Bundles() []B
	Truncated(name string) (float64, error)
	PureCompetition() bool
	Submodular() bool
	Superior() (string, bool)
	UMin() float64
	UMax() float64
}

// Items lists a *uic.Items with the properties that solvers' guarantees depend on.
func Items[I ~item, B ~bundle](set itemSet[I, B]) Page {
	if reflect.ValueOf(set).IsNil() || len(set.List()) == 0 {
		return Nothing("items")
	}
	table := &tabular.Table{Title: "Items", Columns: []string{"item", "value", "price", "utility", "noise", "E[max(0, U)]"}}
	for _, listed := range set.List() {
		it, row := item(listed), make([]any, len(table.Columns))
		row[0], row[3] = it.Name, it.Utility
		if it.Value != 0 || it.Price != 0 {
			row[1], row[2] = it.Value, it.Price
		}
		if truncated, err := set.Truncated(it.Name); it.Noise != nil && err == nil {
			row[4], row[5] = noiseName(it.Noise), truncated
		}
		table.Add(row...)
	}
	for _, listed := range set.Bundles() {
		b := bundle(listed)
		table.Add(together(b.Items), unlessZero(b.Value), nil, b.Utility)
	}
	var properties []string
	if set.PureCompetition() {
		properties = append(properties, "Pure competition: no node holds two items.")
	} else {
		properties = append(properties, "A node may hold several items.")
	}
	if !set.Submodular() {
		properties = append(properties, "Value is not submodular.")
	}
	if name, exists := set.Superior(); exists && len(set.List()) > 1 {
		properties = append(properties, "The superior item is "+name+".")
	}
	table.Note = fmt.Sprintf("%s u_min = %s, u_max = %s.", strings.Join(properties, " "), tabular.Format(set.UMin()), tabular.Format(set.UMax()))
	return Page{Compact(table)}
}

// noiseName is the noise as it would be written in Go, without its package.
func noiseName(n noise) string {
	if named, ok := n.(fmt.Stringer); ok {
		return named.String()
	}
	value := reflect.Indirect(reflect.ValueOf(n))
	if value.Kind() != reflect.Struct && value.Kind() != reflect.Slice {
		return fmt.Sprintf("%T", n)
	}
	return fmt.Sprintf("%s%+v", value.Type().Name(), value)
}

func unlessZero[T comparable](value T) any {
	if value == *new(T) {
		return nil
	}
	return value
}

// Compact returns the table without its empty columns.
func Compact(table *tabular.Table) *tabular.Table {
	var filled []int
	for c := range table.Columns {
		if slices.ContainsFunc(table.Rows, func(row []any) bool { return tabular.Format(tabular.At(row, c)) != "" }) {
			filled = append(filled, c)
		}
	}
	return table.Select(filled)
}

func together(items []string) string { return strings.Join(items, " + ") }
