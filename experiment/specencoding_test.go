package experiment_test

import (
	"testing"

	"github.com/welmax/welmax/experiment"
)

func TestSpecsInOtherEncodings(t *testing.T) {
	for _, name := range []string{"spec-cp1252.json", "spec-utf16.json"} {
		sweep, err := experiment.LoadSpec(t.Context(), "testdata/encodings/"+name)
		if err != nil || sweep.Networks[0].Name != "Café" {
			t.Errorf("%s: got %+v, %v", name, sweep.Networks, err)
		}
	}
}
