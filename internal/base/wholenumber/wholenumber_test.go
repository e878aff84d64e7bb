package wholenumber

import (
	"math/big"
	"strings"
	"testing"
)

func TestPlain(t *testing.T) {
	for name, want := range map[string]string{
		"11": "11", "11.0": "11", "11,0": "11", "1e+05": "100000", "1.0000000e+000": "1", "1.2E3": "1200", "1,5e+07": "15000000",
		"-3.00": "-3", "-0.0": "0", "0.5e1": "5", "1.230000000000000000e+02": "123", "007": "007",
		"18446744073709551615": "18446744073709551615",
	} {
		if got, whole := Plain(name); got != want || !whole {
			t.Errorf("%s: got %s, %v; want %s", name, got, whole, want)
		}
	}
	for _, name := range strings.Fields(`- ann 1.5 1. 007.0 1,000 1e 1e-1 1e99999 1.0x 0x10
		1.23457E+11 1.2345679e+008 9007199254740993.0 1.8446744073709552e+19`) {
		if got, whole := Plain(name); got != name || whole {
			t.Errorf("%s was taken for %s", name, got)
		}
	}
}

func FuzzPlain(f *testing.F) {
	f.Add("1.20e+03")
	f.Fuzz(func(t *testing.T, name string) {
		plain, _ := Plain(name)
		if plain == name {
			return
		}
		exact, valid := new(big.Rat).SetString(strings.Replace(name, ",", ".", 1))
		if !valid || exact.RatString() != plain {
			t.Errorf("%q is %v, not %s", name, exact, plain)
		}
	})
}
