package race

import (
	"context"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/solve/bounded"
	"github.com/fastsmt/fastsmt/strategy"
)

// work is a method on a query. It tells clock what to pause once its time counts, and nil when that ends.
type work func(ctx context.Context, clock func(pauser)) Verdict

// begin starts an attempt, which from then on is heard of through the news.
func (run *planRun) begin(a *attempt) {
	ctx, stop := context.WithCancel(run.life)
	a.stop = stop
	tell := func(n news) {
		select {
		case run.news <- n:
		case <-run.life.Done():
			n.verdict.Close()
		}
	}
	var do work
	spawn := func(task func()) { go task() } // nobody need wait for a process to die
	switch a.method.Solver() {
	case "":
		do = run.tacticWork(a.method, isCoreSolver(a.method))
	case strategy.Bounded:
		do, spawn = run.boundedWork(), run.engines.Go
	default:
		do = run.solverWork(a.method)
	}
	spawn(func() {
		start := time.Now()
		v := do(ctx, func(clock pauser) { tell(news{attempt: a, clock: clock}) })
		v.cost = time.Since(start)
		tell(news{attempt: a, verdict: &v})
	})
}

func watching(clock func(pauser)) func(solver.Stage, *solver.Process) {
	return func(stage solver.Stage, process *solver.Process) {
		if stage == solver.Solving {
			clock(process)
		} else {
			clock(nil)
		}
	}
}

func (run *planRun) tacticWork(method *strategy.Strategy, keepsCores bool) work {
	r, text := run.racer, run.query.script(run.assumptions)
	suspects := (&problem{query: run.query, assumptions: run.assumptions}).suspects()
	hasOwnCore := len(suspects) > 0 && len(run.assumptions) == 0 && run.query.hasPlainNames() && keepsCores
	return func(ctx context.Context, clock func(pauser)) Verdict {
		v := r.tryTactic(ctx, text, models.Model{Name: run.source, Strategy: method}, watching(clock))
		if v.Answer == solver.Unsat && hasOwnCore {
			v.setCore(narrow(suspects, solver.CoreOf(ctx, v.Witness)))
		} else if v.Answer == solver.Unsat {
			v.setCore(suspects)
		}
		return v
	}
}

// isCoreSolver reports whether a method is the smt tactic alone. Other tactics may lose track of what a core needs.
func isCoreSolver(method *strategy.Strategy) bool {
	return !hasGlobals(method) && strings.HasPrefix(strings.TrimPrefix(method.String(), "(using-params ")+" ", "smt ")
}

// gate holds up the bounded engine between two of its turns.
type gate struct {
	mu     sync.Mutex
	opened chan struct{} // nil while it is open
}

func (g *gate) Pause() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.opened = make(chan struct{})
}

func (g *gate) Resume() {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.opened != nil {
		close(g.opened)
		g.opened = nil
	}
}

func (g *gate) pass(ctx context.Context) {
	runtime.Gosched() // on one core, whoever would close it has to run
	g.mu.Lock()
	opened := g.opened
	g.mu.Unlock()
	if opened != nil {
		select {
		case <-opened:
		case <-ctx.Done():
		}
	}
}

func (run *planRun) boundedWork() work {
	r := run.racer
	// It has terms of its own, since it may be paused while another engine makes some.
	p := &problem{query: run.query, assumptions: run.assumptions, terms: &Terms{}}
	// It takes the cores that the baseline and the other slices could never use.
	cores := max(1, r.cores-1-len(run.running)-len(run.waiting))
	return func(ctx context.Context, clock func(pauser)) Verdict {
		g := &gate{}
		if clock(g); !isIntegral(r, p) {
			return unknown("it takes only integers and Booleans")
		}
		options := bounded.Options{Bound: int64(r.config.Bound), Cores: cores, Pause: func() { g.pass(ctx) }}
		return p.searchIntegers(ctx, func(ctx context.Context, formulas []*term.Term) bounded.Result {
			return bounded.Solve(ctx, p.terms.Scope().Pool, formulas, options)
		})
	}
}

