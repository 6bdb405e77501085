package race

// Where the user has named no strategy or plan, the prior makes a plan for each query that outlasts z3's lead.

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/internal/prior"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/table"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/strategy"
)

// The values of Config.Prior that name no file.
const (
	noPrior      = "none"
	shippedPrior = "shipped"
)

// openPrior returns the function that gives the portfolio, or nil for none. Only the user's own file is read at once.
func openPrior(name string) (func() *prior.Portfolio, error) {
	switch name {
	case noPrior:
		return nil, nil
	case "", shippedPrior:
		return sync.OnceValue(func() *prior.Portfolio {
			portfolio, err := prior.Read(models.Prior())
			if err != nil {
				panic(err) // the text is fixed, and tested
			}
			return portfolio
		}), nil
	}
	text, err := smtlib.ReadFile(name)
	if err != nil {
		return nil, err
	}
	portfolio, err := prior.Read(strings.NewReader(text))
	return func() *prior.Portfolio { return portfolio }, smtlib.InFile(name, err)
}

// usesPrior leaves alone a user who has a strategy already.
func (r *Racer) usesPrior(q *Query) bool {
	return r.strategies.portfolio != nil && r.strategies.chosen == nil && !r.config.Choice.Alone() && !q.HigherOrder && q.Stack.Option("tactic.default_tactic") == ""
}

func hasPrior(r *Racer, p *problem) bool {
	hasOthers := func() bool {
		return !r.strategies.isPlan && !p.query.HigherOrder && len(r.strategies.namedSolvers()) > 0
	}
	return (r.usesPrior(p.query) || hasOthers()) && !r.thrift.isSpent(p) && len(r.planFor(p.query).waiting) > 0
}

const (
	readingPerByte = 120 * time.Nanosecond // what Z3 takes to read a query, about
	slowReading    = 50                    // times the estimate; Z3 takes seconds to read some small queries
)

// startTime returns about what a method takes on the query before its limit counts.
func (q *Query) startTime() time.Duration {
	return prior.StartTime + time.Duration(q.size(math.MaxInt))*readingPerByte
}

// priorSlices returns the prior's schedule for the run's query.
func (run *planRun) priorSlices() (all []strategy.Slice) {
	r, q := run.racer, run.query
	if r.strategies.portfolio == nil {
		return nil
	}
	portfolio, methods := r.strategies.portfolio(), map[string]*strategy.Strategy{}
	usable := func(text string) bool {
		method, _ := strategy.Parse(text) // the portfolio was checked when it was read
		methods[text] = method
		switch name := method.Solver(); {
		case run.isUnfit(strategy.Slice{Method: method}):
			return false
		case name == "", name == strategy.Bounded:
			return r.usesPrior(q)
		default:
			return r.strategies.isNamed(name)
		}
	}
	profile := portfolio.Profile(q.script(run.assumptions), q.Incremental)
	for _, slice := range portfolio.Schedule(prior.Query{Profile: profile, Start: q.startTime(), Usable: usable}, portfolio.Neighbours(profile)) {
		all = append(all, strategy.Slice{Method: methods[slice.Method], Limit: slice.Limit})
	}
	return all
}

// laterRounds returns slices for the time that no table speaks of. They go to each solver that the user has named, and to
// the first methods if a core would be idle. Their limits double from round to round, and the baseline has as long as all of them.
func (run *planRun) laterRounds(schedule []strategy.Slice) (later []strategy.Slice) {
	const firstLimit, rounds, mostTactics = time.Second, 16, 3
	r := run.racer
	var lasting []*strategy.Strategy
	for _, program := range r.strategies.namedSolvers() {
		first := slices.IndexFunc(schedule, func(s strategy.Slice) bool {
			return s.Method != nil && solver.Nearest(s.Method.Solver(), []string{program.Name}) == 0
		})
		if first >= 0 {
			lasting = append(lasting, schedule[first].Method)
		} else {
			lasting = append(lasting, strategy.Tactic(program.Name))
		}
	}
	lasting = slices.DeleteFunc(lasting, func(method *strategy.Strategy) bool { return run.isUnfit(strategy.Slice{Method: method}) })
	// The bounded engine has its own use for an idle core.
	if r.cores > 1 && !slices.ContainsFunc(schedule, func(s strategy.Slice) bool { return s.Method != nil && s.Method.Solver() == strategy.Bounded }) {
		for _, slice := range schedule {
			if slice.Method != nil && len(lasting) < mostTactics && !slices.Contains(lasting, slice.Method) {
				lasting = append(lasting, slice.Method)
			}
		}
	}
	for round := 0; round < rounds && len(lasting) > 0; round++ {
		limit := firstLimit << round
		later = append(later, strategy.Slice{Limit: limit * time.Duration(len(lasting))})
		for _, method := range lasting {
			later = append(later, strategy.Slice{Method: method, Limit: limit})
		}
	}
	return later
}

// isLater reports whether a slice of the prior's is too long to wait for once the baseline has given up.
func isLater(slice strategy.Slice) bool { return slice.Limit > table.LongestTrial }

// namedSolvers returns those of --solver or its variable. One that is only on PATH has not been asked for.
func (s *strategies) namedSolvers() []solver.Program {
	if s.programs == nil {
		programs, err := solver.Recalled(s.solvers)
		if s.programs = append([]solver.Program{}, programs...); err != nil {
			s.warnOnce(fmt.Sprintf("no other solver is used: %v", err))
		}
	}
	return s.programs
}

func (s *strategies) isNamed(name string) bool {
	return slices.ContainsFunc(s.namedSolvers(), func(p solver.Program) bool { return solver.Nearest(name, []string{p.Name}) == 0 })
}
