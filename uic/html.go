package uic

import "github.com/welmax/welmax/internal/render/view"

// HTML returns the items as a notebook shows them.
func (it *Items) HTML() string {
	if it.empty() {
		return view.Nothing("items").HTML()
	}
	return view.Items(it).HTML()
}

// HTML returns the allocation as a notebook shows it.
func (a Allocation) HTML() string { return view.Allocation(a).HTML() }

// HTML returns the outcome as a notebook shows it.
func (o *Outcome) HTML() string {
	if o == nil {
		return view.Nothing("outcome").HTML()
	}
	return view.Outcome(o.Items, o.Welfare, o.Adopters, o.Simulations).HTML()
}
