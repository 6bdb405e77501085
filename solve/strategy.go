package solve

import (
	"context"
	"os"
	"strings"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/models"
)

// strategies finds the strategy for a query.
type strategies struct {
	chosen  *models.Model
	shipped map[string]*models.Model // by logic; nil where there is none
	warned  map[string]bool
}

func (s *strategies) load(spec string) error {
	s.shipped, s.warned = map[string]*models.Model{}, map[string]bool{}
	if spec == "" {
		return nil
	}
	model, err := models.Load(spec)
	s.chosen = &model
	return err
}

// strategy returns the model to use and what to call it, or nil.
func (q *query) strategy() (*models.Model, string) {
	if q.strategies.chosen != nil {
		return q.strategies.chosen, q.options.Strategy
	}
	if q.stack.settings[":tactic.default_tactic"] != "" { // the user has a strategy already
		return nil, ""
	}
	if q.logic == "" {
		if q.logic = q.stack.logic; q.logic == "" || q.logic == "ALL" {
			q.logic = datasets.DetectLogic(q.stack.script(declaration, assertion))
		}
	}
	if _, known := q.strategies.shipped[q.logic]; !known {
		q.strategies.shipped[q.logic] = nil
		if model, ok := models.Default(q.logic); ok {
			q.strategies.shipped[q.logic] = &model
		}
	}
	return q.strategies.shipped[q.logic], "the shipped model for " + q.logic
}

func hasStrategy(q *query) bool {
	if !q.ordinary() {
		return false
	}
	model, _ := q.strategy()
	return model != nil
}

// ordinary reports whether Z3 can read the query and an answer from elsewhere will do.
func (q *query) ordinary() bool {
	return !q.higherOrder && !q.stack.has(extension) && !q.stack.enabled(":produce-proofs")
}

// runner returns the session's workers, of which none is started yet at first.
func (s *session) runner() worker.Runner {
	s.hiring.Do(func() {
		// The workers find the library themselves, which saves loading it here.
		s.workers = worker.NewPool(&z3.Library{Path: os.Getenv(z3.PathVariable)}, worker.Options{MemoryMiB: s.options.MemoryMiB})
	})
	return s.workers
}

// checkStrategy runs the strategy in a worker, so that a crash costs only this attempt.
func checkStrategy(ctx context.Context, q *query) (verdict, error) {
	model, name := q.strategy()
	const next = "\n(echo \"" + separator + "\")\n"
	text := q.text()
	script := q.stack.script(setting) + "(set-option :produce-models true)(set-option :pp.decimal false)" +
		"(set-option :unsat_core false)\n" + text +
		"(check-sat-using " + model.Strategy.String() + "\n)" +
		next + "(get-info :all-statistics)" + next + "(get-info :version)" + next + worker.Evaluation(text) + next + "(get-model)"
	result, err := q.runner().Run(ctx, worker.Job{Kind: worker.Script, Formula: worker.Text(script), Limit: forever})
	if ctx.Err() != nil {
		return verdict{}, ctx.Err()
	}
	parts := strings.SplitN(strings.ReplaceAll(result.Output, `"`+separator+`"`, separator), separator+"\n", 5)
	switch {
	case err != nil:
		return q.strategyFailed(name, err.Error()), nil
	case result.Status != worker.Done || len(parts) < 5:
		return q.strategyFailed(name, string(result.Status)), nil
	}
	version := strings.TrimSuffix(strings.TrimPrefix(parts[2], `(:version "`), "\")\n")
	if notice := model.VersionNotice(version); notice != "" {
		q.warnOnce(notice)
	}
	if err := z3.FirstError(parts[0]); err != nil {
		return q.strategyFailed(name, causeOf(err)), nil
	}
	v := verdict{answer: answerIn(parts[0]), how: name, statistics: parts[1]}
	if !v.decided() {
		return unknown(name + " gave up"), nil
	}
	if v.answer == z3.Unsat {
		return v, nil
	}
	definitions, _ := smtlib.Parse(parts[4]) // none if it cannot be read
	switch value := strings.TrimSpace(parts[3]); {
	case len(definitions) != 1 || isError(parts[4]):
		return q.strategyFailed(name, "it gave no model"), nil
	case value == "false":
		return q.strategyFailed(name, "it gave an invalid model"), nil
	case value != "true":
		return q.strategyFailed(name, "the assertions have no value in its model"), nil
	}
	v.model = definitions[0].List
	return v, nil
}

func (q *query) strategyFailed(name, cause string) verdict {
	q.warnOnce(name + " failed, so Z3's default takes over: " + cause)
	return unknown(cause)
}

// warnOnce keeps quiet about shipped models, unless traced: a tool that runs us as z3 may read standard error.
func (q *query) warnOnce(message string) {
	to := q.options.Warnings
	if q.strategies.chosen == nil {
		to = q.options.Trace
	}
	if !q.strategies.warned[message] {
		q.strategies.warned[message] = true
		q.note(to, "%s", message)
	}
}