func (run *planRun) solverWork(method *strategy.Strategy) work {
	r, q := run.racer, run.query
	program, found := r.strategies.locate(method.Solver())
	if !found {
		return func(context.Context, func(pauser)) Verdict { return unknown("it is missing") }
	}
	suspects := (&problem{query: q, assumptions: run.assumptions}).suspects()
	options, _ := method.SolverOptions() // the plan was checked when it was read
	trial := solver.OtherTrial{
		Query: q.forOthers(run.assumptions), Assumptions: run.assumptions, Options: options, Limit: forever,
		MemoryMiB: r.config.MemoryMiB, WantsCore: len(suspects) > 0 && q.hasPlainNames(), Judge: r.config.Z3,
	}
	return func(ctx context.Context, clock func(pauser)) Verdict {
		trial.Watch = watching(clock)
		switch answer := program.Try(ctx, trial); {
		case answer.Status == solver.Unsat:
			v := Verdict{Answer: solver.Unsat}
			v.setCore(narrow(suspects, answer.Core))
			return v
		case ctx.Err() != nil: // a check that was cut short shows nothing
			return unknown("timeout")
		case answer.Proven(), answer.Credible() && !run.isPrior:
			return Verdict{Answer: solver.Sat, Foreign: answer.Model}
		case answer.Status == solver.InvalidModel:
			r.strategies.warnOnce(program.Name + " said sat with an invalid model, so its answer is dropped")
			return unknown("it gave an invalid model")
		case answer.Status == solver.Sat:
			return unknown("it said sat, but gave no model that Z3 can check")
		case answer.Status == solver.BadStrategy:
			r.strategies.warnOnce(fmt.Sprintf("%s rejects an option of the slice %s, which is skipped", program.Name, method))
			fallthrough
		default:
			return unknown(strings.Join(strings.Fields(answer.Output), " "))
		}
	}
}

// forOthers returns the query as a trial has it: with the options of z3's command line too, and with a logic.
func (q *Query) forOthers(assumptions []*smtlib.Expr) string {
	var head strings.Builder
	options := maps.Collect(q.Stack.Options())
	for _, name := range slices.Sorted(maps.Keys(options)) {
		if !strings.ContainsAny(name+options[name], `|\`) {
			head.WriteString("(set-option :" + name + " |" + options[name] + "|)\n")
		}
	}
	body := q.Stack.Script(smtlib.LogicChoice, smtlib.Declaring, smtlib.Assertion)
	if q.Stack.Logic() == "" {
		if logic := datasets.DetectLogic(body + smtlib.AssertAll(assumptions)); logic != datasets.AnyLogic {
			head.WriteString("(set-logic " + logic + ")\n")
		}
	}
	return head.String() + body
}

// hasPlainNames reports whether each name is that of a whole assertion. Solvers differ on which others belong in a core.
func (q *Query) hasPlainNames() bool {
	return !slices.ContainsFunc(q.Stack.Statements(), func(c *smtlib.Statement) bool {
		names := strings.Count(c.Text, ":named")
		return names > 1 || names == 1 && (c.Label() == "" || c.Arguments()[0].Head() != "!")
	})
}

// narrow returns the suspects that another solver's core names. Without one that makes sense, they are all kept.
func narrow(suspects []suspect, names []string) (core []suspect) {
	inCore, assumed := map[string]bool{}, 0
	for _, name := range names {
		inCore[name] = true
	}
	for _, s := range suspects {
		name := strings.Trim(s.text, "|")
		if !s.named {
			name, assumed = solver.AssumptionName(assumed), assumed+1
		}
		if inCore[name] {
			core = append(core, s)
		}
	}
	if names == nil || len(core) != len(inCore) {
		return suspects
	}
	return core
}
