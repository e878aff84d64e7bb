package solvers

import (
	"cmp"
	"fmt"
	"math"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/model/diffusion"
)

// Settings controls a solver. Nil means the zero value.
type Settings struct {
	// Epsilon, between 0 and 1, is how much of a guarantee is traded for speed:
	// the reverse samples grow as 1/Epsilon². Zero means 0.1.
	Epsilon float64
	// Ell makes guarantees hold with probability 1 − n^−Ell on n nodes. Zero means 1.
	Ell float64
	// Samples fixes the number of reverse samples, which forfeits the guarantee
	// but not a certificate. Zero derives it from Epsilon and Ell.
	Samples int
	// Simulations is the most diffusions by which a solver compares two
	// allocations, at least 2. Zero means 5,000.
	Simulations int
	// Seed names the random numbers. Zero means 1.
	Seed uint64
	// Workers is the number of goroutines. Zero means one per core. It never
	// changes the result.
	Workers int
	// MemoryLimit is in bytes. Zero means $WELMAX_MEMORY, or else the machine's
	// memory. A job that would pass it stops with an error.
	MemoryLimit int64
	// Delta, between 0 and 1, is the probability with which a certificate may
	// be wrong. Zero means 0.0001.
	Delta float64

	// Candidates is how many nodes GreedyWM considers. Zero means twice the
	// total budget, and at least 50.
	Candidates int
	// Eager makes GreedyWM simulate every pair again at every step. Otherwise it
	// trusts that gains only fall, which is much faster but not always true.
	Eager bool
}

// Check reports the first setting that no solver would accept.
func (s *Settings) Check() error {
	_, err := s.withDefaults()
	return err
}

// Resolved returns the settings with each zero value replaced by what it stands for,
// apart from Samples and Candidates, whose defaults depend on the problem.
func (s *Settings) Resolved() (Settings, error) {
	filled, err := s.withDefaults()
	if err != nil {
		return filled, err
	}
	limit, err := memory.Resolve(filled.MemoryLimit)
	filled.Workers, filled.MemoryLimit = parallel.Workers(filled.Workers), int64(limit)
	return filled, err
}

// withDefaults checks the settings and fills in their zero values.
func (s *Settings) withDefaults() (Settings, error) {
	var filled Settings
	if s != nil {
		filled = *s
	}
	filled.Epsilon, filled.Ell, filled.Delta = cmp.Or(filled.Epsilon, 0.1), cmp.Or(filled.Ell, 1), cmp.Or(filled.Delta, 1e-4)
	filled.Simulations, filled.Seed = cmp.Or(filled.Simulations, diffusion.DefaultSimulations), cmp.Or(filled.Seed, 1)
	for _, check := range []struct {
		name  string
		value any
		valid bool
		cure  string
	}{
		{"epsilon", filled.Epsilon, filled.Epsilon > 0 && filled.Epsilon < 1, "a number between 0 and 1, such as 0.1"},
		{"ell", filled.Ell, filled.Ell > 0 && !math.IsInf(filled.Ell, 1), "a positive number, such as 1"},
		{"delta", filled.Delta, filled.Delta > 0 && filled.Delta < 1, "a probability between 0 and 1, such as 0.0001"},
		{"samples", filled.Samples, filled.Samples >= 0, "a positive number, or 0 to derive it from epsilon"},
		{"simulations", filled.Simulations, filled.Simulations >= 2, "at least 2"},
		{"workers", filled.Workers, filled.Workers >= 0, "a positive number, or 0 for every core"},
		{"candidates", filled.Candidates, filled.Candidates >= 0, "a positive number, or 0 for the default"},
	} {
		if !check.valid {
			return filled, fmt.Errorf("%s is %v; give %s", check.name, check.value, check.cure)
		}
	}
	return filled, nil
}
