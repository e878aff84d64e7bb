package datasets

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/cache/graphcache"
	"github.com/welmax/welmax/internal/format/graphfile"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/uic/graph"
)

// GraphOptions says how to read a graph. Nil means the zero value.
type GraphOptions struct {
	// Undirected adds each arc in both directions, as a file or the registry may ask too.
	Undirected bool
	// Reverse turns each arc around, as a list of "A follows B" needs.
	Reverse bool
	// Probability is the rule for the arcs' probabilities. Zero means graph.Auto.
	Probability graph.Probability
	// Format is "edgelist", "adjlist", "multiline-adjlist", "sif", "matrix", "mtx",
	// "metis", "pajek", "gml", "graphml", "gexf" or "json". Empty detects it.
	Format string
	// Attribute names the edge attribute or column that holds the arcs' values.
	// Empty means the one that is named as a probability or a weight.
	Attribute string
	Text      TextOptions
	// Workers is the number of goroutines. Zero means one per core. It never
	// changes the result.
	Workers int
	// MemoryLimit is in bytes. Zero means $WELMAX_MEMORY, or else the machine's memory.
	MemoryLimit int64
	// NoCache parses the file even if it is in the cache, and leaves it out of it.
	NoCache bool
}

// Graph reads a network, given a name from the [Registry], a path, or "-" for
// standard input. Its Info lists every choice made in reading it.
func Graph(source string) (*graph.Graph, error) { return ReadGraph(context.Background(), source, nil) }

// ReadGraph is [Graph] with a context and options.
func ReadGraph(ctx context.Context, source string, options *GraphOptions) (*graph.Graph, error) {
	given := orZero(options)
	set, paths, err := locate(source, Network)
	if err != nil {
		return nil, err
	}
	given.Undirected = given.Undirected || set.undirected
	g, err := given.read(ctx, paths[0])
	if err != nil {
		return nil, err
	}
	g.Describe(func(info *csr.Info) {
		if set.Name != "" {
			info.Name = set.Name
			info.Warnings = append(info.Warnings, set.doubts(info.Checksum)...)
			info.Notes = append(info.Notes, "credit: "+set.Credit)
		}
	})
	return (*graph.Graph)(g), nil
}

func (o GraphOptions) build() csr.Options {
	return csr.Options{Undirected: o.Undirected, Reverse: o.Reverse, Probability: string(o.Probability), Workers: o.Workers}
}

func (o GraphOptions) reader() graphfile.Options {
	return graphfile.Options{Options: o.build(), Format: o.Format, Attribute: o.Attribute, Table: o.Text.table()}
}

func (o GraphOptions) read(ctx context.Context, path string) (*csr.Graph, error) {
	limit, err := memory.Resolve(o.MemoryLimit)
	if err := errors.Join(err, checkContext(ctx)); err != nil {
		return nil, err
	}
	parse := func() (*csr.Graph, error) {
		file, err := o.Text.openWithin(ctx, limit, path, namesOf(Network)...)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		reader := o.reader()
		reader.Limit = limit
		return graphfile.Read(ctx, file, reader)
	}
	if o.NoCache || path == textfile.Stdin {
		return parse()
	}
	found, err := provenance.Use(path) // A cached graph is not opened.
	if err != nil {
		return nil, err
	}
	g, err := graphcache.Load(ctx, found, o.cacheKey(), parse)
	if err != nil {
		return nil, err
	}
	return g, limit.Check("the graph", float64(g.Bytes()), "use a part of it")
}

// cacheKey describes every option but those that cannot change the graph.
func (o GraphOptions) cacheKey() string {
	o.Workers = 0
	o.MemoryLimit = 0
	o.Text.MemoryLimit = 0
	o.Text.Stdin = nil
	o.Text.opened = nil
	o.Text.Columns = o.Text.table().Columns
	o.Text.Where = o.Text.table().Where
	o.Probability = cmp.Or(o.Probability, graph.Auto)
	return fmt.Sprintf("%#v", o)
}

// WriteGraph saves an edge list that [Graph] reads back with the same nodes,
// arcs and probabilities. A path that ends in .gz is compressed.
func WriteGraph(ctx context.Context, path string, g *graph.Graph) error {
	if err := checkContext(ctx); err != nil {
		return err
	}
	if g.Nodes() == 0 {
		return errors.New("there is no graph to write; make one with graph.New or datasets.Graph")
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		if !strings.HasSuffix(path, ".gz") {
			return graphfile.Write(ctx, w, (*csr.Graph)(g))
		}
		packed := gzip.NewWriter(w)
		return errors.Join(graphfile.Write(ctx, packed, (*csr.Graph)(g)), packed.Close())
	})
}
