// Package snapshot writes Go values out whole, private fields included, and
// reads them back exactly. Equal values give equal bytes, so a snapshot also
// serves as a key from which no field can be forgotten.
//
// The bytes follow the layout of the types, so only a program built from the
// same source for the same processor can read them.
package snapshot

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"reflect"
	"slices"
	"unsafe"
)

// The marks that begin a pointer.
const (
	nilPointer = iota
	newPointer
	// firstRepeat plus n stands for the pointer that was met n-th.
	firstRepeat
)

// Encoder writes values. A pointer that it has met before is written as a reference.
type Encoder struct {
	// To gets the bytes. It must not fail, as a buffer or a hash does not.
	To io.Writer
	// Replace, if not nil, is asked about every pointer and function, and about what every
	// interface holds. A result other than nil is written in its place.
	Replace func(value any) (any, error)
	// Met is what was written so far.
	Met
}

// Met is what a Decoder cannot make from bytes alone.
type Met struct {
	pointers []reflect.Value
	numbers  map[address]int
	types    map[string]reflect.Type
}

// address has a type, because a struct and its first field lie at one place.
type address struct {
	kind reflect.Type
	at   unsafe.Pointer
}

// Allow lets interfaces hold values of the same types as these.
func (m *Met) Allow(examples ...any) {
	for _, example := range examples {
		m.addType(reflect.TypeOf(example))
	}
}

func (m *Met) addType(t reflect.Type) {
	if m.types == nil {
		m.types = map[string]reflect.Type{}
	}
	m.types[typeName(t)] = t
}

func (m *Met) addPointer(v reflect.Value) {
	if m.numbers == nil {
		m.numbers = map[address]int{}
	}
	m.numbers[address{v.Type(), v.UnsafePointer()}] = len(m.pointers)
	m.pointers = append(m.pointers, reflect.ValueOf(v.Interface())) // A copy, as v's variable may change.
}

func typeName(t reflect.Type) string { return t.PkgPath() + " " + t.String() }

// Encode writes one value, which may be of an interface type.
func (e *Encoder) Encode(v reflect.Value) error {
	v = addressable(v)
	switch {
	case isFlat(v.Type()):
		e.write(memoryOf(v.Addr().UnsafePointer(), v.Type().Size()))
		return nil
	case v.Kind() == reflect.String:
		e.text(v.String())
		return nil
	}
	switch v.Kind() {
	case reflect.Struct:
		return e.each(v.NumField(), func(i int) reflect.Value { return field(v, i) })
	case reflect.Array:
		return e.each(v.Len(), v.Index)
	case reflect.Uintptr:
		return fmt.Errorf("a %v is an address", v.Type())
	}
	if v.IsNil() {
		e.number(nilPointer)
		return nil
	}
	switch v.Kind() {
	case reflect.Slice:
		return e.slice(v)
	case reflect.Map:
		return e.entries(v)
	case reflect.Pointer:
		return e.pointer(v)
	case reflect.Interface:
		return e.dynamic(v.Elem())
	case reflect.Func:
		if e.Replace != nil {
			if replacement, err := e.Replace(v.Interface()); err != nil || replacement != nil {
				return cmp.Or(err, e.Encode(reflect.ValueOf([]any{replacement})))
			}
		}
	}
	return fmt.Errorf("a %v has no content that can be stored", v.Type())
}

func (e *Encoder) each(count int, part func(int) reflect.Value) error {
	for i := range count {
		if err := e.Encode(part(i)); err != nil {
			return err
		}
	}
	return nil
}

func (e *Encoder) slice(v reflect.Value) error {
	e.number(1 + v.Len())
	if element := v.Type().Elem(); isFlat(element) {
		e.write(memoryOf(v.UnsafePointer(), uintptr(v.Len())*element.Size()))
		return nil
	}
	return e.each(v.Len(), v.Index)
}

// entries writes a map in the order of its keys' bytes.
func (e *Encoder) entries(v reflect.Value) error {
	type entry struct {
		key   []byte
		value reflect.Value
	}
	var all []entry
	for key, value := range v.Seq2() {
		var encoded bytes.Buffer
		keys := Encoder{To: &encoded}
		if err := keys.Encode(key); err != nil || keys.pointers != nil || keys.types != nil {
			return fmt.Errorf("the keys of a %v have no order", v.Type())
		}
		all = append(all, entry{encoded.Bytes(), value})
	}
	slices.SortFunc(all, func(a, b entry) int { return bytes.Compare(a.key, b.key) })
	e.number(1 + len(all))
	for _, entry := range all {
		e.write(entry.key)
		if err := e.Encode(entry.value); err != nil {
			return err
		}
	}
	return nil
}

func (e *Encoder) pointer(v reflect.Value) error {
	if number, met := e.numbers[address{v.Type(), v.UnsafePointer()}]; met {
		e.number(firstRepeat + number)
		return nil
	}
	e.number(newPointer)
	e.addPointer(v)
	return e.replaced(v, v.Elem())
}

func (e *Encoder) dynamic(v reflect.Value) error {
	e.addType(v.Type())
	e.text(typeName(v.Type()))
	if v.Kind() == reflect.Pointer {
		return e.Encode(v)
	}
	return e.replaced(v, v)
}

// replaced writes what replaces v, or else content.
func (e *Encoder) replaced(v, content reflect.Value) error {
	if e.Replace != nil {
		replacement, err := e.Replace(v.Interface())
		if err != nil {
			return err
		}
		if replacement != nil {
			content = reflect.ValueOf(replacement)
		}
	}
	return e.Encode(content)
}

func (e *Encoder) write(raw []byte) { _, _ = e.To.Write(raw) }

func (e *Encoder) number(n int) { e.write(binary.AppendUvarint(nil, uint64(n))) }

func (e *Encoder) text(s string) {
	e.number(1 + len(s))
	e.write([]byte(s))
}

// isFlat reports whether a value of type t is its bytes, with no pointer and no padding.
func isFlat(t reflect.Type) bool {
	switch kind := t.Kind(); kind {
	case reflect.Array:
		return isFlat(t.Elem())
	default:
		return reflect.Bool <= kind && kind <= reflect.Complex128 && kind != reflect.Uintptr
	}
}

func memoryOf(at unsafe.Pointer, size uintptr) []byte { return unsafe.Slice((*byte)(at), size) }

func addressable(v reflect.Value) reflect.Value {
	if v.CanAddr() {
		return v
	}
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	return copied
}

// field returns a struct's field as one that can be read and set even if it is private.
func field(v reflect.Value, i int) reflect.Value {
	f := v.Field(i)
	return reflect.NewAt(f.Type(), unsafe.Pointer(f.UnsafeAddr())).Elem()
}
