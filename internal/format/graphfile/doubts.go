package graphfile

import (
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/model/csr"
)

const (
	// A placeholder for missing nodes has at least minHubShare of the arcs, and
	// minHubLead times as many as any other node. The hubs of small social
	// networks reach a fifth, and are close to their runners-up.
	minHubShare = 0.2
	minHubLead  = 5
	// A column of row ids or of unparted lists gives minLeafShare of the arcs a node of their own.
	minLeafShare = 0.95
	// minFollowers is the mean number of leaves from which the other nodes count as hubs.
	minFollowers = 10
	// maxFlagNodes is how many nodes the columns of a table of flags can make.
	maxFlagNodes = 3
	// maxStrayWords is how many words among numbered nodes are still taken for an accident.
	maxStrayWords = 4
)

func (b *builder) trustsNames() bool { return b.own || b.options.Table.ExactNames }

// doubtNames warns of odd names, and of a stray word among numbered nodes.
func (b *builder) doubtNames() {
	if b.labels != nil || b.trustsNames() {
		return
	}
	names := b.options.Table.Doubtable(b.names)
	warnings := len(b.file.Warnings)
	b.file.DoubtNames("node", names)
	word := slices.IndexFunc(names, func(name string) bool { return !delimited.IsNumber(name) })
	if word < 0 || len(b.names) > maxStrayWords || len(b.file.Warnings) > warnings {
		return
	}
	var uses int64
	for _, arc := range b.arcs() {
		uses += int64(arc.From/firstNamed + arc.To/firstNamed)
	}
	if uses <= maxStrayWords && maxStrayWords*uses <= b.rows {
		b.file.Warnf("the node %.40q was kept, though nearly all others are numbers; "+
			"if it is not a node, remove its row or pass --missing with that word", names[word])
	}
}

// doubtGraph checks what was read, whatever its format.
func (b *builder) doubtGraph(g *csr.Graph) {
	info := g.Info()
	b.compareCounts(info)
	for _, check := range b.checks {
		check(g)
	}
	if len(b.unused) > 0 && b.options.Probability == csr.Auto && info.Probability == csr.WeightedCascade {
		b.file.Warnf("probabilities were assumed to be 1/in-degree, and the numbers in the column or attribute %.100s "+
			"are unused; pass --attribute %.40q with --probability column or weighted to use them, "+
			"or --probability wc to confirm",
			strings.Join(b.unused, ", "), b.unused[0])
	}
	if !b.trustsNames() && b.rows >= manyRows {
		b.doubtShape(g)
	}
}

func (b *builder) compareCounts(info csr.Info) {
	// Headers count an undirected edge once or twice, and before or after cleaning.
	arcsAgree := slices.Contains([]int64{0, b.rows, info.Arcs}, b.statedArcs) ||
		2*b.statedArcs == info.Arcs && b.rows >= info.Arcs
	if !arcsAgree {
		b.file.Warnf("the header says %d edges, but the file lists %d; check that it is complete", b.statedArcs, b.rows)
	}
	if b.statedNodes != 0 && b.statedNodes != int64(info.Nodes) {
		b.file.Warnf("the header says %d nodes, but the file names %d; check that it is complete",
			b.statedNodes, info.Nodes)
	}
}

// doubtShape warns of a graph that looks as if a wrong column had been read.
func (b *builder) doubtShape(g *csr.Graph) {
	const cure = "check --columns, --separator and --format, or pass --exact-names if it is right"
	info := g.Info()
	if info.Nodes <= maxFlagNodes && b.options.Probability != csr.Weighted {
		b.file.Warnf("the %d rows name only %d nodes; %s", b.rows, info.Nodes, cure)
		return
	}
	edges := float64(info.Arcs)
	if info.Undirected {
		edges /= 2
	}
	if edges < manyRows {
		return
	}
	for side, sides := range [][2]csr.Rows{{g.In(), g.Out()}, {g.Out(), g.In()}} {
		degrees := surveyDegrees(sides[0], sides[1], info.Undirected)
		if float64(degrees.first) >= minHubShare*edges && degrees.first >= minHubLead*max(degrees.second, 2) {
			b.file.Warnf("the node %.40q is in %.0f%% of the arcs, far more than any other; "+
				"pass --missing with that name if it stands for no node, or %s",
				g.Name(degrees.hub), 100*float64(degrees.first)/edges, cure)
			return
		}
		// Under a header that names both ends, a few accounts with many followers each are what they seem.
		areStars := b.namesEnds && (side == 0 || info.Undirected) && minFollowers*(info.Nodes-degrees.leaves) <= degrees.leaves
		if !areStars && float64(degrees.leaves) >= minLeafShare*edges {
			b.file.Warnf("nearly every row brings a new name (%d nodes for %.0f edges), "+
				"as row ids or several names in one cell do; pass --split, or %s",
				info.Nodes, edges, cure)
			return
		}
	}
}

// degreeSurvey sums up the degrees in one direction.
type degreeSurvey struct {
	hub int32
	// first and second are the two largest degrees.
	first, second int
	// leaves counts the nodes that are in one arc only.
	leaves int
}

func surveyDegrees(rows, opposite csr.Rows, undirected bool) (survey degreeSurvey) {
	for v := range int32(len(rows.Start) - 1) {
		degree := rows.Degree(v)
		if degree == 1 && (undirected || opposite.Degree(v) == 0) {
			survey.leaves++
		}
		survey.second = max(survey.second, min(degree, survey.first))
		if degree > survey.first {
			survey.first = degree
			survey.hub = v
		}
	}
	return survey
}
