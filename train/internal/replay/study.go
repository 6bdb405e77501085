package replay

import (
	"context"
	"errors"

	"github.com/fastsmt/fastsmt/internal/prior"
	"github.com/fastsmt/fastsmt/internal/table"
)

// predictor gives the belief for a query with a profile.
type predictor func(profile []float64) prior.Belief

// policies lists what Study compares. The first is what solve uses.
var policies = []struct {
	name  string
	learn func(context.Context, *table.Table, *prior.Portfolio) predictor
}{
	{"neighbours", func(_ context.Context, _ *table.Table, p *prior.Portfolio) predictor { return p.Neighbours }},
	{"neural", neural},
	{"bilinear", bilinear},
	{"fixed order", func(_ context.Context, _ *table.Table, p *prior.Portfolio) predictor { return p.Fixed }},
}

// Finding is how one policy does on families that it has not seen.
type Finding struct {
	Policy       string  `json:"policy"`
	OtherSolvers bool    `json:"other_solvers"`
	Total        Score   `json:"total"`
	Families     []Score `json:"families"`
}

// Study scores each policy on each family, with a prior that has seen neither the family nor its kin.
// It does so with Z3 alone, and with the table's other solvers too.
func Study(ctx context.Context, t *table.Table, progress func(done, total int)) ([]Finding, error) {
	findings, families := make([]Finding, 2*len(policies)), t.Families()
	if len(families) < 2 {
		return nil, errors.New("a study needs two families, one to learn from and one to try; add more with `fastsmt table`")
	}
	isOther := map[string]bool{}
	for _, m := range t.Methods {
		isOther[m.Text] = m.NeedsOtherSolver()
	}
	for done, family := range families {
		progress(done, len(families))
		rest := t.Without(family)
		portfolio := prior.Learn(rest)
		for i, policy := range policies {
			predict := policy.learn(ctx, rest, portfolio)
			for k, otherSolvers := range []bool{false, true} {
				usable := func(method string) bool { return otherSolvers || !isOther[method] }
				f := &findings[k*len(policies)+i]
				f.Policy, f.OtherSolvers = policy.name, otherSolvers
				f.Families = append(f.Families, score(t, family, func(q *table.Query) []prior.Slice {
					return portfolio.Schedule(prior.Query{Profile: q.Features, Start: prior.StartTime + q.Parse, Usable: usable}, predict(q.Features))
				}))
			}
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	for i := range findings {
		findings[i].Total = total(findings[i].Families)
	}
	return findings, nil
}
