package scrub

import "testing"

func TestOnlyWholePathsAreHidden(t *testing.T) {
	var paths Paths
	paths.Hide("/code", "$A")
	paths.Hide("/code/inner", "$B")
	paths.Hide("/", "never")
	paths.Hide("/r&d/o'n.csv", "o'n.csv")
	paths.HideAbove("/studies", "")
	for text, want := range map[string]string{
		"/code /code /code/inner/x /code2 /other/code": "$A $A $B/x /code2 /other/code",
		"<code>/code</code> a / b":                     "<code>$A</code> a / b",
		`"line\n/code"`:                                `"line\n$A"`,
		"<td>/r&amp;d/o&#39;n.csv</td>":                "<td>o&#39;n.csv</td>",
		`["/r\u0026d/o\u0027n.csv"]`:                   `["o\u0027n.csv"]`,
		"--graph=/studies/a.csv#x /studies2/a.csv":     "--graph=a.csv#x /studies2/a.csv",
		// These are <text>/code</text> and <text>$A</text>.
		"data:image/svg+xml;base64,PHRleHQ+L2NvZGU8L3RleHQ+": "data:image/svg+xml;base64,PHRleHQ+JEE8L3RleHQ+",
	} {
		if got := paths.HTML(text); got != want {
			t.Errorf("%s became %s, not %s", text, got, want)
		}
	}
}

func TestAFolderIsNotMentionedByThePathOfItsFile(t *testing.T) {
	for text, want := range map[string]bool{
		`"/a/b"`: true, "x=/a/b/": true, "/a/b#sheet": true, "/a/b/c": false, "/a/b.csv": false, "/z/a/b": false,
	} {
		if Mentions(text, "/a/b") != want {
			t.Errorf("in %s, want %v", text, want)
		}
	}
}
