package main

import (
	"context"
	"errors"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/learn"
)

// learnedTastes is the JSON of a fit of tastes. The utilities themselves go to their own file.
type learnedTastes struct {
	Users     int                `json:"users"`
	Scale     float64            `json:"scale"`
	Classes   int                `json:"classes"`
	Shrinkage float64            `json:"shrinkage"`
	HeldOut   []learn.TasteScore `json:"held_out"`
	// Declining is the share of the users whose utility of each item is negative.
	Declining map[string]float64 `json:"declining"`
}

func newLearnedTastes(tastes *learn.Tastes) *learnedTastes {
	l := &learnedTastes{
		Users: len(tastes.Users), Scale: tastes.Scale, Classes: tastes.Classes, Shrinkage: tastes.Shrinkage,
		HeldOut: tastes.HeldOut, Declining: map[string]float64{},
	}
	for item, share := range tastes.Declining(tastes.Scale) {
		l.Declining[tastes.Items.Names()[item]] = share
	}
	return l
}

// learn returns the model, and the tastes too if --tastes asks for them.
func (f *learnFlags) learn(ctx context.Context, source string, limit memory.Limit) (*learn.Model, *learn.Tastes, error) {
	if f.tastesPath == "" {
		model, err := datasets.ReadModel(ctx, source, &f.read, &f.fit)
		return model, nil, err
	}
	log, err := datasets.ReadChoices(ctx, source, &f.read)
	if err != nil {
		return nil, nil, err
	}
	task := progress.Start(ctx, "fitting the model", 0)
	model, err := learn.Fit(log, &f.fit)
	task.Finish()
	if err != nil {
		return nil, nil, err
	}
	names := f.items
	if len(names) == 0 {
		if names = model.Names(); len(names) > itemset.MaxItems {
			return nil, nil, errors.New("the log has more than the 64 items that a problem holds; choose some with --items")
		}
	}
	const perUser, perUtility = 64, 8
	bytes := float64(log.Info().Users) * float64(perUser+perUtility*len(names))
	if err := limit.Check("the table of tastes", bytes, "choose fewer items with --items"); err != nil {
		return nil, nil, err
	}
	tastes, err := learn.FitTastes(ctx, log, names, &learn.TasteSettings{Fit: f.fit, Seed: f.seed})
	return model, tastes, err
}
