package compiled

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"

	"github.com/welmax/welmax/internal/model/itemset"
)

// Fingerprints identify a problem by its content, for cache keys. Names of
// files and of graphs play no part.
type Fingerprints struct {
	// Diffusion covers all that the outcome of a given allocation depends on,
	// and Whole all that a solver's result does.
	Diffusion, Whole string
}

// Fingerprint hashes a uic.Problem, which needs a graph and items but is not
// otherwise checked. Every field counts unless it is left out here by name, so
// a new one can only make keys stricter.
func Fingerprint(ctx context.Context, problem any) (Fingerprints, error) {
	s, err := specOf(problem)
	if err != nil {
		return Fingerprints{}, err
	}
	// Hashing a large graph takes seconds, which an interrupt should not wait for.
	graph := s.Graph
	hashed := make(chan string, 1)
	go func() { hashed <- graph.Fingerprint() }()
	hash := sha256.New()
	select {
	case content := <-hashed:
		fmt.Fprintln(hash, content)
	case <-ctx.Done():
		return Fingerprints{}, ctx.Err()
	}
	writeItems(hash, s.Items)
	s.Graph, s.Items, s.Labels = nil, nil, nil

	diffusion := s
	diffusion.Budgets, diffusion.Floors, diffusion.Allow, diffusion.Exclude = nil, nil, nil, nil
	diffusion.Costs, diffusion.Spend, diffusion.SpendByItem = nil, 0, nil
	var prints Fingerprints
	fmt.Fprintf(hash, "%#v\n", diffusion)
	prints.Diffusion = fmt.Sprintf("%x", hash.Sum(nil))
	fmt.Fprintf(hash, "%#v\n", s)
	prints.Whole = fmt.Sprintf("%x", hash.Sum(nil))
	return prints, nil
}

func writeItems(w io.Writer, catalog *itemset.Catalog) {
	fmt.Fprintf(w, "%#v\n", catalog.Bundles())
	for _, item := range catalog.Items() {
		noise := item.Noise
		item.Noise = nil
		fmt.Fprintf(w, "%#v %T %v\n", item, noise, noiseContent(noise))
	}
}

// noiseContent knows noise by its values or its quantiles, which for a user's
// own noise follow from both its code and its fields.
func noiseContent(noise itemset.Noise) []float64 {
	if noise == nil {
		return nil
	}
	const intervals = 1 << 12
	var content []float64
	for i := range intervals + 1 {
		content = append(content, noise.Quantile(float64(i)/intervals))
	}
	if finite, is := noise.(interface{ Values() []float64 }); is {
		content = append(content, finite.Values()...)
	}
	return content
}
