package welmax

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/cache/embedsrc"
)

// list prints a template for each package that the patterns match in folder.
func list(t *testing.T, folder, template string, patterns ...string) []string {
	t.Helper()
	cmd := exec.Command("go", append([]string{"list", "-f", template}, patterns...)...)
	cmd.Dir = folder
	printed, err := cmd.Output()
	if err != nil {
		t.Fatalf("go list in %s: %v", folder, err)
	}
	return strings.Split(strings.TrimSpace(string(printed)), "\n")
}

func TestTheUnpackedLibraryIsWholeAndMendsItself(t *testing.T) {
	public := slices.DeleteFunc(list(t, ".", "{{if .GoFiles}}{{.ImportPath}}{{end}}", "./..."), func(path string) bool {
		return path == embedsrc.Module || path == embedsrc.Module+"/notebooks" || strings.Contains(path, "/internal") || strings.Contains(path, "/cmd/")
	})
	if got := embedsrc.Packages(); !slices.Equal(got, public) {
		t.Fatalf("the embedded packages are %v, want %v", got, public)
	}
	cache := t.TempDir()
	folder, err := embedsrc.Unpack(cache)
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(folder, "go.mod"), []byte("damaged"), 0o666); err != nil {
		t.Fatal(err)
	}
	if err := os.RemoveAll(filepath.Join(folder, "uic")); err != nil {
		t.Fatal(err)
	}
	if again, err := embedsrc.Unpack(cache); err != nil || again != folder {
		t.Fatalf("unpacked again into %s: %v", again, err)
	}
	// The root package embeds the tests too, which are not unpacked.
	const files = "{{.ImportPath}} {{.GoFiles}} {{if ne .Name `welmax`}}{{.EmbedFiles}}{{end}}"
	arguments := append([]string{"-deps"}, public...)
	if got, want := list(t, folder, files, arguments...), list(t, ".", files, arguments...); !slices.Equal(got, want) {
		t.Errorf("the unpacked library has\n%v\nwant\n%v", got, want)
	}
}
