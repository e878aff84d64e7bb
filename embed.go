// Package welmax is the root of a library that learns item utilities from
// choice logs, allocates seeds on a social network so that total utility is
// highest, and shows the results in GoNB notebooks.
//
// The work is done by the packages beneath it: [github.com/welmax/welmax/uic]
// is the model and the place to start. This package exports nothing. It carries
// their source, which the welmax command compiles cells against and by which
// cached results are told apart.
package welmax

import (
	"embed"

	"github.com/welmax/welmax/internal/cache/embedsrc"
)

// Only a package at the module's root can embed all of these.
//
//go:embed go.mod go.sum LICENSE embed.go datasets experiment internal kernelpkg learn solvers uic
var files embed.FS

func init() { embedsrc.Files = files }
