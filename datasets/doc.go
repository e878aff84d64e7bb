// Package datasets gets networks, choice logs, items and allocations: from
// files in the forms that people have, from a registry of named data, from
// seeded generators, and from the paper's configurations.
//
// [Graph], [Choices], [Model], [Items] and [Allocation] take a name or a path
// and detect the rest. Each has a form that starts with Read, which takes a
// context and the options that settle what a file leaves open. Messages name
// those options by their flags: --header is [TextOptions].Header, and so on.
//
// Workbooks and Parquet tables need an import of their own, since their
// libraries would slow every cell of a notebook:
//
//	import _ "github.com/welmax/welmax/datasets/xlsx"
//	import _ "github.com/welmax/welmax/datasets/parquet"
//
// Package allformats, beside them, imports both.
//
// Only [Get] downloads anything.
package datasets
