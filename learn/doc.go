// Package learn estimates the two inputs of a welfare problem from logs: what
// items are worth, and who influences whom.
//
// # Utilities, from a log of choices
//
// [Fit] estimates the subset choice model of Benson, Kumar and Tomkins ("A
// Discrete Choice Model for Subset Selection", WSDM 2018) from a [Log]. A choice
// S is a multiset of items. Among the choices of its size k it has the probability
//
//	P(S) = γ_k ∏_{i∈S} p_i + q_S,
//
// where the correction q_S is zero outside a small set H. A negative correction
// marks items that compete, and a positive one items that go together. As in
// Banerjee, Chen and Lakshmanan (VLDB 2020, section 6.4), the utility of an item
// or a bundle is ln(10000 · P). [Model.Items] returns the utilities in the form
// that a uic.Problem takes, and [Bootstrap] gives their confidence intervals.
// [FromProbabilities] makes a model from shares that you already have.
//
// If the log names who made each choice, [FitTastes] gives every user utilities
// of their own.
//
// # Arc probabilities, from a log of adoptions
//
// [FitInfluence] estimates the probability of each arc of a network from an
// [AdoptionLog], which says who adopted which item and when. It fits a
// discrete-time survival model, compares several variants on held-out items, and
// tests whether the order of adoptions shows influence at all. Its result holds a
// graph that any solver takes. Package experiment measures what seeds chosen on
// that graph are worth out of sample.
//
// Package datasets reads both kinds of log from files.
package learn
