package solvers

import "github.com/welmax/welmax/internal/render/view"

// HTML returns the result as a notebook shows it.
func (r *Result) HTML() string {
	if r == nil {
		return view.Nothing("result").HTML()
	}
	return view.Result(*r).HTML()
}

// HTML returns the certificate as a notebook shows it.
func (c *Certificate) HTML() string {
	if c == nil {
		return view.Nothing("certificate").HTML()
	}
	return view.Certificate(*c).HTML()
}
