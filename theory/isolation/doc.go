// Package isolation tells which flows under GPS keep their own tail, and finds the weights that they need for it.
// It follows section V of Yu, Thng, Jiang and Qiao, "Queuing Processes in GPS and PGPS with LRD Traffic Inputs".
//
// A flow has a mean rate λ, a weight φ, and a queue whose tail falls as exp(−η·w^ν). The smaller ν, the heavier the
// tail. A flow that depends on service which a heavier flow leaves unused will inherit that flow's ν.
//
// The link of rate c guarantees c/Σφ for each unit of weight, so a flow with λ/φ < c/Σφ depends on nobody. It is
// called flow isolated. Other flows can still count on what the lighter flows leave. If each flow of a set F takes
// only its mean rate, then each remaining unit of weight gets
//
//	R(F) = (c − Σ_F λ) / (Σφ − Σ_F φ).
//
// For flow i, start with an empty F, and keep adding any other flow that is no heavier and has λ/φ < R(F). If in the
// end λᵢ/φᵢ < R(F), no heavier flow can lower its ν, and it is called LRD isolated. So is the strictly heaviest flow,
// at any weight.
//
// [Check] decides this for all n flows in O(n log² n) time. [Assign] finds weights that isolate them.
package isolation
