// Package taste estimates each user's shares of the items from few choices.
//
// A latent class model, a mixture of multinomials, says what similar users choose.
// For a user who chose item i n_i times in N, it predicts some shares m. The estimate is
//
//	(n_i + α·m_i) / (N + α),
//
// which is the posterior mean under a Dirichlet prior of α pseudo-choices.
package taste

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/welmax/welmax/internal/base/rng"
)

// Count says how often a user chose an item.
type Count struct {
	Item  int32
	Times float64
}

// User lists the items that one user chose, each once.
type User []Count

// Total returns the number of the user's choices.
func (u User) Total() (total float64) {
	for _, count := range u {
		total += count.Times
	}
	return total
}

// weight is the inverse of the design effect of the user's choices. They are correlated,
// so many of them say less about the user's class than as many independent ones would.
// It also keeps a few heavy users from deciding the classes.
func (u User) weight() float64 {
	// A user's choices then count as 20 independent ones at most.
	const correlation = 0.05
	return 1 / (1 + correlation*max(0, u.Total()-1))
}

// Classes is a mixture of multinomials.
type Classes struct {
	// Pooled holds each item's share of all choices.
	Pooled []float64
	// logSizes is by class. shares and logShares are by item and then by class.
	logSizes          []float64
	shares, logShares [][]float64
}

const (
	// classPrior is the number of pseudo-choices, spread as the pooled shares, that each class starts with.
	classPrior = 10
	// EM stops when an iteration gains less than minGain nats for each user, or after maxIterations.
	minGain       = 1e-3
	maxIterations = 200
)

// PooledShares returns each item's share of all choices. An item that nobody chose counts as half a choice.
func PooledShares(users []User, items int) []float64 {
	shares := make([]float64, items)
	for _, user := range users {
		for _, count := range user {
			shares[count.Item] += count.Times
		}
	}
	for item := range shares {
		shares[item] = max(shares[item], 0.5)
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return shares
}

// Fit estimates so many classes by EM, from a random assignment of the users.
func Fit(ctx context.Context, users []User, pooled []float64, classes int, random rng.Stream) (*Classes, error) {
	c := &Classes{
		Pooled: pooled, logSizes: make([]float64, classes),
		shares: newMatrix(len(pooled), classes), logShares: newMatrix(len(pooled), classes),
	}
	sums := classSums{sizes: make([]float64, classes), counts: newMatrix(len(pooled), classes)}
	membership := make([]float64, classes)
	for _, user := range users {
		clear(membership)
		membership[random.Below(classes)] = 1
		sums.add(user, membership)
	}
	// A random start is near a saddle point, where the first iterations gain little.
	const minIterations = 15
	previous := math.Inf(-1)
	for iteration := range maxIterations {
		c.maximise(sums)
		logLikelihood := 0.0
		for _, user := range users {
			logLikelihood += c.posterior(user, membership)
			sums.add(user, membership)
		}
		converged := iteration >= minIterations && logLikelihood-previous < minGain*float64(len(users))
		if converged || classes == 1 || ctx.Err() != nil {
			break
		}
		previous = logLikelihood
	}
	return c, ctx.Err()
}

func newMatrix(rows, columns int) [][]float64 {
	cells := make([]float64, rows*columns)
	matrix := make([][]float64, rows)
	for row := range matrix {
		matrix[row] = cells[row*columns : (row+1)*columns]
	}
	return matrix
}

// classSums holds the E-step's expected members of each class, and their weighted counts by item.
type classSums struct {
	sizes  []float64
	counts [][]float64
}

func (s classSums) add(user User, membership []float64) {
	floats.Add(s.sizes, membership)
	weight := user.weight()
	for _, count := range user {
		floats.AddScaled(s.counts[count.Item], weight*count.Times, membership)
	}
}

// maximise is the M-step. It empties the sums.
func (c *Classes) maximise(sums classSums) {
	totals := make([]float64, len(c.logSizes))
	for item, counts := range sums.counts {
		floats.AddConst(classPrior*c.Pooled[item], counts)
		floats.Add(totals, counts)
	}
	for item, counts := range sums.counts {
		floats.DivTo(c.shares[item], counts, totals)
		for class, share := range c.shares[item] {
			c.logShares[item][class] = math.Log(share)
		}
		clear(counts)
	}
	// One pseudo-member keeps a class from vanishing.
	floats.AddConst(1, sums.sizes)
	users := floats.Sum(sums.sizes)
	for class, size := range sums.sizes {
		c.logSizes[class] = math.Log(size / users)
	}
	clear(sums.sizes)
}

// posterior sets the probability that the user is in each class, and returns the user's weighted log-likelihood.
func (c *Classes) posterior(user User, membership []float64) float64 {
	copy(membership, c.logSizes)
	weight := user.weight()
	for _, count := range user {
		floats.AddScaled(membership, weight*count.Times, c.logShares[count.Item])
	}
	largest := floats.Max(membership)
	for class := range membership {
		membership[class] = math.Exp(membership[class] - largest)
	}
	total := floats.Sum(membership)
	floats.Scale(1/total, membership)
	return largest + math.Log(total)
}

// Profile is what is known of one user.
type Profile struct {
	classes    *Classes
	user       User
	total      float64
	membership []float64
}

// Profile places a user among the classes.
func (c *Classes) Profile(user User) Profile {
	p := Profile{classes: c, user: user, total: user.Total(), membership: make([]float64, len(c.logSizes))}
	c.posterior(user, p.membership)
	return p
}

// Evidence is all that the estimate of one user's share of one item depends on.
type Evidence struct {
	// Times of the user's Total choices were of the item. Similar is its share among similar users.
	Times, Total, Similar float64
}

// Evidence returns the evidence on one item.
func (p Profile) Evidence(item int32) Evidence {
	e := Evidence{Total: p.total, Similar: floats.Dot(p.membership, p.classes.shares[item])}
	for _, count := range p.user {
		if count.Item == item {
			e.Times = count.Times
			break
		}
	}
	return e
}

// Share returns the user's own share, shrunk towards that of similar users by so many pseudo-choices.
func (e Evidence) Share(shrinkage float64) float64 {
	return (e.Times + shrinkage*e.Similar) / (e.Total + shrinkage)
}
