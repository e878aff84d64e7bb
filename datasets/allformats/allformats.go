// Package allformats imports every format that package datasets leaves out, which
// are xlsx and Parquet. A notebook that needs both imports this package, since
// GoNB keeps only the last blank import:
//
//	import _ "github.com/welmax/welmax/datasets/allformats"
package allformats

import (
	_ "github.com/welmax/welmax/datasets/parquet" // Each registers itself.
	_ "github.com/welmax/welmax/datasets/xlsx"
)
