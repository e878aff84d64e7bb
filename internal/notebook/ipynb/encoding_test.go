package ipynb

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func TestNotebooksInOtherEncodings(t *testing.T) {
	const text = `{"nbformat": 4, "cells": [{"cell_type": "markdown", "source": "café"}]}`
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	for content, warnings := range map[string]int{text: 0, "\ufeff" + text: 0, wide: 0, strings.Replace(text, "é", "\xe9", 1): 1} {
		notebook, err := Parse([]byte(content))
		if err != nil || notebook.Cells[0].Source != "café" || len(notebook.Warnings) != warnings {
			t.Errorf("%q: got %+v, %v", content, notebook, err)
		}
	}
	if _, err := Parse([]byte(strings.Replace(text, "café", "\xc8\xe2\xe0\xed", 1))); err == nil || !strings.Contains(err.Error(), "save it as UTF-8") {
		t.Errorf("an unclear code page gave %v", err)
	}
}
