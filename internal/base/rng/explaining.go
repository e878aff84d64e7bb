package rng

// Explaining an allocation. The worlds that rank the seeds must not be those that score the ranking.
const (
	SeedValues Purpose = "seed values"
	SpendCurve Purpose = "spend curve"
	Scenarios  Purpose = "scenarios"
)
