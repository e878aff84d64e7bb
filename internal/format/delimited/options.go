// Package delimited reads rows of fields from text whose dialect it detects:
// the separator, quoting, comments and the decimal mark.
package delimited

import (
	"fmt"
	"slices"
	"strings"
)

// The values of Options.Header, besides the empty one that detects.
const (
	HeaderYes = "yes"
	HeaderNo  = "no"
)

const noComments = "none"

// Blanks as a separator stands for any run of spaces and tabs.
const Blanks = ' '

// Options settles what detection cannot. datasets.TextOptions documents it.
type Options struct {
	Separator, Decimal, Comments, Header string
	Columns                              []string
}

var separatorNames = map[byte]string{',': "comma", ';': "semicolon", '\t': "tab", '|': "pipe", Blanks: "space"}

// Check reports whether the options are well formed.
func (o Options) Check() error {
	switch {
	case o.Separator != "" && o.separator() == 0:
		return fmt.Errorf("the separator %q is unknown; use comma, semicolon, tab, pipe, space or one ASCII sign", o.Separator)
	case o.Decimal != "" && o.decimal() == 0:
		return fmt.Errorf("the decimal mark %q is unknown; use point or comma", o.Decimal)
	case !slices.Contains([]string{"", HeaderYes, HeaderNo}, o.Header):
		return fmt.Errorf("the header option is %q; use yes or no", o.Header)
	case o.Comments != noComments && strings.Trim(o.Comments, "#%/;!*-") != "":
		return fmt.Errorf("the comment marks %q are unknown; use none, or some of #%%/;!*-", o.Comments)
	}
	return nil
}

func (o Options) separator() byte {
	for sign, name := range separatorNames {
		if o.Separator == name {
			return sign
		}
	}
	if o.Separator == `\t` {
		return '\t'
	}
	if len(o.Separator) == 1 && !strings.ContainsAny(o.Separator, "\"\r\n0123456789") {
		return o.Separator[0]
	}
	return 0
}

func (o Options) decimal() byte {
	return map[string]byte{"point": '.', ".": '.', "comma": ',', ",": ','}[o.Decimal]
}
