package provenance

import (
	"os"
	"path/filepath"
	"reflect"
	"testing"
)

func TestFactsReadBackOnceEach(t *testing.T) {
	path := filepath.Join(t.TempDir(), "facts")
	t.Setenv(Variable, path)
	for range 2 {
		noted.Clear() // As in the next cell's process.
		Seed(7)
		MadeUp("a\nb")
		StandIn("nethept", "welmax data get nethept")
		Seed(uint64(1) << 63)
	}
	want := Record{
		MadeUp:   []string{"a\nb"},
		StandIns: []Substitute{{"nethept", "welmax data get nethept"}},
		Seeds:    []uint64{7, 1 << 63},
	}
	if got, err := Read(path); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestNothingIsWrittenOutsideARun(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv(Variable, "")
	Seed(1)
	if files, _ := os.ReadDir("."); len(files) > 0 {
		t.Errorf("wrote %v", files)
	}
}
