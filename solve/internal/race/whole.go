package race

// A plan may name one method for the whole conversation: a set of options for the user's z3,
// or another solver that is kept alive and has each check before z3 does.

import (
	"cmp"
	"context"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/solver"
)

// mostFailures is how many checks in a row may bring nothing before the other solver is dropped.
const mostFailures = 3

// keptSolver is that other solver.
type keptSolver struct {
	*solver.Conversation
	failures int
}

// Arguments returns the options that the plan has for the whole conversation, as z3's command line takes them.
func (r *Racer) Arguments() (arguments []string) {
	if method := r.strategies.named.Conversation.Method; method != nil {
		_, options := method.Globals()
		for _, option := range options {
			arguments = append(arguments, option.Name+"="+option.Value)
		}
	}
	return arguments
}

// KeepsSolver reports whether each check should go to AskKept first.
func (r *Racer) KeepsSolver() bool {
	method := r.strategies.named.Conversation.Method
	return method != nil && method.Solver() != "" && !r.config.Choice.Alone() && r.kept.failures < mostFailures
}

// AskKept returns the answer of the solver that is kept alive, or the zero Verdict if z3 should have the check.
func (r *Racer) AskKept(ctx context.Context, q *Query) Verdict {
	whole := r.strategies.named.Conversation
	assumptions, err := q.Check.Assumptions()
	obstacle := cmp.Or(q.workLimiter(), r.obstacle(q))
	if obstacle == "" && q.wantsCores() {
		obstacle = "the tool asks for cores"
	}
	if obstacle != "" || err != nil {
		r.config.Notes.Outcome(q.Check.Pos.Line, whole.Method.String(), "skipped", 0, obstacle)
		return Verdict{}
	}
	if r.kept.Conversation == nil {
		program, found := r.strategies.locate(whole.Method.Solver())
		if !found {
			r.kept.failures = mostFailures
			return Verdict{}
		}
		options, _ := whole.Method.SolverOptions() // the plan was checked when it was read
		r.kept.Conversation = &solver.Conversation{Program: program, Options: options, MemoryMiB: r.config.MemoryMiB, Judge: r.config.Z3}
	}
	// A limit that z3's own run cannot outlast is shared with it.
	limit := min(cmp.Or(whole.Limit, forever), time.Until(r.Deadline(q))/2)
	answer := r.kept.Check(ctx, q.Stack, assumptions, limit)
	r.config.Notes.Outcome(q.Check.Pos.Line, whole.Method.String(), string(answer.Status), time.Since(q.Started), strings.Join(strings.Fields(answer.Output), " "))
	if ctx.Err() != nil || answer.Status != solver.Unsat && (!answer.Credible() || q.hasLabels()) {
		r.kept.failures++
		return Verdict{}
	}
	r.kept.failures = 0
	return Verdict{Answer: answer.Status, Engine: "plan", Foreign: answer.Model, Assumptions: assumptions}
}
