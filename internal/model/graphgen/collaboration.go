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
	newGroupChance  = 0.13
	colleagueChance = 0.88
	busyLeadChance  = 0.65
	// mostCoauthors is where an author's chance of another paper falls to zero.
	mostCoauthors = 70
)

// teamSizes are equally likely.
var teamSizes = []int{2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 4, 5}

// field is a growing network of coauthors.
type field struct {
	random    rng.Stream
	coauthors [][]uint32
	pairs     []csr.Pair
}

// Collaboration returns an undirected network of NetHEPT's size. Papers link all
// their authors, who are newcomers, the lead author's colleagues, or strangers.
func Collaboration(ctx context.Context, seed uint64, options csr.Options) (*csr.Graph, error) {
	f := field{random: rng.New(seed, rng.Collaboration)}
	for len(f.pairs) < links {
		f.publish()
	}
	options.Undirected = true
	return csr.FromNumbers(ctx, [][]csr.Pair{f.pairs}, options)
}

func (f *field) publish() {
	size := teamSizes[f.random.Below(len(teamSizes))]
	newGroup := len(f.pairs) == 0 || f.random.Float() < newGroupChance
	// Newcomers keep pace with the links. The last ones join in pairs, a link each.
	due := len(f.pairs)*authors/links + 8 - len(f.coauthors)
	if left := authors - len(f.coauthors); left < 50 {
		size, newGroup, due = 2, false, 8*left
	}
	var team []uint32
	if !newGroup {
		team = append(team, f.veteran())
	}
	for len(team) < size {
		var author uint32
		switch {
		case newGroup || f.random.Below(8) < due:
			author, f.coauthors = uint32(len(f.coauthors)), append(f.coauthors, nil)
		case f.random.Float() < colleagueChance:
			if author = f.colleague(f.colleague(team[0])); !f.hasTime(author) {
				author = f.veteran()
			}
		default:
			author = f.veteran()
		}
		for _, other := range team {
			f.link(author, other)
		}
		team = append(team, author)
	}
}

func (f *field) colleague(author uint32) uint32 {
	return f.coauthors[author][f.random.Below(len(f.coauthors[author]))]
}

// veteran favours authors who have many coauthors already.
func (f *field) veteran() uint32 {
	for {
		author := uint32(f.random.Below(len(f.coauthors)))
		if f.random.Float() < busyLeadChance {
			pair := f.pairs[f.random.Below(len(f.pairs))]
			author = [...]uint32{pair.From, pair.To}[f.random.Below(2)]
		}
		if f.hasTime(author) {
			return author
		}
	}
}

func (f *field) hasTime(author uint32) bool {
	return f.random.Below(mostCoauthors) >= len(f.coauthors[author])
}

func (f *field) link(a, b uint32) {
	if a != b && len(f.pairs) < links && !slices.Contains(f.coauthors[a], b) {
		f.coauthors[a], f.coauthors[b] = append(f.coauthors[a], b), append(f.coauthors[b], a)
		f.pairs = append(f.pairs, csr.Pair{From: a, To: b})
	}
}
