package experiment

import (
	"cmp"
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/cache/cachekey"
	"github.com/welmax/welmax/uic"
)

// addDifferences gives each finished row its paired difference from the baseline's row in the same trial.
func (e *executor) addDifferences(ctx context.Context, jobs []job, rows []Row) (err error) {
	if e.Baseline == "" {
		return nil
	}
	finished := map[int][]*Row{}
	for i, j := range jobs {
		if rows[i].Status == Done {
			finished[j.trial] = append(finished[j.trial], &rows[i])
		}
	}
	task := progress.Start(ctx, "comparing with "+e.Baseline, int64(len(finished)))
	defer task.Finish()
	for i, j := range jobs {
		if rows[i].Solver == e.Baseline && rows[i].Status == Done {
			err = cmp.Or(err, e.compare(ctx, j, rows[i].Allocation, finished[j.trial]))
			task.Add(1)
		}
	}
	return err
}

// compare fills the differences of one trial from the cache, and simulates the rest together if it may.
func (e *executor) compare(ctx context.Context, j job, baseline uic.Allocation, rows []*Row) error {
	scoring, trialKey := e.scoring(j)
	key := func(row *Row) cachekey.Key { return trialKey.With("difference", row.Allocation, baseline) }
	var alternatives []uic.Alternative
	for _, row := range rows {
		if row.Solver == e.Baseline {
			row.Difference = &uic.Estimate{}
		} else if difference, found := load[uic.Estimate](e, key(row)); found {
			row.Difference = &difference
		} else {
			alternatives = append(alternatives, uic.Alternative{Name: row.Solver, Allocation: row.Allocation})
		}
	}
	if len(alternatives) == 0 || e.CachedOnly {
		return nil
	}
	compared, err := uic.Compare(ctx, j.problem, baseline, alternatives, scoring)
	if err != nil {
		return err
	}
	for i, row := range slices.DeleteFunc(rows, func(row *Row) bool { return row.Difference != nil }) {
		difference := compared.Against[i].Difference
		// Compare gives the baseline's lead. Subtracting from zero avoids a negative zero.
		difference.Mean = 0 - difference.Mean
		row.Difference = &difference
		store(e, key(row), difference)
	}
	return nil
}
