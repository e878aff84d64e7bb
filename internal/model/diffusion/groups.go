package diffusion

// Groups divides some or all of the nodes into named groups.
type Groups struct {
	// List has the groups in the order of their names. Group number g, counted from 1, is List[g-1].
	List []Group
	// Of gives each node's group number, or Everyone for a node in no group.
	Of []int32
}

// Group is a set of nodes that has at least one member.
type Group struct {
	Name string
	// Nodes counts the members, and Weight adds up their weights.
	Nodes  int
	Weight float64
}

// Metrics declares each group's adopters and welfare, at the positions that
// [AdoptersAt] and [WelfareAt] give. It declares nothing for nil groups.
func (g *Groups) Metrics() Metrics {
	if g == nil {
		return Metrics{}
	}
	metrics := Metrics{GroupOf: g.Of}
	for k := range g.List {
		metrics.List = append(metrics.List, Metric{Quantity: AnyAdopters, Group: k + 1}, Metric{Quantity: Welfare, Group: k + 1})
	}
	return metrics
}

// AdoptersAt returns the position in [Groups.Metrics] of the adopters of Groups.List[k].
func AdoptersAt(k int) int { return 2 * k }

// WelfareAt returns the position in [Groups.Metrics] of the welfare of Groups.List[k].
func WelfareAt(k int) int { return 2*k + 1 }
