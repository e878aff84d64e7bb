// Package kernelpkg is welmax's side of a GoNB notebook. It shows tables, figures
// and the library's own values in a cell, and prints them as text anywhere else.
//
// A cell usually computes something and ends with one call to [Show]:
//
//	ctx := kernelpkg.Context()
//	result := kernelpkg.Must(kernelpkg.Keep(solvers.Search)(ctx, problem, nil))
//	kernelpkg.Show(problem.Items, result)
//
// [Context] connects long calls to Jupyter's stop button and to progress bars.
// [Must] fails the cell on an error. Every cell is a new program, so [Keep] stores
// a function's results on disk, where later cells find them.
//
// [NewTable] holds numbers of your own, and [Lines], [Bars] and [HeatMap] draw a
// table by naming its columns. [Steps], [Adoption], [Neighbourhood], [Spending] and
// [Calibration] draw the library's results. Every figure is a static image that turns
// interactive where ECharts loads. [Markdown] and [Note] put computed values in prose.
// A [Control] lets the reader choose among views, and a [Plan] presents a solved
// problem to someone who must act on it. Names from data never become markup.
package kernelpkg
