package train

// A search for speed favours sequences that are fast because they are wrong. So
// every answer is held against the strongest evidence: a model checked on the
// original formula, then plain check-sat, then the file's :status.

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/synth"
)

const arbiterLimit = 5 * time.Second

// questionLabel asks plain check-sat when an answer without a proof is against the label or another answer.
// One bad label would otherwise ban every sequence that is right.
func (l *ledger) questionLabel(ctx context.Context, s *subject, result worker.Result) error {
	l.mu.Lock()
	disputed := result.Status.Decided() && !result.Proven() && !s.proven && s.contradicts(result.Status)
	l.mu.Unlock()
	if !disputed {
		return nil
	}
	m, _, err := l.measure(ctx, worker.Job{Formula: s.formula, Limit: arbiterLimit})
	l.mu.Lock()
	defer l.mu.Unlock()
	l.relabel(s, m.Result, "Z3's default")
	return err
}

func (s *subject) contradicts(answer worker.Status) bool {
	if s.label != "" {
		return s.label != answer
	}
	return slices.ContainsFunc(s.answers, func(a verdict) bool { return a.answer != answer })
}

// relabel takes in stronger evidence than the label.
func (l *ledger) relabel(s *subject, evidence worker.Result, source string) {
	if !evidence.Status.Decided() || s.proven {
		return
	}
	if s.label != "" && s.label != evidence.Status {
		l.notify(fmt.Sprintf("%s was taken to be %s, but %s says %s; going by that", s.name, s.label, source, evidence.Status))
	}
	s.label, s.proven = evidence.Status, evidence.Proven()
}

// verdict is what a sequence has answered.
type verdict struct {
	candidate *candidate
	answer    worker.Status
}

// crossCheck bans the sequences whose answers for s are against the evidence. In a clash that nothing settles, both sides go.
func (l *ledger) crossCheck(s *subject, c *candidate, result worker.Result) {
	if result.Proven() {
		l.relabel(s, result, "a checked model")
	}
	s.answers = append(s.answers, verdict{c, result.Status})
	for _, a := range s.answers {
		if s.contradicts(a.answer) {
			l.ban(a.candidate, fmt.Sprintf("answered %s for %s, against the other evidence", a.answer, s.name))
		}
	}
}

// traps are satisfiable, but only far from zero. A sequence that bounds the
// variables and then forgets that it did refutes them, which a training set with small models would not show.
var traps = map[string]string{
	"QF_NIA": `(declare-const x Int)(declare-const y Int)(declare-const z Int)(assert (>= x 0))(assert (>= y 0))(assert (>= z 0))
		(assert (> (+ y z) 100000))(assert (> x (* y z)))(assert (or (> y z) (> z (* y y))))`,
	"QF_LIA": `(declare-const x Int)(declare-const y Int)(declare-const z Int)(assert (< (+ x y) (- 100000)))
		(assert (> (- z x) 100000))(assert (or (> (+ (* 2 y) (* 3 z)) 7) (< (- (* 3 x) (* 2 z)) 5)))`,
	"QF_NRA": `(declare-const x Real)(declare-const y Real)(assert (> x 100000.0))(assert (< 0.0 (* x y) 0.001))(assert (> (* x x) y))`,
	"QF_LRA": `(declare-const x Real)(declare-const y Real)(assert (> (+ x y) 100000.0))(assert (< 0.0 (- x y) 0.001))`,
}

// vet runs the plans' new sequences on the traps, and reports whether none of their sequences is banned.
func (l *ledger) vet(ctx context.Context, plans ...*synth.Plan) (sound bool, err error) {
	var used []*candidate
	l.mu.Lock()
	for _, plan := range plans {
		for _, sequence := range plan.Sequences() {
			if c := l.bySequence[sequence]; !slices.Contains(used, c) {
				used = append(used, c)
			}
		}
	}
	fresh := slices.DeleteFunc(slices.Clone(used), func(c *candidate) bool { return c.vetted })
	l.mu.Unlock()
	err = parallel.Each(ctx, len(fresh), l.cache.Slots, func(ctx context.Context, i int) error { return l.springTraps(ctx, fresh[i]) })
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, c := range fresh {
		c.vetted = err == nil
	}
	return !slices.ContainsFunc(used, func(c *candidate) bool { return c.banned }), err
}

// trapsFor returns the traps over the same numbers as logic, or all of them for a logic that has none.
func trapsFor(logic string) (formulas []worker.Text) {
	_, hasOwn := traps[logic]
	for name, text := range traps {
		if !hasOwn && logic != "QF_BV" || hasOwn && strings.HasSuffix(name, logic[len("QF_N"):]) {
			formulas = append(formulas, worker.Text("(set-logic "+name+")"+text))
		}
	}
	slices.Sort(formulas)
	return formulas
}

func (l *ledger) springTraps(ctx context.Context, c *candidate) error {
	for _, trap := range trapsFor(l.logic) {
		m, _, err := l.measure(ctx, worker.Job{Formula: trap, Strategy: c.text, Limit: 50 * time.Millisecond})
		if err != nil {
			return err
		}
		l.mu.Lock()
		l.recordTrap(c, m.Status)
		l.mu.Unlock()
	}
	return nil
}

func (l *ledger) recordTrap(c *candidate, answer worker.Status) {
	if answer == worker.Unsat || answer == worker.InvalidModel || answer == worker.Crashed {
		l.ban(c, fmt.Sprintf("ended in %s on a built-in satisfiable formula", answer))
	}
}
