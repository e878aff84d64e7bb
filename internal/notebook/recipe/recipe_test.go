package recipe

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	_ "github.com/welmax/welmax"
	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/notebook/results"
	"github.com/welmax/welmax/internal/render/tabular"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// input writes a file and describes it as a reader would have.
func input(t testing.TB, path, content string) provenance.File {
	t.Helper()
	must(t, atomicfile.WriteBytes(path, []byte(content)))
	file, err := provenance.Describe(path)
	must(t, err)
	return file
}

// packed is the recipe of a run that packs one file.
func packed(t testing.TB, content string) Recipe {
	file := input(t, filepath.Join(t.TempDir(), "edges.csv"), content)
	r, _, err := Run{Command: []string{"solve", file.Given}, Attached: []provenance.File{file}}.Recipe(t.Context())
	must(t, err)
	return r
}

func pageOf(t testing.TB, r Recipe) string {
	table := tabular.Table{Title: "Welfare", Columns: []string{"solver", "welfare", "time"}}
	table.Add("search", tabular.Estimate{Mean: 10.5, StdErr: 0.25}, time.Second)
	var page strings.Builder
	must(t, r.WriteInto(&page, []byte(`<meta name="generator" content="welmax"><main><p>Welfare is 10.5 ± 0.25.</p>`+
		table.HTML()+`<pre class="output stdout">42</pre></main>`+Slot+"</html>")))
	return page.String()
}

