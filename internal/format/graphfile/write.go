package graphfile

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/model/csr"
)

// ownMark starts the edge lists that Write makes.
const ownMark = "# welmax edge list, format 1"

// writeSize is how much text is gathered for one write.
const writeSize = 1 << 20

// Write writes an edge list that reads back as the same graph, with any warnings about
// its learned probabilities. A node without arcs is written as a self-loop.
func Write(ctx context.Context, w io.Writer, g *csr.Graph) error {
	info := g.Info()
	out := g.Out()
	valued := info.Probability != csr.WeightedCascade
	once := info.Undirected && !valued
	kind := "Directed"
	rows := info.Arcs
	header := "source\ttarget"
	if once {
		kind = "Undirected"
		rows /= 2
	}
	if valued {
		header += "\tprobability"
	}
	text := fmt.Appendf(nil, "%s\n%s# %s graph. Nodes: %d Edges: %d\n%s\n",
		ownMark, warningLines(g.LearnedWarnings()), kind, info.Nodes, rows+int64(info.Isolated), header)

	fields := make([]string, 0, info.Nodes)
	for name := range g.Names() {
		if strings.ContainsAny(name, "\r\x00") {
			return fmt.Errorf("the node name %.40q holds a character that a text file cannot keep; rename the node", name)
		}
		fields = append(fields, quote(name))
	}
	addRow := func(from, to int32, chance float64) {
		text = append(append(append(text, fields[from]...), '\t'), fields[to]...)
		if valued {
			text = strconv.AppendFloat(append(text, '\t'), chance, 'g', -1, 64)
		}
		text = append(text, '\n')
	}
	task := progress.Start(ctx, "writing the edge list", int64(info.Nodes))
	defer task.Finish()
	for v := range int32(info.Nodes) {
		if out.Degree(v)+g.In().Degree(v) == 0 {
			addRow(v, v, 0)
		}
		for at := out.Start[v]; at < out.Start[v+1]; at++ {
			if head := out.Other[at]; valued {
				addRow(v, head, g.OutChance(at))
			} else if !once || v < head {
				addRow(v, head, 0)
			}
		}
		task.Add(1)
		if len(text) >= writeSize || int(v) == info.Nodes-1 {
			if _, err := w.Write(text); err != nil {
				return err
			}
			text = text[:0]
			if ctx.Err() != nil {
				return ctx.Err()
			}
		}
	}
	return nil
}

// quote puts quotes around all but the plainest names.
func quote(name string) string {
	name = escape.Formula(name)
	if strings.Trim(name, "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ") == "" {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}
