// Package optionnames words a message for its reader. The library's errors,
// warnings and notes name their cures as the command's flags, such as --reverse.
// Wherever one is shown to the user of a notebook or a Go program, [Reword] puts
// the Go option in the flag's place.
package optionnames

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
)

// inGo gives the Go option for each flag that the library's messages name. A name
// without a type is a field of several, such as the Format of each reader's options.
var inGo = map[string]string{
	"add-nodes":    "NodeFiles.AddNodes",
	"as":           "InspectOptions.Kind",
	"attribute":    "GraphOptions.Attribute",
	"budget":       "Problem.Budgets",
	"certify":      "solvers.Certify",
	"columns":      "TextOptions.Columns",
	"comments":     "TextOptions.Comments",
	"corrections":  "Settings.Corrections",
	"data":         "RerunOptions.Data",
	"dates":        "AdoptionOptions.DateOrder",
	"decimal":      "TextOptions.Decimal",
	"effort":       "ExplainSettings.Effort",
	"encoding":     "TextOptions.Encoding",
	"exact-names":  "TextOptions.ExactNames",
	"extract":      "reports.Extract",
	"format":       "Format",
	"header":       "TextOptions.Header",
	"max-size":     "Filter.MaxSize",
	"memory":       "MemoryLimit",
	"missing":      "TextOptions.Missing",
	"node-columns": "NodeFiles.NodeColumns",
	"nodes":        "NodeFiles.Nodes",
	"out":          "Out",
	"periods":      "InfluenceSettings.Periods",
	"probability":  "GraphOptions.Probability",
	"reverse":      "GraphOptions.Reverse",
	"scale":        "Settings.Scale",
	"separator":    "TextOptions.Separator",
	"set":          "RunOptions.Set",
	"sheet":        "TextOptions.Sheet",
	"spend":        "Problem.SpendByItem",
	"split":        "TextOptions.Split",
	"splits":       "HonestSettings.Splits",
	"trust":        "RerunOptions.Trust",
	"undirected":   "GraphOptions.Undirected",
	"user":         "ChoiceOptions.User",
	"where":        "TextOptions.Where",
}

// valueWords tells a flag's value from the next word of the sentence.
const valueWords = "yes|no|none|blank|point|comma|semicolon|tab|pipe|space|list|wc|weighted|column|" +
	"edgelist|adjlist|matrix|metis|baskets|long|onehot|keyed|table|cascades|ymd|dmy|mdy"

var mention = sync.OnceValue(func() *regexp.Regexp {
	const (
		// A user's text in quotes and a whole command stay as they are.
		kept  = `"(?:[^"\\]|\\.)*"|welmax [a-z]+(?: [^ ;]*[^ ;,])*`
		value = `'[^']*'|"(?:[^"\\]|\\.)*"|[\pL\d_]+=[^ ;]*[^ ;,]|[A-Z0-9]+(?:,[A-Z0-9]+)*\b|(?:` + valueWords + `)\b`
	)
	return regexp.MustCompile(kept + `|(^|[ (]|\bpass )--([a-z]+(?:-[a-z]+)*)(?: (` + value + `))?`)
})

var keepFlags atomic.Bool

// KeepFlags makes Reword change nothing from now on. The command calls it as it starts.
func KeepFlags() { keepFlags.Store(true) }

// Reword returns a message with Go options in the place of its flags.
func Reword(message string) string {
	if keepFlags.Load() || !strings.Contains(message, "--") {
		return message
	}
	return mention().ReplaceAllStringFunc(message, func(match string) string {
		parts := mention().FindStringSubmatch(match)
		before, flag, value := parts[1], parts[2], parts[3]
		option, known := inGo[flag]
		if !known {
			return match
		}
		if before == "pass " {
			before = "set "
		}
		if value == "" {
			return before + option
		}
		return before + option + " = " + literal(flag, value)
	})
}

// literal writes a flag's value in Go.
func literal(flag, value string) string {
	if strings.HasPrefix(value, `"`) {
		return value
	}
	value = strings.Trim(value, "'")
	if flag == "columns" {
		return fmt.Sprintf("%#v", strings.Split(value, ","))
	}
	if flag == "where" {
		return fmt.Sprintf("%#v", []string{value})
	}
	if _, err := strconv.Atoi(value); err == nil && !strings.Contains(inGo[flag], "Options.") {
		return value
	}
	return strconv.Quote(value)
}
