// Package solvers decides which nodes get which items.
//
// Every solver has the shape of [Solver]. It leaves the scoring of its
// allocation to [uic.Simulate], which meets worlds that no solver has seen.
//
// [Search] is the one to use. It optimises welfare itself, and proves how close
// to the optimum it came; [Certify] does that for any allocation. [Explain] says
// what each seed of an allocation is worth, and how welfare grows with spending.
//
// [SeqGRD], [SeqGRDNM], [MaxGRD], [MaxSeqGRD] and [SupGRD] are the algorithms
// of Banerjee, Chen and Lakshmanan (PVLDB 14(4), 2020). [TCIM], [BalanceC],
// [GreedyWM], [RoundRobin] and [Snake] are the baselines of that paper, and
// [Bundle], [Degree], [WeightedDegree] and [Random] are plainer ones.
//
// A solver of your own starts with [NewTask], which gives it numbered nodes, RR
// sets and a plan that keeps the problem's limits.
package solvers
