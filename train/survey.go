package train

import (
	"context"
	"math/rand/v2"

	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/synth"
)

// offerSurvey runs one new sequence on a hard formula. At first it is a random one:
// some tactics pay only together, such as bounding and bit-blasting, and a search
// step by step seldom gets to them. Later it is more often a mutant of a slice. One
// that is slower than its parent, say with wider bounds, loses in tuning but may solve other formulas.
func (l *learner) offerSurvey() task {
	s := l.pick(l.random, func(*subject) float64 { return 1 })
	steps, limit := policy.Draw(l.catalogue, l.random), synth.SliceLimit(max(l.horizon()/2, shortestHorizon))
	if sequences := l.plan.Sequences(); len(sequences) > 0 && l.random.Float64() < 0.8*l.maturity() {
		if parent := l.bySequence[sequences[l.random.IntN(len(sequences))]].steps; parent != nil {
			steps, limit = policy.Mutate(l.catalogue, parent, steps, l.random), l.horizon()
		}
	}
	limit = l.limitFor(s, limit)
	worthPruning := limit > 3*shortestHorizon+20*s.parse
	return func(ctx context.Context, _ *rand.Rand) (err error) {
		// Without its idle tactics, a mutant is often one that has been run already.
		if worthPruning {
			if steps, err = l.withoutIdle(ctx, steps, limit, s); err != nil {
				return err
			}
		}
		_, _, err = l.try(ctx, s, l.candidate(l.catalogue.Sequence(steps)), limit, true)
		return err
	}
}
