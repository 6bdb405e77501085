package eval

import (
	"context"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/worker"
)

// Flakiness says how each side stands up to other seeds and orders of assertions.
type Flakiness struct {
	Seeds   int       `json:"seeds"`
	Z3      Stability `json:"z3"`
	Learned Stability `json:"learned"`
}

// Stability counts the formulas that one side solves in every variant, in some, and in none.
type Stability struct {
	Always int      `json:"always"`
	Flaky  int      `json:"flaky"`
	Never  int      `json:"never"`
	Names  []string `json:"names"` // of the flaky ones
}

// vary runs a side on the variants of its query, until one ends otherwise than the query itself did.
// The orders come from the query as it was asked, so both sides get the same.
func (c comparison) vary(ctx context.Context, s side, asked worker.Formula, first Outcome) (outcomes []*Outcome, hasModel bool, err error) {
	if c.Seeds < 2 {
		return nil, false, nil
	}
	query, levels := smtlib.StatementsOf(s.query.Text()), smtlib.StatementsOf(asked.Text())
	for seed := 1; seed < c.Seeds; seed++ {
		result, err := s.run(ctx, variant(query, shuffled(levels, seed), seed))
		if err == nil && result.Status == worker.BadFormula { // a later declaration can make a name ambiguous
			result, err = s.run(ctx, variant(query, nil, seed))
		}
		if err != nil {
			return nil, false, err
		}
		outcome := c.outcome(result)
		if outcomes, hasModel = append(outcomes, &outcome), hasModel || result.Proven(); outcome.decided() != first.decided() {
			break
		}
	}
	return outcomes, hasModel, nil
}

// among returns o in the light of its variants. A wrong one takes its place, so that no verdict overlooks it.
func (o Outcome) among(variants []*Outcome) Outcome {
	for _, variant := range variants {
		if variant.Wrong {
			return *variant
		}
		o.Flaky = o.Flaky || variant.Solved != o.Solved
	}
	return o
}

func flakinessOf(rows []Row, seeds int) *Flakiness {
	f := &Flakiness{Seeds: seeds, Z3: Stability{Names: []string{}}, Learned: Stability{Names: []string{}}}
	for _, row := range rows {
		f.Z3.add(row.Name, row.Z3)
		f.Learned.add(row.Name, row.Learned)
	}
	return f
}

func (s *Stability) add(name string, o Outcome) {
	switch {
	case o.Flaky:
		s.Flaky, s.Names = s.Flaky+1, append(s.Names, name)
	case o.Solved:
		s.Always++
	default:
		s.Never++
	}
}
