package race

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/internal/prior"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/strategy"
)

// strategies finds the strategy or plan for a query.
type strategies struct {
	named                models.Model            // by the user, with the times that training has learned; zero if none
	chosen               *models.Model           // named, unless that leaves the choice to the prior
	isPlan, plansBounded bool                    // of chosen
	portfolio            func() *prior.Portfolio // nil if the user wants no prior
	solvers              []string
	programs             []solver.Program          // of solvers, once they are needed
	located              map[string]solver.Program // by the plan's name for it; one that is missing has no name

	notes  *Notes
	warned sync.Map
}

func newStrategies(config Config) (*strategies, error) {
	s := &strategies{solvers: config.Solvers, located: map[string]solver.Program{}, notes: config.Notes}
	var err error
	if s.portfolio, err = openPrior(config.Prior); err != nil {
		return s, StrategyError{err}
	}
	if config.Strategy != "" {
		err = s.load(config.Strategy)
	}
	if err == nil && !s.isPlan && s.named.Conversation.Method == nil { // a plan does without a solver that is missing
		err = solver.Exist(config.Solvers)
	}
	if err != nil {
		return s, StrategyError{err}
	}
	return s, nil
}

func (s *strategies) load(name string) error {
	model, isPlan, err := models.LoadAny(name)
	if err != nil {
		return err
	}
	s.named = model
	// A run that has found no slice must not cost the user the prior that they had before it.
	isEmpty := !model.BeatsDefault && model.Strategy.WithoutDefault(model.Logic) == nil
	if isPlan {
		isEmpty = len(model.Strategy.Slices(model.Logic, nil)) == 0
	}
	if model.Data == "" || !isEmpty {
		s.chosen, s.isPlan, s.plansBounded = &model, isPlan, isPlan && slices.Contains(model.Solvers(), strategy.Bounded)
	}
	return nil
}

// StrategyError is a fault in the strategy, prior or solver that the user has named, and so not in the script.
type StrategyError struct{ error }

func (e StrategyError) Unwrap() error { return e.error }

func (s *strategies) afterUnknown() (after time.Duration, learned bool) {
	if s.named.AfterUnknown == nil {
		return 0, false
	}
	return *s.named.AfterUnknown, true
}

// locate looks for a solver when a slice first needs it, and tells the user if it is not the one that the plan was learned with.
func (s *strategies) locate(name string) (program solver.Program, found bool) {
	program, known := s.located[name]
	if !known {
		var err error
		if program, err = solver.Locate(name, s.solvers); err != nil {
			s.warnOnce(fmt.Sprintf("the slices of %s are skipped: %v", name, err))
		} else if program.Name != name && (s.chosen != nil || s.named.Conversation.Method != nil) {
			s.warnOnce(fmt.Sprintf("%s was trained with %s and this is %s; train again for the best result", s.named.Name, name, program.Name))
		}
		s.located[name] = program
	}
	return program, program.Name != ""
}

// warnOnce keeps quiet about the prior, unless traced: the user has named none of its methods.
func (s *strategies) warnOnce(message string) {
	switch _, warned := s.warned.LoadOrStore(message, true); {
	case warned:
	case s.chosen != nil, s.named.Conversation.Method != nil:
		s.notes.Warn(message)
	default:
		s.notes.Log(message)
	}
}

// hasStrategy leaves queries that want cores to Z3, since many tactics fail on those.
func hasStrategy(r *Racer, p *problem) bool {
	model := r.strategies.chosen
	return r.runsStrategy(p) && model.Strategy.WithoutDefault(model.Logic) != nil
}

func (r *Racer) runsStrategy(p *problem) bool {
	return r.strategies.chosen != nil && !r.strategies.isPlan && !p.query.HigherOrder && !p.query.wantsCores()
}

