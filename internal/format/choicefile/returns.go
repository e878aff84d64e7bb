package choicefile

import (
	"regexp"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
)

var returns = textfile.Reason{
	Rows: "are returns, by their quantity, amount or status,",
	Cure: "the purchases that they undo were kept; " +
		"remove such rows from the file, or pass --columns BASKET,ITEM to read them as purchases",
}

var returnWord = regexp.MustCompile(`(?i)^(return(ed)?|refund(ed)?|cancell?ed|void(ed)?)$`)

func (c longColumns) hasNegativeAmount(row delimited.Row) bool {
	amount := row.Field(c.amount)
	return strings.HasPrefix(amount, "-") && delimited.IsNumber(amount)
}

// orderStatus follows a status that shops such as Shopify give in an order's first row only.
type orderStatus struct {
	returned bool
	// key names the order that was returned.
	key string
}

// isReturn must see every row, in order.
func (s *orderStatus) isReturn(row delimited.Row, columns longColumns) bool {
	if status := row.Field(columns.status); status != "" {
		s.returned = returnWord.MatchString(status)
		if s.returned {
			s.key = keyOf(row, columns.keys)
		}
		return s.returned
	}
	wholeOrder := columns.keys != nil && !columns.byPerson && columns.statusOnce
	return s.returned && wholeOrder && s.key == keyOf(row, columns.keys)
}

// statesStatusOnce reports whether the first sampled row of each basket has a status, and no other row.
func (r *reader) statesStatusOnce(columns longColumns) bool {
	for at, row := range r.Sample {
		opens := at == 0 || keyOf(row, columns.keys) != keyOf(r.Sample[at-1], columns.keys)
		if opens != (row.Field(columns.status) != "") {
			return false
		}
	}
	return true
}
