package delimited

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	// grouped matches a number with marks between its thousands.
	grouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:([.,' ’\x{a0}\x{202f}])\d{3})+(?:([.,])\d*)?$`)
	plain   = regexp.MustCompile(`^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?$`)
	signage = strings.NewReplacer("−", "-", "$", "", "€", "", "£", "", "¥", "")

	errAmbiguous = errors.New("could have a decimal mark or a mark between thousands; " +
		"pass --decimal point or --decimal comma")
	errNotNumber = errors.New("is not a finite number; correct it or remove the row")
)

// IsWhole reports whether a field is all digits.
func IsWhole(field string) bool {
	for _, c := range []byte(field) {
		if c-'0' > 9 {
			return false
		}
	}
	return field != ""
}

// IsNumber reports whether a field is a number under either decimal mark.
func IsNumber(field string) bool {
	_, err := parse(field, '.')
	return err == nil
}

// Number reads a field as people and spreadsheets write numbers: with either
// decimal mark, marks between thousands, a currency sign or a percent sign.
func (t *Reader) Number(line int, field string) (float64, error) {
	if field == "" {
		return 0, t.Errorf(line, "a number is missing; give it or remove the row")
	}
	value, err := parse(field, t.decimal)
	if err != nil {
		return 0, t.Errorf(line, "%.40q %w", field, err)
	}
	return value, nil
}

// Number reads a number in a format that has no dialects.
func Number(field string) (float64, error) {
	value, err := parse(field, 0)
	if err != nil {
		return 0, fmt.Errorf("%.40q %w", field, errNotNumber)
	}
	return value, nil
}

// mixed as a decimal mark means that the file uses both, or may well use either.
const mixed = '?'

// parse takes the file's decimal mark, or 0 if nothing shows it.
func parse(field string, decimal byte) (float64, error) {
	if value, err := strconv.ParseFloat(field, 64); err == nil && (decimal == 0 || decimal == '.') {
		if math.IsNaN(value) || math.IsInf(value, 0) || strings.ContainsAny(field, "xX_") {
			return 0, errNotNumber
		}
		return value, nil
	}
	text, percent := strings.CutSuffix(strings.TrimSpace(signage.Replace(field)), "%")
	text = strings.TrimSpace(text)
	if parts := grouped.FindStringSubmatch(text); parts != nil && parts[1] != parts[2] {
		mark := parts[1]
		either := parts[2] == "" && strings.Count(text, mark) == 1 && (mark == "." || mark == ",")
		switch {
		case either && (decimal == mixed || decimal == 0 && mark == ","):
			return 0, errAmbiguous
		case !either || decimal != 0 && mark[0] != decimal:
			text = strings.ReplaceAll(text, mark, "")
		}
	}
	if !plain.MatchString(text) {
		return 0, errNotNumber
	}
	text = strings.Replace(text, ",", ".", 1)
	if percent {
		text += "e-2"
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, errNotNumber
	}
	return value, nil
}

// detectDecimal looks for numbers that can be read in only one way.
func (p *Preview) detectDecimal() byte {
	var point, comma bool
	for _, row := range p.Sample {
		for _, field := range row.Fields {
			at := strings.LastIndexAny(field, ".,")
			if at < 0 || strings.Count(field, field[at:at+1]) != 1 || !IsNumber(field) {
				continue
			}
			if _, err := parse(field, mixed); err == nil {
				point = point || field[at] == '.' && !p.Typed // A typed number has a point in any language.
				comma = comma || field[at] == ','
			}
		}
	}
	switch {
	case point && comma, !point && !comma && p.Separator() == ';':
		return mixed
	case point:
		return '.'
	case comma:
		return ','
	}
	return 0
}
