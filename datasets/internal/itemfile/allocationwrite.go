package itemfile

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/format/strictjson"
	"github.com/welmax/welmax/uic"
)

// MarshalAllocation returns the JSON that ReadAllocation reads.
func MarshalAllocation(allocation uic.Allocation) ([]byte, error) {
	lists := uic.Allocation{}
	for item, nodes := range allocation {
		lists[item] = append([]string{}, nodes...)
	}
	return strictjson.Marshal(struct {
		Format     int            `json:"format"`
		Allocation uic.Allocation `json:"allocation"`
	}{format, lists})
}

// MarshalAllocationCSV returns a table of node and item.
func MarshalAllocationCSV(allocation uic.Allocation) ([]byte, error) {
	text := []byte("node,item\n")
	for _, item := range slices.Sorted(maps.Keys(allocation)) {
		for _, node := range allocation[item] {
			if strings.ContainsAny(node+item, "\r\x00") || node == "node" && item == "item" {
				return nil, fmt.Errorf("the seed %.40q of %.40q would not read back from CSV; write JSON instead",
					node, item)
			}
			text = fmt.Appendf(text, "%s,%s\n", escape.CSVField(node), escape.CSVField(item))
		}
	}
	return text, nil
}
