package rng

// Purpose names one use of a seed. Streams of different purposes are
// independent, which the certificate's proof relies on. Changing a value
// changes results.
type Purpose string

// Solving and certifying.
const (
	Ranking       Purpose = "ranking"
	Verification  Purpose = "verification"
	BoundSamples  Purpose = "bound samples"
	WholeSamples  Purpose = "whole samples"
	Subgraphs     Purpose = "subgraphs"
	Comparison    Purpose = "comparison"
	Floors        Purpose = "floors"
	FloorReport   Purpose = "floor report"
	OwnSolver     Purpose = "own solver"
	OwnSamples    Purpose = "own samples"
	Shuffle       Purpose = "shuffle"
	NoiseBound    Purpose = "noise bound"
	Certificate   Purpose = "certificate"
	Evaluation    Purpose = "evaluation"
	Neighbourhood Purpose = "neighbourhood"
)

// Solving and certifying with groups.
const (
	GroupPilot       Purpose = "group pilot"
	GroupSamples     Purpose = "group samples"
	GroupSubgraphs   Purpose = "group subgraphs"
	Restarts         Purpose = "restarts"
	GroupCertificate Purpose = "group certificate"
)

// Explaining an allocation. The worlds that rank the seeds must not be those that score the ranking.
const (
	SeedValues Purpose = "seed values"
	SpendCurve Purpose = "spend curve"
	Scenarios  Purpose = "scenarios"
)

// Learning.
const (
	ChoiceSample Purpose = "sample"
	Bootstrap    Purpose = "bootstrap"
	ItemSplit    Purpose = "item split"
	TimeShuffle  Purpose = "time shuffle"
	AdoptionLog  Purpose = "adoption log"
	TasteFit     Purpose = "taste fit"
)

// Making graphs.
const (
	Collaboration Purpose = "collaboration"
	PowerLaw      Purpose = "power law"
	Trivalency    Purpose = "trivalency"
)
