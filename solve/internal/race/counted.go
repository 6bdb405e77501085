package race

// A user who sets :rlimit wants the same answer on every run and machine. So there z3 goes first, with all of that limit,
// and no engine races it. If it gives up, slices follow in a fixed order, and share the same amount of work once more.

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/strategy"
)

// CountsSlices reports whether the user has asked for slices under :rlimit, by naming where they come from.
func (r *Racer) CountsSlices() bool {
	return !r.config.Choice.Alone() && (r.config.Strategy != "" || r.config.Prior != "" && r.config.Prior != noPrior)
}

// rlimit returns the work that the user's options allow for the check, or 0 for any.
func (q *Query) rlimit() uint64 {
	return cmp.Or(limitIn(q.Stack.Option("rlimit")), limitIn(q.Stack.Option("reproducible_resource_limit")))
}

// decideCounted returns unsat or the zero Verdict. It takes no sat, since checking a model has a time limit.
func (r *Racer) decideCounted(ctx context.Context, q *Query, assumptions []*smtlib.Expr, baseline Baseline) Verdict {
	end := r.Deadline(q)
	if baseline.Await(time.Until(end)) != GaveUp {
		return Verdict{}
	}
	ctx, cancel := context.WithDeadline(ctx, end)
	defer cancel()
	run := r.planFor(q)
	shares := shareWork(run.untimedSlices(), q.rlimit())
	if len(shares) == 0 {
		r.explain(q, "under :rlimit, none of the slices can be counted")
	}
	for _, share := range shares {
		start, limit := time.Now(), strconv.FormatUint(share.rlimit, 10)
		method := share.method.WithGlobals([]strategy.Param{{Name: "rlimit", Value: limit}})
		v := run.tacticWork(method, isCoreSolver(share.method))(ctx, func(pauser) {})
		r.config.Notes.Outcome(q.Check.Pos.Line, share.method.String(), string(v.Answer), time.Since(start), "with rlimit "+limit)
		if v.Close(); v.Answer == solver.Unsat {
			v.Witness, v.Engine, v.Assumptions = nil, "strategy", assumptions
			return v
		}
		if v.Answer == solver.Sat || ctx.Err() != nil {
			break
		}
	}
	return Verdict{}
}

// untimedSlices returns the methods of the user's strategy, or else those that the run has for the query.
func (run *planRun) untimedSlices() (all []strategy.Slice) {
	if s := run.racer.strategies; s.chosen != nil && !s.isPlan {
		return s.chosen.Strategy.Untimed()
	}
	for _, slice := range run.scheduled {
		if slice.Method != nil && slice.Limit > 0 {
			all = append(all, strategy.TryFor(slice.Method, slice.Limit).Untimed()...)
		} else if slice.Method != nil {
			all = append(all, slice.Method.Untimed()...)
		}
	}
	return all
}

// workShare is a slice that is counted in rlimit.
type workShare struct {
	method *strategy.Strategy
	rlimit uint64
}

// shareWork divides an rlimit as the slices divide time. A method that comes again runs once, with its longest limit.
// One that has no limit counts as the longest of all.
func shareWork(all []strategy.Slice, rlimit uint64) (shares []workShare) {
	var merged []strategy.Slice
	longest := time.Millisecond
	for _, slice := range all {
		longest = max(longest, slice.Limit)
	}
	for _, slice := range all {
		slice.Limit = cmp.Or(slice.Limit, longest)
		if i := slices.IndexFunc(merged, func(s strategy.Slice) bool { return keyOf(s.Method) == keyOf(slice.Method) }); i >= 0 {
			merged[i].Limit = max(merged[i].Limit, slice.Limit)
		} else {
			merged = append(merged, slice)
		}
	}
	var total time.Duration
	for _, slice := range merged {
		total += slice.Limit
	}
	for _, slice := range merged {
		if work := uint64(float64(rlimit) * float64(slice.Limit) / float64(total)); work > 0 {
			shares = append(shares, workShare{slice.Method, work})
		}
	}
	return shares
}
