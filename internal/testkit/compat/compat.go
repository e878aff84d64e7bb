// Package compat guards what users stored with a release. The files in
// testdata/release were written or accepted by one, and opened-COMMIT.json there
// holds the values that the release at that commit read from them. None of them
// may ever change, except that flags.txt and parameters.txt are those of the
// latest release, which has all those of the earlier ones.
//
// The exported API is guarded by .ci/apidiff, and the flags and results of the
// command by cmd/welmax/release_test.go.
package compat

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/testenv"
)

// tolerance allows for processors that round the last bits of a computed number differently.
const tolerance = 1e-12

// Path returns the place of a file of the release.
func Path(t testing.TB, name string) string {
	t.Helper()
	return filepath.Join(testenv.Root(t), "internal", "testkit", "compat", "testdata", "release", name)
}

// Losses lists each value of the JSON text frozen that the JSON text fresh
// lacks or alters. Keys may be added. At and below the loose paths, such as
// ".seconds", keys and types must stay, but values and the lengths of lists may differ.
func Losses(frozen, fresh []byte, loose ...string) []string {
	var values [2]any
	for i, content := range [][]byte{frozen, fresh} {
		decoder := json.NewDecoder(bytes.NewReader(content))
		decoder.UseNumber() // A seed may need all 64 bits.
		if err := decoder.Decode(&values[i]); err != nil {
			return []string{fmt.Sprintf("%v in %.80q", err, content)}
		}
	}
	return losses("", values[0], values[1], loose)
}

func losses(path string, frozen, fresh any, loose []string) []string {
	changed := []string{fmt.Sprintf("%s was %v and is %v", path, frozen, fresh)}
	if reflect.TypeOf(frozen) != reflect.TypeOf(fresh) {
		return changed
	}
	if object, ok := frozen.(map[string]any); ok {
		var found []string
		for _, key := range slices.Sorted(maps.Keys(object)) {
			if value, present := fresh.(map[string]any)[key]; present {
				found = append(found, losses(path+"."+key, object[key], value, loose)...)
			} else {
				found = append(found, path+"."+key+" is gone")
			}
		}
		return found
	}
	if slices.ContainsFunc(loose, func(prefix string) bool { return strings.HasPrefix(path+".", prefix+".") }) {
		// The first entry of a list stands for the keys of all.
		if list, ok := frozen.([]any); ok && len(list) > 0 && len(fresh.([]any)) > 0 {
			return losses(path, list[0], fresh.([]any)[0], loose)
		}
		return nil
	}
	switch frozen := frozen.(type) {
	case []any:
		list := fresh.([]any)
		if len(list) != len(frozen) {
			return changed
		}
		var found []string
		for i := range frozen {
			found = append(found, losses(fmt.Sprintf("%s[%d]", path, i), frozen[i], list[i], loose)...)
		}
		return found
	case json.Number:
		if sameNumber(frozen, fresh.(json.Number)) {
			return nil
		}
	}
	if frozen != fresh {
		return changed
	}
	return nil
}

func sameNumber(a, b json.Number) bool {
	if bothWhole := !strings.ContainsAny(string(a+b), ".eE"); bothWhole {
		return a == b
	}
	x, errX := a.Float64()
	y, errY := b.Float64()
	return errX == nil && errY == nil && math.Abs(x-y) <= tolerance*math.Abs(x)
}
