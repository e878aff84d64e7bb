package learn

import (
	"fmt"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/model/adoptionlog"
	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
)

func init() {
	view.Register((*Influence).page)
	view.Register((*AdoptionLog).page)
	view.Register((*AdoptionLogInfo).page)
}

// HTML describes the log and how it was read, for a notebook.
func (l *AdoptionLog) HTML() string { return l.page().HTML() }

func (l *AdoptionLog) page() view.Page {
	if l == nil {
		return view.Nothing("adoption log")
	}
	info := l.Info()
	return info.page()
}

func (info *AdoptionLogInfo) page() view.Page {
	facts := &tabular.Table{Title: view.Title("Adoption log", info.Name)}
	facts.Add("adoptions", info.Adoptions)
	facts.Add("users", info.Users)
	facts.Add("items", info.Items)
	facts.Add("from", adoptionlog.FormatTime(info.First, info.Dated))
	facts.Add("to", adoptionlog.FormatTime(info.Last, info.Dated))
	origin := view.Origin{Checksum: info.Checksum, StandIn: info.StandIn, Notes: info.Notes, Warnings: info.Warnings}
	return origin.Page(facts)
}

// HTML returns the findings and their checks as tables. kernelpkg.Show adds the calibration plot.
func (i *Influence) HTML() string { return i.page().HTML() }

// String returns the same tables as text.
func (i *Influence) String() string { return i.page().String() }

func (i *Influence) page() view.Page {
	if i == nil || i.Graph == nil {
		return view.Nothing("fit of influence")
	}
	page := view.Origin{StandIn: i.Log.StandIn, Warnings: i.Warnings}.Page(i.findings())
	if len(i.Models) > 0 {
		page = append(page, i.modelTable())
	}
	return page
}

func (i *Influence) findings() *tabular.Table {
	facts := &tabular.Table{
		Title: view.Title("Influence", i.Log.Name),
		Note: "These probabilities are predictive, not causal: friends may adopt the same items because their tastes " +
			"are similar. The interval covers the sampling of items and the bias of the fit, but not shared taste.",
	}
	facts.Add("learned from", fmt.Sprintf("%s adoptions of %s items by %s users, in %s periods",
		tabular.Format(i.Used.Adoptions), tabular.Format(i.Used.Items),
		tabular.Format(i.Used.Users), tabular.Format(i.Used.Periods)))
	facts.Add("model",
		fmt.Sprintf("%s, with a mean probability of %s", i.Chosen, significant(i.Graph.MeanProbability())))
	constant := significant(i.Constant.Probability)
	if i.Constant.High < 1 {
		constant += fmt.Sprintf(" (95%% interval %s to %s)", significant(i.Constant.Low), significant(i.Constant.High))
	}
	facts.Add("best constant", constant)
	facts.Add("through the network", fmt.Sprintf("%.1f%% of the adoptions after an item's first period",
		100*i.NetworkShare))
	if delay, found := i.medianDelay(); found {
		facts.Add("median delay", delay)
	}
	if s := i.Shuffle; s != nil {
		verdict := "it may all be shared taste"
		if s.Detected {
			verdict = "the order of adoptions shows influence"
		}
		facts.Add("shuffle test", fmt.Sprintf("%s: %s, and the constant is %s", verdict, s.finding(), significant(s.Mean)))
	}
	return facts
}

func (s *ShuffleTest) finding() string {
	return fmt.Sprintf("with shuffled times the network explains %.3f nats an adoption, against %.3f",
		max(0, s.ShuffledGain), max(0, s.Gain))
}

// significant writes a probability to three digits and without an exponent.
func significant(p float64) string {
	const maxDecimals = 6
	if p < 0.5e-6 {
		return "0"
	}
	return fmt.Sprintf("%.*f", min(maxDecimals, 2-int(math.Floor(math.Log10(p)))), p)
}

// medianDelay names the pool of lags that holds the median, unless there is no influence to be delayed.
func (i *Influence) medianDelay() (string, bool) {
	total := 0.0
	at := slices.IndexFunc(i.Delays, func(d Delay) bool {
		total += d.Share
		return total >= 0.5
	})
	switch {
	case at < 0 || i.Constant.Low == 0 && i.Constant.High < 1:
		return "", false
	case i.Delays[at].Last == 1:
		return "1 period", true
	}
	return fmt.Sprintf("%d to %d periods", i.Delays[at].First, i.Delays[at].Last), true
}

func (i *Influence) modelTable() *tabular.Table {
	table := &tabular.Table{
		Title:   "Prediction of held-out items",
		Columns: []string{"model", "loss", "mean probability"},
		Note: fmt.Sprintf("Lower is better. Loss is in nats for each adoption of %s items that the models did not see, "+
			"less the %.3f of no influence. ± is a standard error for the sampling of those items, with the fits as they are.",
			tabular.Format(i.Used.HeldOutItems), i.BackgroundLoss),
	}
	for _, m := range i.Models {
		name := string(m.Model)
		if m.Model == i.Chosen {
			name += " (chosen)"
		}
		table.Add(name, tabular.Estimate{Mean: m.Loss, StdErr: m.StdErr},
			tabular.Shown{Value: m.MeanProbability, Text: significant(m.MeanProbability)})
	}
	return table
}
