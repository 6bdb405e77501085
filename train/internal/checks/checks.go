// Package checks stands between measurements and the history. A search for speed favours methods
// that are fast because they are wrong. So every answer is held against the strongest
// evidence: a model checked on the original query, then the baseline, then the file's :status.
package checks

import (
	"fmt"
	"slices"

	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// Checker bans the methods that it finds wrong, and records the rest.
type Checker struct {
	Banned []string // each method with the reason
	// Disagreed, if set, hears once of each query on which two answers differ.
	Disagreed func(*history.Query)

	history  *history.History
	notify   func(string)
	evidence map[*history.Query]*evidence
	traps    map[string]*history.Query // by hash
	sprung   map[*history.Method]map[*history.Query]bool
	wanted   []history.Trial
}

// evidence is what is known of a query's true answer.
type evidence struct {
	label      worker.Status
	proven     bool // by a checked model
	asked      bool // the baseline has had its say
	answers    []answer
	held       []answer // until it has
	crashes    int
	isDisputed bool
}

type answer struct {
	trial  history.Trial
	result worker.Result
}

// New returns a checker that records in h.
func New(h *history.History, notify func(string)) *Checker {
	c := &Checker{
		history: h, notify: notify, evidence: map[*history.Query]*evidence{},
		traps: map[string]*history.Query{}, sprung: map[*history.Method]map[*history.Query]bool{},
	}
	for _, trap := range trapsFor(h.Logic, h.Theories) {
		text := worker.Text(trap.text)
		c.traps[text.Hash()] = &history.Query{Formula: text, Hash: text.Hash(), Status: trap.answer}
	}
	return c
}

// Ask returns a trial that the checker needs, if there is one.
func (c *Checker) Ask() (history.Trial, bool) {
	if len(c.wanted) == 0 {
		return history.Trial{}, false
	}
	t := c.wanted[0]
	c.wanted = c.wanted[1:]
	return t, true
}

// Drop takes back a trial whose result will not come.
func (c *Checker) Drop(t history.Trial) { c.wanted = append(c.wanted, t) }

func (c *Checker) evidenceOn(q *history.Query) *evidence {
	if c.evidence[q] == nil {
		c.evidence[q] = &evidence{label: q.Status}
	}
	return c.evidence[q]
}

// Tell takes the result of any trial.
func (c *Checker) Tell(t history.Trial, result worker.Result) {
	if c.traps[t.Query.Hash] != nil {
		c.tellTrap(t, result.Status)
		return
	}
	e := c.evidenceOn(t.Query)
	switch {
	case t.Method == c.history.Baseline, t.IsBaseline() && result.Status.Decided():
		if t.Method != c.history.Baseline {
			defer c.record(t, result)
		}
		c.relabel(t.Query, result, "Z3's default")
		held := e.held
		e.asked, e.held = true, nil
		for _, a := range held {
			c.record(a.trial, a.result)
		}
	// One bad label would otherwise ban every method that is right.
	case result.Status.Decided() && !result.Proven() && !e.proven && !e.asked && e.contradicts(result.Status):
		if e.held = append(e.held, answer{t, result}); len(e.held) == 1 && t.Query.Formula != nil {
			c.wanted = append(c.wanted, history.Trial{Query: t.Query, Method: c.history.Baseline, Limit: tuning.ArbiterLimit})
		}
	default:
		c.record(t, result)
	}
}

// IsHeld reports whether an answer for q is waiting for the baseline's.
func (c *Checker) IsHeld(q *history.Query) bool { return len(c.evidenceOn(q).held) > 0 }

func (e *evidence) contradicts(status worker.Status) bool {
	if e.label != "" {
		return e.label != status
	}
	return slices.ContainsFunc(e.answers, func(a answer) bool { return a.result.Status != status })
}

// relabel takes in stronger evidence than the label.
func (c *Checker) relabel(q *history.Query, result worker.Result, source string) {
	e := c.evidenceOn(q)
	if !result.Status.Decided() || e.proven {
		return
	}
	if e.label != "" && e.label != result.Status {
		c.notify(fmt.Sprintf("%s was taken to be %s, but %s says %s; going by that", q.Name, e.label, source, result.Status))
	}
	e.label, e.proven = result.Status, result.Proven()
}

func (c *Checker) record(t history.Trial, result worker.Result) {
	q, e := t.Query, c.evidenceOn(t.Query)
	// What a banned method has said must not take another down with it.
	e.answers = slices.DeleteFunc(e.answers, func(a answer) bool { return a.trial.Method.Banned })
	if t.Method.Banned && !result.Proven() {
		c.history.Record(t, result)
		return
	}
	switch result.Status {
	case worker.Sat, worker.Unsat:
		if result.Proven() {
			c.relabel(q, result, "a checked model")
		}
		if !e.isDisputed && c.Disagreed != nil && slices.ContainsFunc(e.answers, func(a answer) bool { return a.result.Status != result.Status }) {
			e.isDisputed = true
			c.Disagreed(q)
		}
		// In a clash that nothing settles, both sides go.
		e.answers = append(e.answers, answer{t, worker.Result{Status: result.Status}})
		for _, a := range e.answers {
			if e.contradicts(a.result.Status) {
				c.ban(a.trial.Method, fmt.Sprintf("answered %s for %s, against the other evidence", a.result.Status, q.Name))
			}
		}
	case worker.InvalidModel:
		c.ban(t.Method, "gave an invalid model for "+q.Name)
	case worker.Crashed:
		if e.crashes++; e.crashes <= tuning.MostCrashBans && result.CrashedInStrategy() {
			c.ban(t.Method, "crashed Z3 on "+q.Name)
		}
	case worker.BadStrategy:
		c.ban(t.Method, "was rejected by Z3")
	case worker.Unknown:
		if result.Aborted() && !c.history.Z3.NeedsShield(t.Method.Sequence) {
			c.ban(t.Method, "would abort a whole strategy on "+q.Name)
		}
	}
	c.history.Record(t, result)
}

// ban leaves Z3's default, which is what everything else is measured against.
func (c *Checker) ban(m *history.Method, reason string) {
	if m.Banned || m == c.history.Default {
		return
	}
	c.history.Ban(m)
	if c.Banned = append(c.Banned, m.Text+" "+reason); len(c.Banned) <= tuning.BansTold {
		c.notify(fmt.Sprintf("banned a sequence that %s: %s", reason, m.Text))
	} else if len(c.Banned) == tuning.BansTold+1 {
		c.notify("banned more sequences; the report lists them all")
	}
}

// Replay enters the stored measurements of the history's queries. each yields them, oldest first.
func (c *Checker) Replay(each func(visit func(store.Measurement)) error) error {
	notify := c.notify
	c.notify = func(string) {} // the user has been told once
	defer func() { c.notify = notify }()
	var later []store.Measurement
	tell := func(m store.Measurement) {
		q := c.traps[m.Formula]
		if q == nil {
			q = c.history.Query(m.Formula)
		}
		if t, ok := c.history.TrialOf(q, m); ok {
			c.Tell(t, m.Result)
		}
	}
	err := each(func(m store.Measurement) {
		switch q := c.history.Query(m.Formula); {
		case q == nil && c.traps[m.Formula] == nil:
		case m.Kind == worker.Inspect:
			if q != nil && m.Strategy == "" && m.Status == worker.Done {
				copy(q.Probes(), m.Probes)
				q.Parse = m.Parse
			}
		case m.Strategy == "":
			tell(m)
		default:
			later = append(later, m)
		}
	})
	for _, m := range later {
		tell(m)
	}
	return err
}

// HasBanned reports whether a plan uses a banned method.
func (c *Checker) HasBanned(plans ...*synth.Plan) bool {
	return slices.ContainsFunc(c.methodsOf(plans), func(m *history.Method) bool { return m.Banned })
}

func (c *Checker) methodsOf(plans []*synth.Plan) (methods []*history.Method) {
	for _, plan := range plans {
		for _, sequence := range plan.Sequences() {
			methods = append(methods, c.history.Of(sequence))
		}
	}
	return methods
}
