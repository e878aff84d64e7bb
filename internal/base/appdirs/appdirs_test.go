package appdirs

import (
	"os"
	"path/filepath"
	"testing"
)

// Users keep data in these folders, so their names may not change.
func TestTheFoldersAndTheVariablesThatReplaceThem(t *testing.T) {
	base, err := os.UserCacheDir()
	if err != nil {
		t.Skip("the system names no cache folder")
	}
	for _, c := range []struct {
		variable, name string
		find           func() (string, error)
	}{{"WELMAX_DATA", "data", Data}, {"WELMAX_CACHE", "cache", Cache}} {
		for value, want := range map[string]string{"": filepath.Join(base, "welmax", c.name), "mine": "mine"} {
			t.Setenv(c.variable, value)
			if got, err := c.find(); err != nil || got != want {
				t.Errorf("with %s=%s: got %s, %v; want %s", c.variable, value, got, err, want)
			}
		}
	}
}
