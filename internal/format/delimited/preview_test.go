package delimited

import (
	"errors"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/format/textfile"
)

func TestSeparatorsOfSeveralSigns(t *testing.T) {
	for _, c := range []struct{ text, option, want string }{
		{"1::2::3\n4::5::6\n", "", "1/2/3"},
		{"1::Toy Story, The::A|B\n2::Heat::C\n3::Up::D\n", "", "1/Toy Story, The/A|B"},
		{"1::2::2021-03-14 13:05\n4::5::2021-03-15 09:00\n", "", "1/2/2021-03-14 13:05"},
		{"a||b\nb||c\n", "", "a/b"},
		{"a|~|b\nb|~|c\n", "", "a/b"},
		{"a<SEP>b c\nb<SEP>c\nc<SEP>d\n", "", "a/b c"},
		{"\"a::b\"::c\nd::e\n", "", "a::b/c"},
		{"a -> b\n", "->", "a/b"},
		{"a§b\n", "§", "a/b"},
		{"a|b||1\nb|c||2\n", "", "a/b//1"},
		{"std::map,std::set\nstd::set,std::list\n", "", "std::map/std::set"},
		{"fe80::1 fe80::2\nfe80::2 fe80::3\n", "", "fe80::1/fe80::2"},
	} {
		p := PreviewOf(c.text, Options{Separator: c.option})
		if got := strings.Join(p.Sample[0].Fields, "/"); got != c.want {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestRowsAreKeptByTheirValues(t *testing.T) {
	const table = "id,kind,n\na,Buy,1.0\nb,view,1\nc,,2\nd,buy,2\n"
	for where, want := range map[string]string{
		"kind=buy": "ad", "KIND==buy|view": "abd", "kind!=view": "acd", "2=buy n=1": "a", "kind=": "c",
		"kind=sale": `values such as "Buy", "buy", "view"`, "knd=buy": `did you mean "kind"`, "kind": "COLUMN=VALUE",
	} {
		got, err := keptRows(t, table, strings.Fields(where))
		var fields *textfile.Error
		if err == nil && got != want || err != nil && !strings.Contains(err.Error(), want) ||
			errors.As(err, &fields) && fields.Option != "--where" {
			t.Errorf("%s: got %q, %v; want %s", where, got, err, want)
		}
	}
}

func keptRows(t *testing.T, text string, where []string) (ids string, err error) {
	file, err := textfile.Open(t.Context(), textfile.Stdin, strings.NewReader(text), "")
	if err != nil {
		return "", err
	}
	defer file.Close()
	table, err := New(file, Options{Where: where})
	if err != nil {
		return "", err
	}
	body := table.Preview
	body.PassHeader()
	if err := table.Begin(body); err != nil {
		return "", err
	}
	for row, ok := table.Next(); ok; row, ok = table.Next() {
		ids += row.Fields[0]
	}
	return ids, table.Finish()
}
