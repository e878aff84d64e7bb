package learn

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/learn/internal/hazard"
)

const (
	shuffleLevel = 0.01
	// minLostGain is twice the largest share of the gain that shuffling removed from
	// simulated logs with shared taste and no influence; see docs/influence.md.
	minLostGain = 0.3
)

// testByShuffling fits the constant and the background alone to shuffled logs.
func (f *influenceFit) testByShuffling(ctx context.Context, whole *hazard.Data, constant *hazard.Model) error {
	background, err := f.fit(ctx, whole, NoInfluence, constant)
	if err != nil {
		return err
	}
	constants := make([]float64, f.settings.Replicates)
	gains := make([]float64, f.settings.Replicates)
	// fitShuffle starts from the given fits, with the network and without, and returns its own.
	fitShuffle := func(shuffle int, with, without *hazard.Model) (_, _ *hazard.Model, err error) {
		data, err := hazard.Prepare(ctx, f.Shuffled(rng.New(f.settings.Seed, rng.TimeShuffle).Sub(uint64(shuffle))))
		if err != nil {
			return nil, nil, err
		}
		if with, err = f.fit(ctx, data, Constant, with); err != nil {
			return nil, nil, err
		}
		if without, err = f.fit(ctx, data, NoInfluence, without); err != nil {
			return nil, nil, err
		}
		constants[shuffle] = hazard.Probability(with.Scale)
		gains[shuffle] = f.gain(data, with, without)
		return with, without, nil
	}
	// Shuffled logs are far more like each other than like the real one, so the first is the start of the rest.
	with, without, err := fitShuffle(0, constant, background)
	if err != nil {
		return err
	}
	err = parallel.For(ctx, f.workers, len(gains)-1, func(_, job int) error {
		_, _, err := fitShuffle(job+1, with, without)
		return err
	})
	if err == nil {
		f.result.Shuffle = newShuffleTest(f.gain(whole, constant, background), gains, constants, f.counts.Explained)
	}
	return err
}

// gain returns how much likelier each adoption is with the network than without, in nats.
func (f *influenceFit) gain(data *hazard.Data, with, without *hazard.Model) float64 {
	return (floats.Sum(data.Losses(without)) - floats.Sum(data.Losses(with))) / float64(f.counts.Explained)
}

func newShuffleTest(gain float64, gains, constants []float64, adoptions int) *ShuffleTest {
	test := &ShuffleTest{Shuffles: len(gains), Gain: gain, ShuffledGain: stat.Mean(gains, nil)}
	test.Mean, test.StdDev = stat.MeanStdDev(constants, nil)
	// Without influence most gains are about 0 and a few are not, so their spread
	// is taken as no less than a log-likelihood ratio has by chance, in nats.
	const minSpread = 1.5
	spread := max(stat.StdDev(gains, nil), minSpread/float64(adoptions)) * math.Sqrt(1+1/float64(len(gains)))
	test.PValue = studentsT(len(gains)).Survival((gain - test.ShuffledGain) / spread)
	test.Detected = test.PValue < shuffleLevel && test.ShuffledGain <= (1-minLostGain)*gain
	return test
}

func studentsT(observations int) distuv.StudentsT {
	return distuv.StudentsT{Sigma: 1, Nu: float64(observations - 1)}
}
