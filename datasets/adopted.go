package datasets

import (
	"context"

	"github.com/welmax/welmax/datasets/internal/itemfile"
	"github.com/welmax/welmax/uic"
)

// readAdopted reads a problem's Adopted: a list of nodes, or anything that [ReadAllocation] reads.
func readAdopted(ctx context.Context, path string, problem uic.Problem, options TextOptions) (uic.Allocation, []string, error) {
	file, err := options.open(ctx, path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	adopted, err := itemfile.ReadAdopters(file, problem, options.table())
	if err != nil {
		return nil, nil, err
	}
	return adopted, finish(file), nil
}
