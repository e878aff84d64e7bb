//go:build linux

package scale

import (
	"bufio"
	"bytes"
	"errors"
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/testkit/resident"
)

var share = flag.Float64("share", 0, "the share of Twitter's size at which to run its benchmark")

const twitterNodes, twitterArcs = 41_652_230, 1_468_365_182

// BenchmarkTwitterSize needs 22 GB of memory and 40 GB in $TMPDIR at full size.
func BenchmarkTwitterSize(b *testing.B) {
	if *share == 0 {
		b.Skip("give the size with -share, such as 1 or 0.1")
	}
	welmax := newCommand(b)
	path := filepath.Join(b.TempDir(), "followers.txt")
	writePowerLaw(b, path, int(*share*twitterNodes), int64(*share*twitterArcs))
	// A child's peak starts from its parent's, so that is brought down first.
	resident.Peak(b, func() {})
	// At ε = 0.5 search uses 200 simulations anyway, so the count changes only the scoring.
	solve := "solve --json --items three-item --budget 50 --simulations 200 --graph " + path
	for _, step := range []struct{ name, arguments string }{
		{"read", "info " + path},
		{"seqgrd-nm", solve + " --solver seqgrd-nm"},
		{"search", solve + " --epsilon 0.5"},
	} {
		b.Run(step.name, func(b *testing.B) {
			for b.Loop() {
				got := welmax.run(step.arguments)
				if got.failed {
					b.Fatal(got.messages)
				}
				b.ReportMetric(got.seconds, "s")
				b.ReportMetric(got.peakBytes/1e9, "GB")
				b.Log(got.summary())
			}
		})
	}
}

// writePowerLaw writes a plain list of arcs, sorted by source as Twitter's is.
func writePowerLaw(b *testing.B, path string, nodes int, arcs int64) {
	g, err := datasets.PowerLaw(b.Context(), nodes, arcs, 1, nil)
	if err != nil {
		b.Fatal(err)
	}
	file, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	w := bufio.NewWriterSize(file, 1<<20)
	out := (*csr.Graph)(g).Out()
	var line []byte
	for v := range int64(nodes) {
		line = append(strconv.AppendInt(line[:0], v, 10), '\t')
		for _, head := range out.Other[out.Start[v]:out.Start[v+1]] {
			line = append(strconv.AppendInt(line, int64(head), 10), '\n')
			// Flush reports the first error of any write.
			_, _ = w.Write(line)
			line = line[:bytes.IndexByte(line, '\t')+1]
		}
	}
	if err := errors.Join(w.Flush(), file.Close()); err != nil {
		b.Fatal(err)
	}
}

// summary returns a result without its seeds, on one line.
func (o outcome) summary() string {
	return seedLists.ReplaceAllString(strings.Join(strings.Fields(o.output+o.messages), " "), "")
}

var seedLists = regexp.MustCompile(`"allocation": \{.*?\},`)
