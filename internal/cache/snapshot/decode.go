package snapshot

import (
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
)

var errCutShort = errors.New("the snapshot is cut short")

// Decoder reads what an Encoder wrote.
type Decoder struct {
	// From is the bytes that are left.
	From []byte
	// Restore, if not nil, is offered every new pointer, and undoes the Encoder's
	// Replace: it decodes the replacement and fills in the target. It reports whether it did.
	Restore func(d *Decoder, pointer any) (bool, error)
	// Met must be a Clone of the Encoder's from before it wrote these bytes.
	Met
}

// Clone returns a copy that grows apart from m.
func (m *Met) Clone() Met {
	return Met{slices.Clone(m.pointers), maps.Clone(m.numbers), maps.Clone(m.types)}
}

// Decode fills in a settable zero value.
func (d *Decoder) Decode(v reflect.Value) error {
	if isFlat(v.Type()) {
		return d.read(memoryOf(v.Addr().UnsafePointer(), v.Type().Size()))
	}
	switch v.Kind() {
	case reflect.Struct:
		return d.each(v.NumField(), func(i int) reflect.Value { return field(v, i) })
	case reflect.Array:
		return d.each(v.Len(), v.Index)
	}
	mark, size := binary.Uvarint(d.From)
	if size <= 0 {
		return errCutShort
	}
	d.From = d.From[size:]
	switch {
	case mark == nilPointer:
		return nil
	case v.Kind() == reflect.Pointer:
		return d.pointer(v, mark)
	case mark-1 > uint64(len(d.From)) && (v.Kind() != reflect.Slice || v.Type().Elem().Size() > 0):
		return errCutShort
	}
	length := int(mark - 1)
	switch v.Kind() {
	case reflect.String:
		v.SetString(d.text(length))
		return nil
	case reflect.Slice:
		return d.slice(v, length)
	case reflect.Map:
		return d.entries(v, length)
	case reflect.Interface:
		return d.dynamic(v, d.text(length))
	}
	return fmt.Errorf("a %v cannot be read", v.Type())
}

func (d *Decoder) each(count int, part func(int) reflect.Value) error {
	for i := range count {
		if err := d.Decode(part(i)); err != nil {
			return err
		}
	}
	return nil
}

func (d *Decoder) slice(v reflect.Value, length int) error {
	v.Set(reflect.MakeSlice(v.Type(), length, length))
	if element := v.Type().Elem(); isFlat(element) {
		return d.read(memoryOf(v.UnsafePointer(), uintptr(length)*element.Size()))
	}
	return d.each(length, v.Index)
}

func (d *Decoder) entries(v reflect.Value, count int) error {
	v.Set(reflect.MakeMapWithSize(v.Type(), count))
	for range count {
		key := reflect.New(v.Type().Key()).Elem()
		if err := d.Decode(key); err != nil {
			return err
		}
		value := reflect.New(v.Type().Elem()).Elem()
		if err := d.Decode(value); err != nil {
			return err
		}
		v.SetMapIndex(key, value)
	}
	return nil
}

func (d *Decoder) pointer(v reflect.Value, mark uint64) error {
	if mark >= firstRepeat {
		number := mark - firstRepeat
		if number >= uint64(len(d.pointers)) || d.pointers[number].Type() != v.Type() {
			return errors.New("the snapshot refers to something unknown")
		}
		v.Set(d.pointers[number])
		return nil
	}
	v.Set(reflect.New(v.Type().Elem()))
	d.addPointer(v)
	if d.Restore != nil {
		if restored, err := d.Restore(d, v.Interface()); restored || err != nil {
			return err
		}
	}
	return d.Decode(v.Elem())
}

func (d *Decoder) dynamic(v reflect.Value, name string) error {
	held := d.types[name]
	if held == nil || !held.AssignableTo(v.Type()) {
		_, short, _ := strings.Cut(name, " ")
		return fmt.Errorf("an interface holds a %s, which cannot be made again", short)
	}
	value := reflect.New(held).Elem()
	if err := d.Decode(value); err != nil {
		return err
	}
	v.Set(value)
	return nil
}

func (d *Decoder) read(into []byte) error {
	if len(into) > len(d.From) {
		return errCutShort
	}
	copy(into, d.From)
	d.From = d.From[len(into):]
	return nil
}

func (d *Decoder) text(length int) string {
	text := string(d.From[:length])
	d.From = d.From[length:]
	return text
}
