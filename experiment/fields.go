package experiment

import (
	"reflect"

	"github.com/welmax/welmax/uic"
)

// copyFields sets each field of the struct that to points to from the field of the same name in
// from, if that is not zero and converts without a change of kind. The fields of a problem pass this
// way from a spec to a Configuration and on to a uic.Problem, so none of these steps lists them.
func copyFields(to, from any) {
	target := reflect.ValueOf(to).Elem()
	for field, value := range reflect.ValueOf(from).Fields() {
		into := target.FieldByName(field.Name)
		if into.CanSet() && into.Kind() == value.Kind() && value.CanConvert(into.Type()) && !value.IsZero() {
			into.Set(value.Convert(into.Type()))
		}
	}
}

// cloneProblem copies all that a solver could change.
func cloneProblem(p uic.Problem) uic.Problem {
	return deepCopy(reflect.ValueOf(p)).Interface().(uic.Problem)
}

// deepCopy copies maps and slices at every depth. It shares what pointers refer
// to, which in a problem is the graph and the items, and those cannot be changed.
func deepCopy(v reflect.Value) reflect.Value {
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	switch {
	case v.IsZero():
	case v.Kind() == reflect.Struct:
		for field, value := range copied.Fields() {
			if field.IsExported() {
				value.Set(deepCopy(value))
			}
		}
	case v.Kind() == reflect.Slice:
		copied.Set(reflect.MakeSlice(v.Type(), v.Len(), v.Len()))
		for i := range v.Len() {
			copied.Index(i).Set(deepCopy(v.Index(i)))
		}
	case v.Kind() == reflect.Map:
		copied.Set(reflect.MakeMapWithSize(v.Type(), v.Len()))
		for key, value := range v.Seq2() {
			copied.SetMapIndex(key, deepCopy(value))
		}
	}
	return copied
}
