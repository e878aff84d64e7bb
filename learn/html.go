package learn

import "github.com/welmax/welmax/internal/render/view"

// HTML describes the log and how it was read, for a notebook.
func (l *Log) HTML() string {
	if l == nil {
		return view.Nothing("log").HTML()
	}
	return view.Log(l.Info()).HTML()
}

// HTML describes the model and its likeliest items, for a notebook.
func (m *Model) HTML() string {
	if m == nil {
		return view.Nothing("model").HTML()
	}
	return view.Model(m.Info(), m.Names(), m.Choice).HTML()
}
