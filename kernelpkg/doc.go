// Package kernelpkg shows tables, figures and the library's own values in a
// GoNB notebook, and prints them as text anywhere else.
//
// A cell usually ends with one call to [Show]:
//
//	ctx := kernelpkg.Context()
//	result := kernelpkg.Must(solvers.SeqGRD(ctx, problem, nil))
//	kernelpkg.Show(problem.Items, result)
//
// [NewTable] holds numbers of your own, and [Lines], [Bars] and [HeatMap] draw
// a table by naming its columns. Every figure is a static image that turns
// interactive where ECharts loads. Names and other text never become markup.
package kernelpkg
