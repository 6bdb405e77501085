package train

import (
	"bytes"
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/fastsmt/fastsmt/policy"
)

// topK is the number of new measurements in one search of one formula.
const topK = 14

// exploration is 1 − β in a round of DAgger.
func exploration(round int) float64 { return 0.3 + 0.7*math.Pow(0.7, float64(round)) }

// offerSearch looks for a better sequence for a formula that the plan leaves unsolved or slow.
func (l *learner) offerSearch() task {
	s := l.pick(l.random, func(*subject) float64 { return 1 })
	limit := l.limitFor(s, l.horizon())
	one := search{ledger: l.ledger, subject: s, policy: l.policy, encoder: l.encoder, explore: exploration(l.round), limit: limit}
	return func(ctx context.Context, random *rand.Rand) error {
		one.random = random
		start, measured, steps := time.Now(), 0, 0
		return one.run(ctx, func(a attempt) bool {
			if steps++; a.news {
				measured++
			}
			if a.news && a.candidate != nil {
				l.noteRun(s, a.candidate, a.run, true)
			}
			return measured < topK && steps < 50*topK && time.Since(start) < 6*limit+200*time.Millisecond
		})
	}
}

// offerRetraining ends a round of DAgger.
func (l *learner) offerRetraining() task {
	if l.retraining || l.count < l.retrainedAt+100 {
		return nil
	}
	l.retraining, l.retrainedAt = true, l.count
	current := l.policy
	return func(ctx context.Context, random *rand.Rand) error {
		ctx, cancel := context.WithTimeout(ctx, min(2*time.Second, l.clock.share(0.004)))
		defer cancel()
		// The policy is asked about hard formulas, so those count most.
		weigh := func(s *subject) float64 { return math.Sqrt(l.difficulty(s).Seconds()) }
		next, err := current.Learn(ctx, l.samples(l.activeNow(), l.encoder, weigh), random)
		if err != nil {
			return err
		}
		l.mu.Lock()
		defer l.mu.Unlock()
		l.policy, l.round, l.retraining = next, l.round+1, false
		return nil
	}
}

func (r *run) savePolicy(p policy.Policy) error {
	var text bytes.Buffer
	if err := policy.Save(&text, p); err != nil {
		return err
	}
	return r.folder.write(policyFile, text.String())
}