func TestADamagedReportGetsAClearError(t *testing.T) {
	page := pageOf(t, packed(t, "a b\n"))
	edited := func(old, fresh string) string { return strings.Replace(page, old, fresh, 1) }
	named := func(name string) string {
		quoted, _ := json.Marshal(name)
		return edited(`"name":"edges.csv"`, `"name":`+string(quoted))
	}
	cases := map[string]string{
		"":                                             "not a report of welmax",
		page[:len(page)/8]:                             "cut short",
		page[:len(page)-30]:                            "cut short",
		edited(opening, "<p>"):                         "no recipe",
		edited(`{"format":1`, `{"format":2`):           "newer welmax",
		edited(`{"format":1`, `{"format":null`):        "no format",
		edited(`{"format":1`, `{"format"`):             "not valid JSON",
		edited(`"gzip":"`, `"gzip":"!`):                "cannot be read",
		edited(`"size":4`, `"size":-4`):                "lacks its size",
		edited(`"size":4`, `"size":4,"set":"nethept"`): "never packed",
		edited(`"command":`, `"other":`):               "lacks its command",
		edited(`data-numbers='{`, `data-numbers='`):    "numbers of a table",
		edited(`"inputs"`, `"notebook":{"name":"a/b.ipynb"},"inputs"`): "no name for a notebook",
	}
	for _, name := range []string{"../x", "/x", "a/../../x", `..\x`, "C:x", "a//b", ".", "", "a\x1bb", "a\x00"} {
		cases[named(name)] = "not a plain name"
	}
	for content, want := range cases {
		if _, err := Parse([]byte(content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
	for _, names := range [][]string{{"a", "a"}, {"a/b/c", "a"}} {
		if checkNames(names) == nil {
			t.Errorf("%v can lie side by side", names)
		}
	}
}

func TestTheLimitsHoldAfterUnpacking(t *testing.T) {
	const size = 3_000_000
	r := packed(t, strings.Repeat("0", size))
	path := filepath.Join(t.TempDir(), "report.html")
	read := func(r Recipe) error {
		must(t, atomicfile.WriteBytes(path, []byte(pageOf(t, r))))
		_, err := Read(path)
		return err
	}
	must(t, read(r))
	t.Setenv("WELMAX_MEMORY", "2MB")
	if err := read(r); err == nil || !strings.Contains(err.Error(), "3 MB, over the memory limit") {
		t.Errorf("under a limit of 2 MB: %v", err)
	}
	t.Setenv("WELMAX_MEMORY", "1TB")
	r.Inputs[0].Size = maxPacked + 1
	if err := read(r); err == nil || !strings.Contains(err.Error(), "over the limit of 2 GB") {
		t.Errorf("over the fixed limit: %v", err)
	}
	r.Inputs[0].Size = 10
	var unpacked bytes.Buffer
	if err := r.Inputs[0].Unpack(t.Context(), &unpacked); !errors.Is(err, ErrChanged) || unpacked.Len() > 10 {
		t.Errorf("a file that claims 10 bytes gave %d, and %v", unpacked.Len(), err)
	}
}

func TestAFileTooLargeToPackIsStillListed(t *testing.T) {
	file := input(t, filepath.Join(t.TempDir(), "edges.csv"), "")
	// A stream is known by its checksum, so nothing of this size need exist.
	file.Size = maxPacked + 1
	file.SHA256 = strings.Repeat("0", 64)
	run := Run{Command: []string{"solve"}, Pack: true, Used: provenance.Record{Read: []provenance.File{file}}}
	if _, _, err := run.Recipe(t.Context()); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v", err)
	}
	if r, _, err := run.Unpacked().Recipe(t.Context()); err != nil || len(r.Inputs) != 1 {
		t.Errorf("got %+v, %v", r.Inputs, err)
	}
}

func TestANotebookLosesItsPathsAndItsOwnFilesAreNoInputs(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Chdir(t.TempDir())
	read := []provenance.File{
		input(t, "data/near.csv", "1"), input(t, filepath.Join(home, "client", "far.csv"), "2"),
		input(t, filepath.Join(home, "logs", "may", "log.csv"), "3"), input(t, "changed.csv", "4"),
	}
	must(t, os.WriteFile("changed.csv", []byte("longer"), 0o666))
	started := time.Now()
	made := input(t, "made.csv", "5")
	made.Modified = started.UnixNano() + 1
	source := `"data/near.csv", "~/client/far.csv", Join("~/logs", "may", "log.csv"), "~/unread"`
	notebook := ipynb.New(ipynb.Cell{
		Type: ipynb.Code, Source: ipynb.Text(strings.ReplaceAll(source, "~", home)),
		Outputs: []ipynb.Output{{Type: ipynb.Stream, Text: "output"}},
	})
	notebook.Metadata["kernel"] = home
	r, _, err := Run{
		Command: []string{"run", "study.ipynb"}, Notebook: notebook, Name: "study.ipynb", Started: started,
		Used: provenance.Record{Read: append(read, made)},
	}.Recipe(t.Context())
	must(t, err)
	stored, err := ipynb.Parse(r.Notebook.Content)
	must(t, err)
	const want = `"data/near.csv", "far.csv", Join("logs", "may", "log.csv"), "~/unread"`
	if cell := stored.Cells[0]; cell.Source != want || len(cell.Outputs) > 0 || stored.Metadata["kernel"] != nil {
		t.Errorf("the notebook is %s", r.Notebook.Content)
	}
	var names []string
	for _, input := range r.Inputs {
		names = append(names, input.Name)
	}
	if got := strings.Join(names, " "); got != "data/near.csv far.csv logs/may/log.csv" || len(r.Derived) != 1 {
		t.Errorf("the inputs are %s, and the notebook's own files %v", got, r.Derived)
	}
	if err := r.Obstacle(); err == nil || !strings.Contains(err.Error(), "changed.csv was changed") {
		t.Errorf("the obstacle is %v", err)
	}
}

func FuzzParse(f *testing.F) {
	r := packed(f, "a b\n")
	sound := pageOf(f, r)
	f.Add([]byte(sound))
	r.Notebook = &Notebook{Name: "a.ipynb", Content: []byte(`{"nbformat":4,"cells":[]}`)}
	f.Add([]byte(pageOf(f, r)))
	fresh, err := Parse([]byte(sound))
	must(f, err)
	f.Fuzz(func(t *testing.T, content []byte) {
		report, err := Parse(content)
		if err != nil {
			return
		}
		for _, input := range report.Inputs {
			if !filepath.IsLocal(input.Name) {
				t.Errorf("%q leads out of its folder", input.Name)
			}
			left := input.Size
			if _ = input.Unpack(t.Context(), counted{&left}); left < 0 {
				t.Errorf("%s unpacks to more than its size", input.Name)
			}
		}
		for _, comparison := range []results.Comparison{{}, {OtherVersion: true}} {
			if _, err := json.Marshal(comparison.Compare(report.Results, report.Shown, fresh.Shown)); err != nil {
				t.Error(err)
			}
		}
	})
}

// counted takes what is written from the bytes that are left.
type counted struct{ left *int64 }

func (c counted) Write(p []byte) (int, error) {
	*c.left -= int64(len(p))
	return len(p), nil
}
