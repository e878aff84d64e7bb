package compat_test

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"testing"

	"github.com/welmax/welmax/internal/notebook/recipe"
	"github.com/welmax/welmax/internal/notebook/results"
	"github.com/welmax/welmax/kernelpkg/reports"
)

// The notebook's report is also rerun, in package endtoend, and the sweep's in the command's tests.
func TestRecipesOpenWhole(t *testing.T) {
	for _, path := range []string{"testdata/next/sweep-report.html", "testdata/next/notebook-report.html"} {
		report, err := recipe.Read(path)
		must(t, err)
		_, stored, _ := bytes.Cut(contentOf(t, path), []byte(`id="welmax-recipe">`))
		stored, _, _ = bytes.Cut(stored, []byte("</script>"))
		fresh, err := json.Marshal(report.Recipe)
		must(t, err)
		wantNoLosses(t, path, stored, fresh)
		found := results.Comparison{}.Compare(report.Results, report.Shown, report.Shown)
		if report.Altered || len(report.Results) == 0 || len(found.Differences) > 0 {
			t.Errorf("the page of %s is no longer read as its recipe has it: %+v", path, found)
		}

		folder := t.TempDir()
		_, err = reports.Extract(t.Context(), path, folder)
		must(t, err)
		if got := string(contentOf(t, filepath.Join(folder, "data", "stars.csv"))); got != "from,to\na,a1\na,a2\na,a3\nb,b1\n" {
			t.Errorf("%s carries %q", path, got)
		}
	}
}
