package delimited

import (
	"encoding/json"
	"fmt"
	"testing"
	"unicode/utf8"
)

func TestParseList(t *testing.T) {
	for text, want := range map[string]string{
		`['a, b', "it's", 'x\'\xe9']`: `[{a, b true} {it's true} {x'é true}] true`,
		`frozenset({'a'})`:            `[{a true}] true`,
		`[np.int64(1), nan]`:          `[{1 false} {nan false}] true`,
		`[ 1  20]`:                    `[{1 false} {20 false}] true`,
		`{green tea,jam}`:             `[{green tea false} {jam false}] true`,
		`('a',)`:                      `[{a true}] true`,
		`[['a']]`:                     `[] false`,
		`tea (green)`:                 `[] false`,
	} {
		if values, isList := ParseList(text); fmt.Sprint(values, isList) != want {
			t.Errorf("%s: got %v %v, want %s", text, values, isList, want)
		}
	}
}

// FuzzLiterals holds the parsers to encoding/json, and feeds them any text.
func FuzzLiterals(f *testing.F) {
	f.Add(`{'a': [1, 'x']}`, `c("\"", 1)`)
	f.Fuzz(func(t *testing.T, a, b string) {
		ParseList(a)
		ParseDictionary(a)
		if !utf8.ValidString(a) || !utf8.ValidString(b) {
			return
		}
		want := fmt.Sprint([]Literal{{a, true}, {b, true}}, true)
		list, _ := json.Marshal([]string{a, b})
		dictionary, _ := json.Marshal(map[string]string{a: b})
		if fmt.Sprint(ParseList(string(list))) != want || fmt.Sprint(ParseDictionary(string(dictionary))) != want {
			t.Errorf("%s or %s was misread", list, dictionary)
		}
	})
}
