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
	waiting, left := merged(run.untimedSlices()), q.rlimit()
	if len(waiting) == 0 {
		r.explain(q, "under :rlimit, none of the slices can be counted")
	}
	for i, slice := range waiting {
		share := firstShare(waiting[i:], left)
		start, limit := time.Now(), strconv.FormatUint(max(1, share), 10)
		method := slice.Method.WithGlobals([]strategy.Param{{Name: "rlimit", Value: limit}})
		v := run.tacticWork(method, isCoreSolver(slice.Method))(ctx, func(pauser) {})
		r.config.Notes.Outcome(q.Check.Pos.Line, slice.Method.String(), string(v.Answer), time.Since(start), "with rlimit "+limit)
		left -= min(share, cmp.Or(v.work, share))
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

// merged has each method once, with its longest limit. One that has no limit gets the longest of all.
func merged(all []strategy.Slice) (once []strategy.Slice) {
	longest := time.Millisecond
	for _, slice := range all {
		longest = max(longest, slice.Limit)
	}
	for _, slice := range all {
		slice.Limit = cmp.Or(slice.Limit, longest)
		if i := slices.IndexFunc(once, func(s strategy.Slice) bool { return keyOf(s.Method) == keyOf(slice.Method) }); i >= 0 {
			once[i].Limit = max(once[i].Limit, slice.Limit)
		} else {
			once = append(once, slice)
		}
	}
	return once
}

// firstShare divides an rlimit as the slices divide time, and returns the part of the first.
func firstShare(waiting []strategy.Slice, rlimit uint64) uint64 {
	var total time.Duration
	for _, slice := range waiting {
		total += slice.Limit
	}
	return rlimit * uint64(waiting[0].Limit.Milliseconds()) / uint64(total.Milliseconds())
}
