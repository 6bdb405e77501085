package race

import (
	"context"
	"strings"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/models"
)

// strategies finds the strategy for a query.
type strategies struct {
	chosen  *models.Model
	shipped map[string]*models.Model // by logic; nil where there is none
	warned  map[string]bool
	notes   *Notes
}

func newStrategies(config Config) (*strategies, error) {
	s := &strategies{shipped: map[string]*models.Model{}, warned: map[string]bool{}, notes: config.Notes}
	if config.Strategy == "" {
		return s, nil
	}
	model, err := models.Load(config.Strategy)
	s.chosen = &model
	return s, err
}

// find returns the model to use and what to call it, or nil.
func (s *strategies) find(stack *smtlib.Stack) (*models.Model, string) {
	if s.chosen != nil {
		return s.chosen, s.chosen.Name
	}
	if stack.Option("tactic.default_tactic") != "" { // the user has a strategy already
		return nil, ""
	}
	logic := stack.Logic()
	if logic == "" || logic == datasets.AnyLogic {
		logic = datasets.DetectLogic(stack.Script(smtlib.Declaring, smtlib.Assertion))
	}
	if _, known := s.shipped[logic]; !known {
		s.shipped[logic] = nil
		if model, ok := models.Default(logic); ok {
			s.shipped[logic] = &model
		}
	}
	return s.shipped[logic], "the shipped model for " + logic
}

// warnOnce keeps quiet about shipped models, unless traced: a tool that runs us as z3 may read standard error.
func (s *strategies) warnOnce(message string) {
	switch {
	case s.warned[message]:
	case s.chosen != nil:
		s.notes.Warn(message)
	default:
		s.notes.Log(message)
	}
	s.warned[message] = true
}

// hasStrategy leaves queries that want cores to Z3, since many tactics fail on those.
func hasStrategy(r *Racer, p *problem) bool {
	q := p.query
	if q.HigherOrder || q.wantsCores() {
		return false
	}
	model, name := r.strategies.find(q.Stack)
	if model == nil {
		return false
	}
	// The user's z3 is running what the strategy would end in.
	if slices := model.Strategy.WithoutDefault(model.Logic); slices != nil {
		p.tactic, p.source = slices.String(), name
	}
	return p.tactic != ""
}

// checkStrategy runs the strategy in a z3 of its own, so that a crash costs only this attempt.
func checkStrategy(ctx context.Context, r *Racer, p *problem) (v Verdict) {
	failed := func(cause string) Verdict {
		r.strategies.warnOnce(p.source + " failed, so Z3's default takes over: " + cause)
		return unknown(cause)
	}
	process, err := r.config.StartZ3()
	if err != nil {
		return failed(err.Error())
	}
	stillAlive := context.AfterFunc(ctx, process.Kill)
	if model := r.strategies.chosen; model != nil {
		version := strings.TrimSuffix(strings.TrimPrefix(process.Eval(ctx, "(get-info :version)"), `(:version "`), "\")\n")
		if notice := model.VersionNotice(version); notice != "" && !process.Ended() {
			r.strategies.warnOnce(notice)
		}
	}
	text := p.query.Stack.Script(smtlib.Setting, smtlib.LogicChoice, smtlib.Declaring, smtlib.Assertion) + smtlib.AssertAll(p.assumptions)
	result := solver.Try(process, solver.Trial{Query: text, Tactic: p.tactic, Limit: forever}, func(solver.Stage, solver.Result) {})

	switch v = (Verdict{Answer: result.Status, Reason: p.source, Witness: process}); {
	case !stillAlive():
		v = unknown("timeout")
	case process.Ended():
		v = failed(lastWords(process))
	case result.Status == solver.Unsat, result.Proven():
		return v
	case result.Status == solver.InvalidModel:
		v = failed("it gave an invalid model")
	case result.Status == solver.Sat:
		v = failed("the assertions have no value in its model")
	case result.Status == solver.Unknown:
		v = unknown(p.source + " gave up")
	default:
		v = failed(solver.CauseOf(result.Output))
	}
	process.Close()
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
