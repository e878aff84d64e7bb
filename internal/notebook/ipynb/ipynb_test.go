package ipynb

import (
	"os"
	"strings"
	"testing"
)

func rewrite(t *testing.T, content string) (*Notebook, string) {
	t.Helper()
	notebook, err := Parse([]byte(content))
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := notebook.Write(&out); err != nil {
		t.Fatal(err)
	}
	return notebook, out.String()
}

// The fixture was written by Python's nbformat, and must never change.
func TestJupytersFileIsRewrittenByteForByte(t *testing.T) {
	content, err := os.ReadFile("testdata/format4.5.ipynb")
	if err != nil {
		t.Fatal(err)
	}
	notebook, written := rewrite(t, "\uFEFF"+string(content))
	if written != string(content) {
		t.Errorf("rewritten as\n%s", written)
	}
	if got := notebook.Cells[2].Outputs[1].Data.Text("text/html"); got != "<p>\n</p>" {
		t.Errorf("the lines of an output were joined as %q", got)
	}
}

func TestCellsGetDistinctIDsThatLast(t *testing.T) {
	const cell = `{"cell_type": "code", "source": "x"}`
	const old = `{"nbformat": 4, "nbformat_minor": 2, "cells": [` + cell + "," + cell +
		`, {"cell_type": "raw", "id": "mine"}, {"cell_type": "raw", "id": "mine"}, {"cell_type": "raw", "id": "not valid"}]}`
	notebook, first := rewrite(t, old)
	seen := map[string]bool{}
	for _, cell := range notebook.Cells {
		if seen[cell.ID] || !validID.MatchString(cell.ID) {
			t.Errorf("the id %q is repeated or not valid", cell.ID)
		}
		seen[cell.ID] = true
	}
	if notebook.Cells[2].ID != "mine" || notebook.Language() != "go" {
		t.Errorf("got\n%s", first)
	}
	for _, content := range []string{old, first} {
		if _, again := rewrite(t, content); again != first {
			t.Errorf("a second reading gives\n%s", again)
		}
	}
}

func TestWhatIsNoNotebookIsRefused(t *testing.T) {
	for content, want := range map[string]string{
		"":                         "not a Jupyter notebook",
		"<html>":                   "line 1",
		"{\n\"cells\": [\n}":       "line 3",
		`{"nbformat": 4} {}`:       "not a Jupyter notebook",
		`{"items": []}`:            `no "nbformat"`,
		`null`:                     `no "nbformat"`,
		`{"nbformat": 3}`:          "nbformat 3",
		`{"nbformat":4,"cells":1}`: "not a Jupyter notebook",
		`{"nbformat":4,"cells":[{"cell_type":"heading"}]}`: `"heading"`,
	} {
		if _, err := Parse([]byte(content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
	}
}
