package datasets

import (
	"context"
	"fmt"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/model/graphgen"
	"github.com/welmax/welmax/uic/graph"
)

// PowerLaw generates a Chung–Lu network with exactly so many nodes and edges,
// whose degrees follow a power law of exponent 2.5. An edge is one arc, or two
// if the options say Undirected.
func PowerLaw(ctx context.Context, nodes int, edges int64, seed uint64, options *GraphOptions) (*graph.Graph, error) {
	return madeUp(powerLaw(ctx, nodes, edges, seed, options))
}

func powerLaw(ctx context.Context, nodes int, edges int64, seed uint64, options *GraphOptions) (*graph.Graph, error) {
	given := orZero(options)
	limit, err := memory.Resolve(given.MemoryLimit)
	if err != nil {
		return nil, err
	}
	return generated(ctx, "power-law", seed, func() (*csr.Graph, error) {
		return graphgen.PowerLaw(ctx, nodes, edges, seed, limit, given.build())
	})
}

// Collaboration generates an undirected network of coauthors with NetHEPT's
// 15,233 nodes and 62,752 arcs, and about its spread of degrees.
func Collaboration(ctx context.Context, seed uint64, options *GraphOptions) (*graph.Graph, error) {
	return madeUp(collaboration(ctx, seed, options))
}

// madeUp tells reports of a generated network. A stand-in has a notice of its own.
func madeUp(g *graph.Graph, err error) (*graph.Graph, error) {
	if err == nil {
		provenance.MadeUp(fmt.Sprintf("a %s of %d nodes", g.Info().Name, g.Nodes()))
	}
	return g, err
}

func collaboration(ctx context.Context, seed uint64, options *GraphOptions) (*graph.Graph, error) {
	return generated(ctx, "collaboration", seed, func() (*csr.Graph, error) {
		return graphgen.Collaboration(ctx, seed, orZero(options).build())
	})
}

func generated(ctx context.Context, kind string, seed uint64, generate func() (*csr.Graph, error)) (*graph.Graph, error) {
	if err := checkContext(ctx); err != nil {
		return nil, err
	}
	g, err := generate()
	if err != nil {
		return nil, err
	}
	g.Describe(func(info *csr.Info) {
		info.Name = "generated " + kind + " network"
		info.Notes = append(info.Notes, fmt.Sprintf("the network is generated, with seed %d", seed))
	})
	provenance.Seed(seed)
	return (*graph.Graph)(g), nil
}
