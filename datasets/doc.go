// Package datasets provides the inputs of a study. It reads them from files,
// keeps a registry of named public data, generates seeded random networks, and
// holds the items of the paper's configurations.
//
// Each kind of input has a short function that takes a path or a name and detects
// the format. Its Read form also takes a context and options, for the cases that
// detection cannot settle:
//
//	Network                     Graph       ReadGraph
//	Items and their utilities   Items       ReadItems
//	Seeds of each item          Allocation  ReadAllocation
//	Table of nodes' attributes  Nodes       ReadNodes
//	List of nodes               NodeList    ReadNodeList
//	Log of choices or baskets   Choices     ReadChoices
//	Choice model                Model       ReadModel
//	Log of adoptions over time  Adoptions   ReadAdoptions
//
// [Inspect] shows how any of them is read, with its first rows. A failure to read
// is a [ReadError].
//
// [WriteGraph], [WriteItems] and [WriteAllocation] write files that those
// functions read back. Options are named like the command's flags: --header is
// [TextOptions].Header, and so on.
//
// A file may be compressed or lie in a zip archive. Excel workbooks and Parquet
// tables need an import of their own, because linking their libraries would slow
// every cell of a notebook:
//
//	import _ "github.com/welmax/welmax/datasets/xlsx"
//	import _ "github.com/welmax/welmax/datasets/parquet"
//
// Package allformats imports both.
//
// [Registry] lists the named data, and only [Get] downloads it. Functions such as
// [GraphOrStandIn] use generated data, and say so, where named data has not been
// downloaded. [PowerLaw] and [Collaboration] generate networks.
package datasets
