// Package uic is the utility-driven independent cascade model of Banerjee,
// Chen and Lakshmanan, "Maximizing Social Welfare in a Competitive Diffusion
// Model", PVLDB 14(4), 2020.
//
// A diffusion first draws one noise term for each item, shared by all nodes,
// and one coin for each arc, shared by all items. Seeds are offered their
// items at step 1. At each step, a node that was offered something new adopts
// the best bundle of all that it has been offered which includes what it
// already holds and whose utility is not negative. It then offers what it
// holds along its live arcs. Ties go to the larger bundle, and then to the
// items listed first. Welfare is the expected total utility at the end.
//
// A [Problem] joins a network, from package graph, to items, from [NewItems]. It
// may also choose the linear threshold model, limit the number of steps, weigh
// the nodes, and say which seeds a solver may choose. An [Allocation] lists the
// seeds of each item, and package solvers finds good ones.
//
// [Simulate] estimates an allocation's welfare and adopters by Monte Carlo
// simulation, each with its standard error. [Compare] scores several allocations
// in the same possible worlds, which measures their differences precisely. [Exact]
// computes the outcome of a tiny problem without error, and [Trace] shows a single
// diffusion step by step.
package uic
