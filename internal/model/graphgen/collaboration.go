package graphgen

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/csr"
)

// The size of NetHEPT.
const authors, links = 15233, 31376

// These give about NetHEPT's spread of degrees.
const (
	newGroupProb  = 0.13
	colleagueProb = 0.88
	busyLeadProb  = 0.65
	// maxCoauthors is where an author's chance of another paper falls to zero.
	maxCoauthors = 70
)

const (
	// An author is a newcomer for certain once their number is maxLag behind its pace, and less often before.
	maxLag = 8
	// The lastNewcomers join in pairs, a link each, so that all are in before the links run out.
	lastNewcomers = 50
)

// teamSizes are equally likely.
var teamSizes = []int{2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 4, 5}

// coauthorship is a growing network of coauthors.
type coauthorship struct {
	random    rng.Stream
	coauthors [][]uint32
	pairs     []csr.Pair
}

// Collaboration returns an undirected network of NetHEPT's size. Papers link all
// their authors, who are newcomers, the lead author's colleagues, or strangers.
func Collaboration(ctx context.Context, seed uint64, options csr.Options) (*csr.Graph, error) {
	c := coauthorship{random: rng.New(seed, rng.Collaboration)}
	for len(c.pairs) < links {
		c.publish()
	}
	options.Undirected = true
	return csr.FromNumbers(ctx, [][]csr.Pair{c.pairs}, options)
}

func (c *coauthorship) publish() {
	size := teamSizes[c.random.Below(len(teamSizes))]
	newGroup := len(c.pairs) == 0 || c.random.Float() < newGroupProb
	// Newcomers keep pace with the links.
	due := len(c.pairs)*authors/links + maxLag - len(c.coauthors)
	if left := authors - len(c.coauthors); left < lastNewcomers {
		size = 2
		newGroup = false
		due = maxLag * left
	}
	var team []uint32
	if !newGroup {
		team = append(team, c.existingAuthor())
	}
	for len(team) < size {
		var author uint32
		switch {
		case newGroup || c.random.Below(maxLag) < due:
			author = uint32(len(c.coauthors))
			c.coauthors = append(c.coauthors, nil)
		case c.random.Float() < colleagueProb:
			author = c.colleague(c.colleague(team[0])) // Triadic closure.
			if !c.accepts(author) {
				author = c.existingAuthor()
			}
		default:
			author = c.existingAuthor()
		}
		for _, other := range team {
			c.link(author, other)
		}
		team = append(team, author)
	}
}

func (c *coauthorship) colleague(author uint32) uint32 {
	return c.coauthors[author][c.random.Below(len(c.coauthors[author]))]
}

// existingAuthor favours authors who have many coauthors already: preferential attachment.
func (c *coauthorship) existingAuthor() uint32 {
	for {
		author := uint32(c.random.Below(len(c.coauthors)))
		if c.random.Float() < busyLeadProb {
			pair := c.pairs[c.random.Below(len(c.pairs))]
			author = [...]uint32{pair.From, pair.To}[c.random.Below(2)]
		}
		if c.accepts(author) {
			return author
		}
	}
}

// accepts decides whether an author joins one more paper.
func (c *coauthorship) accepts(author uint32) bool {
	return c.random.Below(maxCoauthors) >= len(c.coauthors[author])
}

func (c *coauthorship) link(a, b uint32) {
	if a != b && len(c.pairs) < links && !slices.Contains(c.coauthors[a], b) {
		c.coauthors[a] = append(c.coauthors[a], b)
		c.coauthors[b] = append(c.coauthors[b], a)
		c.pairs = append(c.pairs, csr.Pair{From: a, To: b})
	}
}
