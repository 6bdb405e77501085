package proof

import (
	"context"
	"iter"
	"sync"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/ground"
)

// Attempts is how many times Prover.Attempt can try harder.
const Attempts = 10

// Prover looks for a refutation of some formulas, with a search in each style. They run side by side,
// but keep step by their work, so which proof comes first does not depend on the machine.
type Prover struct {
	searches []*Search
	resumes  []func() (*fact, bool)
	stops    []func()
}

// NewProver prepares to refute the conjunction of formulas, until ctx ends. The caller must Close it.
func NewProver(ctx context.Context, oracle *ground.Oracle, formulas []*term.Term) *Prover {
	p := &Prover{}
	for _, style := range styles {
		s := newSearch(ctx, oracle, formulas, style)
		resume, stop := iter.Pull(s.strides)
		p.searches, p.resumes, p.stops = append(p.searches, s), append(p.resumes, resume), append(p.stops, stop)
	}
	return p
}

// Attempt goes on for twice the work of attempt n - 1, and returns a proof that Z3 has confirmed, or nil.
func (p *Prover) Attempt(n int) *Proof {
	for range 1 << n {
		conflicts := make([]*fact, len(p.searches))
		var searches sync.WaitGroup
		for i, resume := range p.resumes {
			searches.Go(func() { conflicts[i], _ = resume() })
		}
		searches.Wait()
		for i, conflict := range conflicts {
			if conflict == nil {
				continue
			}
			if proof := p.searches[i].conclude(conflict); proof != nil {
				return proof
			}
		}
	}
	return nil
}

// Close ends the searches.
func (p *Prover) Close() {
	for _, stop := range p.stops {
		stop()
	}
}
