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
// [NewItems] describes the items, [Simulate] estimates the welfare of an
// [Allocation], and package solvers finds good allocations.
package uic
