// Package delimited reads rows of fields from text whose dialect it detects:
// the separator, quoting, comments and the decimal mark.
package delimited

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// The values of Options.Header, besides the empty one that detects.
const (
	HeaderYes = "yes"
	HeaderNo  = "no"
)

// None turns off Options.Comments, Options.Missing or Options.Split.
const None = "none"

// Blanks as a separator stands for any run of spaces and tabs.
const Blanks = ' '

// wholeLines as a separator makes one field of each line.
const wholeLines = '\x1f'

// Options settles what detection cannot. datasets.TextOptions documents it.
type Options struct {
	Separator, Decimal, Comments, Header string
	Missing, Split                       string
	ExactNames                           bool
	Columns                              []string
}

var separatorNames = map[byte]string{',': "comma", ';': "semicolon", '\t': "tab", '|': "pipe", Blanks: "space"}

// Check reports whether the options are well formed.
func (o Options) Check() error {
	switch {
	case o.Separator != "" && o.separator() == 0:
		return fmt.Errorf("the separator %q is unknown; use comma, semicolon, tab, pipe, space or one ASCII sign",
			o.Separator)
	case o.Decimal != "" && o.decimal() == 0:
		return fmt.Errorf("the decimal mark %q is unknown; use point or comma", o.Decimal)
	case !slices.Contains([]string{"", HeaderYes, HeaderNo}, o.Header):
		return fmt.Errorf("the header option is %q; use yes or no", o.Header)
	case o.Comments != None && strings.Trim(o.Comments, "#%/;!*-") != "":
		return fmt.Errorf("the comment marks %q are unknown; use none, or some of #%%/;!*-", o.Comments)
	case !slices.Contains([]string{"", None, splitLists}, o.Split) && signNamed(o.Split) == 0:
		return fmt.Errorf("--split is %q; use comma, semicolon, pipe, space, one ASCII sign, list or none", o.Split)
	}
	return nil
}

func (o Options) separator() byte { return signNamed(o.Separator) }

// signName is the inverse of signNamed.
func signName(sign byte) string { return cmp.Or(separatorNames[sign], string(rune(sign))) }

// signNamed returns the sign that an option gives, or 0.
func signNamed(option string) byte {
	for sign, name := range separatorNames {
		if option == name {
			return sign
		}
	}
	if option == `\t` {
		return '\t'
	}
	if len(option) == 1 && !strings.ContainsAny(option, "\"\r\n0123456789") {
		return option[0]
	}
	return 0
}

func (o Options) decimal() byte {
	return map[string]byte{"point": '.', ".": '.', "comma": ',', ",": ','}[o.Decimal]
}
