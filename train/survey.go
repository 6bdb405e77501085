package train

import (
	"context"
	"math/rand/v2"

	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/synth"
)

// offerSurvey runs one random sequence briefly on a hard formula. Some tactics pay
// only together, such as bounding and bit-blasting; a search step by step seldom gets to them.
func (l *learner) offerSurvey() task {
	s := l.pick(l.random, func(*subject) float64 { return 1 })
	limit := l.limitFor(s, synth.SliceLimit(max(l.horizon()/2, shortestHorizon)))
	return func(ctx context.Context, random *rand.Rand) error {
		_, _, err := l.try(ctx, s, l.candidate(l.catalogue.Sequence(policy.Draw(l.catalogue, random))), limit, true)
		return err
	}
}
