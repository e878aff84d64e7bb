// Package wholenumber knows the ways in which programs spell a whole number
// that has been through a floating-point column.
package wholenumber

import (
	"strconv"
	"strings"
)

const (
	// maxExactDigits is the length up to which a float64 holds every whole number.
	maxExactDigits = 15
	// A number such as 1.23457E+11 has lost digits, and 1e+05 has not. Programs
	// that round keep at least minRoundedDigits, and spreadsheets round from
	// minRoundedLength digits on.
	minRoundedDigits = 5
	minRoundedLength = 12
)

// Plain returns the digits of the whole number that a name spells, so "11" for
// 11.0 and "100000" for 1e+05. A name of digits alone stays as it is, with its
// leading zeros and at any length. It reports false, and returns the name, for
// anything else, and for a number that may have been rounded.
func Plain(name string) (plain string, whole bool) {
	unsigned, negative := strings.CutPrefix(name, "-")
	integer, rest := cutDigits(unsigned)
	if integer == "" || rest == "" {
		return name, integer != ""
	}
	if len(integer) > 1 && integer[0] == '0' {
		return name, false
	}
	fraction, exponent, valid := parseTail(rest)
	if !valid {
		return name, false
	}
	digits := integer + fraction
	length := len(integer) + exponent
	switch {
	case strings.Trim(digits, "0") == "":
		return "0", true
	case length < 1 || length > maxExactDigits:
		return name, false
	case length > len(digits):
		if len(digits) >= minRoundedDigits || length >= minRoundedLength {
			return name, false
		}
		digits += strings.Repeat("0", length-len(digits))
	case strings.Trim(digits[length:], "0") != "":
		return name, false
	}
	plain = strings.TrimLeft(digits[:length], "0")
	if negative {
		plain = "-" + plain
	}
	return plain, true
}

// Is reports whether a name spells a whole number.
func Is(name string) bool {
	_, whole := Plain(name)
	return whole
}

// parseTail reads what follows the integer part: a fraction, an exponent or both.
func parseTail(text string) (fraction string, exponent int, valid bool) {
	if mark := text[0]; mark == '.' || mark == ',' {
		fraction, text = cutDigits(text[1:])
		if text == "" {
			// The comma of 1,000 is likelier a mark between thousands.
			return fraction, 0, fraction != "" && (mark == '.' || len(fraction) != 3)
		}
	}
	if text[0] != 'e' && text[0] != 'E' {
		return "", 0, false
	}
	parsed, err := strconv.ParseInt(text[1:], 10, 16)
	return fraction, int(parsed), err == nil
}

func cutDigits(text string) (digits, rest string) {
	end := 0
	for end < len(text) && text[end]-'0' <= 9 {
		end++
	}
	return text[:end], text[end:]
}
