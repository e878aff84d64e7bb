// Package delimited reads rows of fields from text whose dialect it detects:
// the separator, quoting, comments and the decimal mark. A Preview holds the
// first rows, and package layout finds the header and the columns in it.
package delimited

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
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

const (
	// wholeLines as a separator makes one field of each line.
	wholeLines = '\x1f'
	// severalSigns stands for a separator such as "::".
	severalSigns = '\x1e'
)

// Options settles what detection cannot. datasets.TextOptions documents it.
type Options struct {
	Separator, Decimal, Comments, Header string
	Missing, Split                       string
	ExactNames                           bool
	Columns, Where                       []string
}

var separatorNames = map[byte]string{',': "comma", ';': "semicolon", '\t': "tab", '|': "pipe", Blanks: "space"}

// Check reports whether the options are well formed.
func (o Options) Check() error {
	switch {
	case o.Separator != "" && o.separator() == 0:
		return fmt.Errorf("the separator %.40q is unknown; use comma, semicolon, tab, pipe, space, or signs such as :: or ||, in quotes",
			o.Separator)
	case o.Decimal != "" && o.decimal() == 0:
		return fmt.Errorf("the decimal mark %.40q is unknown; use point or comma", o.Decimal)
	case !slices.Contains([]string{"", HeaderYes, HeaderNo}, o.Header):
		return fmt.Errorf("the header option is %.40q; use yes or no", o.Header)
	case o.Comments != None && strings.Trim(o.Comments, "#%/;!*-") != "":
		return fmt.Errorf("the comment marks %.40q are unknown; use none, or some of #%%/;!*-", o.Comments)
	case !slices.Contains([]string{"", None, splitLists}, o.Split) && signNamed(o.Split) == 0:
		return fmt.Errorf("--split is %.40q; use comma, semicolon, pipe, space, one ASCII sign, list or none", o.Split)
	}
	for _, text := range o.Where {
		if _, err := parseCondition(text); err != nil {
			return err
		}
	}
	return nil
}

func (o Options) separator() byte {
	sign := signNamed(o.Separator)
	startsWithSign := strings.IndexFunc(o.Separator, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) == 0
	if sign == 0 && startsWithSign && !strings.ContainsAny(o.Separator, "\"\r\n") {
		return severalSigns
	}
	return sign
}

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
