package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestCheckWritableNamesTheCauseAndLeavesNothing(t *testing.T) {
	folder := t.TempDir()
	file := filepath.Join(folder, "old.csv")
	if err := os.WriteFile(file, []byte("kept"), 0o644); err != nil {
		t.Fatal(err)
	}
	if err := checkWritable("--out", "", file, filepath.Join(folder, "new", "deep", "a.csv")); err != nil {
		t.Errorf("writable paths were refused: %v", err)
	}
	for path, cause := range map[string]string{
		folder:                                "not an ordinary file",
		filepath.Join(folder, "new") + "/":    "names a folder",
		filepath.Join(file, "below", "a.csv"): "old.csv is not a folder",
		filepath.Join(folder, "new", strings.Repeat("n", 300)): "name",
	} {
		err := checkWritable("--out", path)
		if err == nil || !strings.Contains(strings.TrimPrefix(err.Error(), "cannot write "+path), cause) ||
			!strings.Contains(err.Error(), "--out") {
			t.Errorf("%s: got %v, want the cause %q and the flag", path, err, cause)
		}
	}
	entries, _ := os.ReadDir(folder)
	content, _ := os.ReadFile(file)
	if len(entries) != 1 || string(content) != "kept" {
		t.Errorf("the folder now holds %v, and the file %q", entries, content)
	}
}
