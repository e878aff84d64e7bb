// Package conformance tests the readers against the programs that write users'
// files: NetworkX, igraph, pandas, SciPy and openpyxl.
package conformance
