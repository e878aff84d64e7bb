package compat

import (
	"slices"
	"testing"
)

func TestLossesFindsEveryKindOfChange(t *testing.T) {
	for _, c := range []struct{ frozen, fresh, want string }{
		{`{"a": {"b": 1}}`, `{"a": {"b": 1, "new": 2}}`, ""},
		{`{"a": 8.620000000000001}`, `{"a": 8.62}`, ""},
		{`{"loose": {"a": 1, "b": [1]}}`, `{"loose": {"a": 2, "b": []}}`, ""},
		{`{"a": {"b": null}}`, `{"a": {}}`, ".a.b is gone"},
		{`{"a": [{"b": "x"}]}`, `{"a": [{"b": "y"}]}`, ".a[0].b was x and is y"},
		{`{"a": [1]}`, `{"a": [1, 2]}`, ".a was [1] and is [1 2]"},
		{`{"a": 0.5}`, `{"a": 0.500001}`, ".a was 0.5 and is 0.500001"},
		{`9223372036854775809`, `9223372036854775808`, " was 9223372036854775809 and is 9223372036854775808"},
		{`{"loose": {"a": 1}}`, `{"loose": {"a": "one"}}`, ".loose.a was 1 and is one"},
		{`{"loose": {"a": 1}}`, `{"loose": {}}`, ".loose.a is gone"},
		{`{"loose": [{"a": 1}]}`, `{"loose": [{"b": 1}, {}]}`, ".loose.a is gone"},
		{`{"looser": 1}`, `{"looser": 2}`, ".looser was 1 and is 2"},
		{`{}`, ``, `EOF in ""`},
	} {
		var want []string
		if c.want != "" {
			want = []string{c.want}
		}
		if got := Losses([]byte(c.frozen), []byte(c.fresh), ".loose"); !slices.Equal(got, want) {
			t.Errorf("%s against %s: got %q, want %q", c.frozen, c.fresh, got, want)
		}
	}
}
