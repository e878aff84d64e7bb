package uictest

import (
	"testing"

	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/uic"
)

// Model compiles a problem. Without items it has one of utility 1, so that welfare is spread.
func Model(t testing.TB, problem uic.Problem) diffusion.Model {
	t.Helper()
	if problem.Items == nil {
		problem.Items = Must(uic.NewItems([]uic.Item{{Name: "i", Utility: 1}}, nil))(t)
	}
	return Must(compiled.New(problem))(t).Model
}
