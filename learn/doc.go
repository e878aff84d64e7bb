// Package learn turns a log of choices into item utilities.
//
// It fits the subset choice model of Benson, Kumar and Tomkins ("A Discrete
// Choice Model for Subset Selection", WSDM 2018). A choice S is a multiset of
// items. Among the choices of its size k it has the probability
//
//	P(S) = γ_k ∏_{i∈S} p_i + q_S,
//
// where the correction q_S is zero outside a small set H. A negative correction
// marks items that compete, and a positive one items that go together. As in
// Banerjee, Chen and Lakshmanan (VLDB 2020, section 6.4), the utility of an item
// or a bundle is ln(10000 · P).
package learn
