package learn

import (
	"bufio"
	"io"
	"strconv"

	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/escape"
)

// Save writes a CSV file with the column node and a column for each item.
func (t *Tastes) Save(path string) error {
	if t == nil || len(t.Users) == 0 {
		return errNoTastes
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		out := bufio.NewWriter(w)
		line := []byte("node")
		for _, name := range t.Items.Names() {
			line = append(line, ","+escape.CSVField(name)...)
		}
		_, _ = out.Write(append(line, '\n')) // Flush reports any error.
		for user, name := range t.Users {
			line = append(line[:0], escape.CSVField(name)...)
			for _, utility := range t.Utilities[user] {
				line = strconv.AppendFloat(append(line, ','), utility, 'g', -1, 64)
			}
			_, _ = out.Write(append(line, '\n'))
		}
		return out.Flush()
	})
}
