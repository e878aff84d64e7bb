// Package notebooks holds the shipped notebooks, with the outputs that they
// gave on the real data. `welmax run NAME` executes one afresh.
package notebooks

import (
	"embed"
	"strings"
)

const extension = ".ipynb"

//go:embed *.ipynb
var files embed.FS

// Names lists the notebooks in alphabetical order.
func Names() []string {
	entries, _ := files.ReadDir(".") // An embedded folder is always readable.
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = strings.TrimSuffix(entry.Name(), extension)
	}
	return names
}

// Read returns the content of the named notebook's file.
func Read(name string) ([]byte, error) { return files.ReadFile(name + extension) }
