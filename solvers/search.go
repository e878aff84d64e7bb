package solvers

import (
	"context"

	"github.com/welmax/welmax/uic"
)

// Search optimises welfare itself, for any mix of rivals and complements, with
// noise and fixed seeds. It may put several items on a node and leave budget
// unspent. It alone keeps the problem's Floors.
//
// It starts from the paper's allocations, from bundling and from a greedy one,
// improves the most promising by moves and swaps on sampled subgraphs, and lets
// fresh simulations choose. It promises nothing in advance. Instead its result
// has a [Certificate], as from [Certify].
func Search(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	return run(ctx, "search", problem, settings, func(ctx context.Context, in *instance) (plan, error) {
		floors := in.newFloors()
		s, err := in.survey(ctx)
		if err != nil {
			return nil, err
		}
		upper, err := in.upperBound(ctx, s)
		if err != nil {
			return nil, err
		}
		terrain, err := in.newTerrain(ctx, s, floors.items)
		if err != nil {
			return nil, err
		}
		finalists, err := terrain.finalists(ctx)
		if err != nil {
			return nil, err
		}
		winner, err := in.best(ctx, finalists...)
		chosen := finalists[winner]
		if err == nil && len(floors.items) > 0 {
			chosen, err = floors.keep(ctx, terrain, chosen)
		}
		if err != nil {
			return nil, err
		}
		in.result.Guarantee = Guarantee{Reason: "it promises nothing in advance, and proves its certificate instead"}
		in.result.Certificate, err = in.certify(ctx, s, chosen, upper)
		return chosen, err
	})
}