// checkStrategy leaves out Z3's default at the end: the user's z3 is running that, or else checkEnding does.
func checkStrategy(ctx context.Context, r *Racer, p *problem) Verdict {
	return r.tryTactic(ctx, p.query.script(p.assumptions), *r.strategies.chosen, func(solver.Stage, *solver.Process) {})
}

// needsEnding holds where the user's z3 runs its incremental solver, and not the tactic that a strategy ends in.
func needsEnding(r *Racer, p *problem) bool {
	return r.runsStrategy(p) && r.strategies.chosen.Logic != "" && (p.query.Incremental || len(p.assumptions) > 0)
}

func checkEnding(ctx context.Context, r *Racer, p *problem) Verdict {
	ending := models.Model{Name: "Z3's non-incremental tactic", Strategy: strategy.DefaultTactic(cmp.Or(p.query.Stack.Logic(), r.strategies.chosen.Logic))}
	return r.tryTactic(ctx, p.query.script(p.assumptions), ending, func(solver.Stage, *solver.Process) {})
}

// tryTactic runs what a model has before Z3's default in a z3 of its own, so that a crash costs only this attempt.
// It needs no gate: the query is in sight, and a model is checked.
func (r *Racer) tryTactic(ctx context.Context, text string, model models.Model, watch func(solver.Stage, *solver.Process)) (v Verdict) {
	source := model.Name
	failed := func(cause string) Verdict {
		r.strategies.warnOnce(source + " failed, so Z3's default takes over: " + cause)
		return unknown(cause)
	}
	process, err := r.config.StartZ3()
	if err != nil {
		return failed(err.Error())
	}
	stillAlive := context.AfterFunc(ctx, process.Kill)
	version := solver.VersionOf(ctx, process)
	if chosen := r.strategies.chosen; chosen != nil && !process.Ended() && chosen.VersionNotice(version) != "" {
		r.strategies.warnOnce(chosen.VersionNotice(version))
	}
	z := strategy.Z3Version(version)
	tried := model.For(z).WithoutDefault(model.Logic)
	isRisky := !z.SafeBesideRecursion(tried) && (strings.Contains(text, "define-fun-rec") || strings.Contains(text, "define-funs-rec"))
	if isRisky && z.Has(strategy.ParOrForgets) && tried.ForgetsRecursion() {
		stillAlive()
		process.Close()
		return failed("its par-or could forget the recursive functions")
	}
	trial := solver.Trial{Query: text, Limit: forever}
	trial.Options, trial.Tactic = strategy.SplitGlobals(tried.String())
	result := solver.Try(process, trial, func(stage solver.Stage, _ solver.Result) { watch(stage, process) })
	credible := result.Proven()
	if result.Status == solver.Sat && !credible {
		second := solver.Confirm(ctx, r.config.Z3, text, process.Eval(ctx, "(get-model)"))
		result.Status, credible = second.Status, second.Proven() || second.Credible() && r.strategies.chosen != nil && !isRisky && !tried.MaySatWrongly()
	}

	switch v = (Verdict{Answer: result.Status, Reason: source, Witness: process}); {
	case !stillAlive():
		v = unknown("timeout")
	case process.Ended():
		v = failed(lastWords(process))
	case result.Status == solver.Unsat, credible:
		return v
	case result.Status == solver.InvalidModel:
		v = failed("it gave an invalid model")
	case result.Status == solver.Sat:
		v = failed("the assertions have no value in its model")
	case result.Status == solver.Unknown:
		v = unknown(source + " gave up")
	default:
		v = failed(solver.CauseOf(result.Output))
	}
	process.Close()
	v.work = uint64(result.Rlimit)
	return v
}

func lastWords(process *solver.Process) string {
	exit := process.Wait()
	if exit.Code() == solver.ExitOutOfMemory {
		return string(solver.OutOfMemory)
	}
	if err := z3.FirstError(process.Diagnostics.String()); err != nil {
		return solver.CauseOf(err.Error())
	}
	return string(solver.Crashed) + ", " + exit.String()
}
