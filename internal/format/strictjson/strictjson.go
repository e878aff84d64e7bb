// Package strictjson reads and writes the JSON files that users keep and edit.
// It refuses what encoding/json lets pass, a misspelt or repeated key, and its
// errors give the line.
package strictjson

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/suggest"
)

// MaxDepth limits the nesting of lists and objects.
const MaxDepth = 64

// Keys returns the top-level keys of a file, after checking that its "format",
// if it states one, is no later than newest.
func Keys(content []byte, newest int) (map[string]json.RawMessage, error) {
	var keys map[string]json.RawMessage
	if err := Unmarshal(content, &keys); err != nil {
		return nil, err
	}
	stated, found := keys["format"]
	if !found {
		return keys, nil
	}
	var format float64
	if err := json.Unmarshal(stated, &format); err != nil || format < 1 || format != math.Trunc(format) {
		return nil, fmt.Errorf(`"format" is %.20s; write "format": %d`, stated, newest)
	}
	if format > float64(newest) {
		return nil, fmt.Errorf("the file has format %v, and this welmax reads up to format %d; update welmax",
			format, newest)
	}
	return keys, nil
}

// Unmarshal fills target, a pointer, from content. Structs take only the keys
// in their json tags, in any case.
func Unmarshal(content []byte, target any) error {
	content = bytes.TrimPrefix(content, []byte("\ufeff"))
	err := json.Unmarshal(content, target)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d: the JSON is broken (%w); look for a missing or extra comma, quote or bracket",
			lineAt(content, syntax.Offset), err)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		subject := "the file"
		if mismatch.Field != "" {
			subject = fmt.Sprintf("%q", mismatch.Field)
		}
		return fmt.Errorf("line %d: %s holds a JSON %s where %s belongs",
			lineAt(content, mismatch.Offset), subject, mismatch.Value, describe(mismatch.Type))
	}
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(content))
	decoder.UseNumber()
	if err := checkKeys(decoder, reflect.TypeOf(target), 0); err != nil {
		return fmt.Errorf("line %d: %w", lineAt(content, decoder.InputOffset()), err)
	}
	return nil
}

var anyType = reflect.TypeFor[any]()

// checkKeys walks the next value beside the type that it was read into.
func checkKeys(decoder *json.Decoder, into reflect.Type, depth int) error {
	token, err := decoder.Token()
	if _, opens := token.(json.Delim); !opens {
		return err
	}
	if depth == MaxDepth {
		return fmt.Errorf("lists and objects are nested more than %d deep, which is the limit", MaxDepth)
	}
	for into.Kind() == reflect.Pointer {
		into = into.Elem()
	}
	inner := anyType
	if into.Kind() == reflect.Slice || into.Kind() == reflect.Map {
		inner = into.Elem()
	}
	seen := map[string]bool{}
	for decoder.More() {
		if token == json.Delim('{') {
			next, err := decoder.Token()
			if err != nil {
				return err
			}
			key, _ := next.(string)
			if into.Kind() == reflect.Struct {
				if inner, err = fieldType(into, key); err != nil {
					return err
				}
				key = strings.ToLower(key)
			}
			if seen[key] {
				return fmt.Errorf("the key %q appears twice; keep one", key)
			}
			seen[key] = true
		}
		if err := checkKeys(decoder, inner, depth+1); err != nil {
			return err
		}
	}
	_, err = decoder.Token()
	return err
}

func fieldType(structure reflect.Type, key string) (reflect.Type, error) {
	fields := map[string]reflect.Type{}
	for field := range structure.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		fields[name] = field.Type
	}
	if found := fields[strings.ToLower(key)]; found != nil {
		return found, nil
	}
	known := slices.Sorted(maps.Keys(fields))
	hint := suggest.Hint(key, slices.Values(known))
	if hint == "" {
		hint = "; the keys here are " + strings.Join(known, ", ")
	}
	return nil, fmt.Errorf("unknown key %.60q%s", key, hint)
}

func describe(t reflect.Type) string {
	switch t.Kind() {
	case reflect.String:
		return "text in quotes"
	case reflect.Slice:
		return "a list in [ ]"
	case reflect.Struct, reflect.Map:
		return "an object in { }"
	case reflect.Float64:
		return "a finite number without quotes"
	}
	return "a whole number"
}

func lineAt(content []byte, offset int64) int {
	return 1 + bytes.Count(content[:min(offset, int64(len(content)))], []byte("\n"))
}
