package train

import (
	"fmt"
	"maps"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
)

// ledger is all that is known of sequences on formulas. Its mutex guards its subjects and candidates too.
type ledger struct {
	cache     *store.Cache
	z3Version string
	notify    func(string)
	logic     string
	catalogue *strategy.Catalogue

	mu         sync.Mutex
	subjects   map[string]*subject // by hash
	candidates map[string]*candidate
	bySequence map[*strategy.Strategy]*candidate
	fallback   *candidate // Z3's default tactic
	banned     []string
	count      int           // of measurements
	z3Time     time.Duration // of those that this process took
}

// subject is a formula for training or validation.
type subject struct {
	formula  *datasets.Formula // nil when compiling from the store
	hash     string
	name     string
	label    worker.Status // what the file says, or stronger evidence
	costs    synth.Formula
	goals    map[string][]float64 // the probes after each inspected sequence
	solvable bool                 // some run solves it

	proven  bool // it has a checked model
	answers []verdict
	crashes int
	parse   time.Duration

	role      role
	embedding func() []float64 // computed on first use
	forecast  synth.Forecast   // of the current plan
	wasted    time.Duration    // on runs that did not solve it
	busy      bool             // a task that works on it alone has it
}

// candidate is a sequence of tactics.
type candidate struct {
	sequence *strategy.Strategy
	text     string
	steps    []strategy.Step // nil if the catalogue cannot build it
	banned   bool
	vetted   bool // it has been through the traps
	trapsRun int  // of those in the store

	wins     int           // runs that beat the plan
	hardWins int           // on formulas that were slow or unsolved at the time
	hardTime time.Duration // spent on such formulas
}

func newLedger(cache *store.Cache, z3Version string, notify func(string)) *ledger {
	return &ledger{
		cache: cache, z3Version: z3Version, notify: notify,
		subjects: map[string]*subject{}, candidates: map[string]*candidate{}, bySequence: map[*strategy.Strategy]*candidate{},
	}
}

func (l *ledger) setLogic(logic string, catalogue *strategy.Catalogue) {
	l.logic, l.catalogue = logic, catalogue
	l.fallback = l.candidate(strategy.DefaultTactic(logic))
	l.fallback.vetted = true
}

func (l *ledger) addSubject(hash, name, status string) *subject {
	s := &subject{hash: hash, name: name, label: worker.Status(status), goals: map[string][]float64{}}
	s.costs = synth.Formula{Probes: make([]float64, len(worker.Probes)), Runs: map[*strategy.Strategy]synth.Run{}}
	l.subjects[hash] = s
	return s
}

func (l *ledger) addFormulas(formulas []*datasets.Formula) []*subject {
	subjects := make([]*subject, len(formulas))
	for i, f := range formulas {
		subjects[i] = l.addSubject(f.Hash(), f.Name, f.Status)
		subjects[i].formula = f
	}
	return subjects
}

// candidate returns the one candidate for a sequence.
func (l *ledger) candidate(sequence *strategy.Strategy) *candidate {
	text := sequence.String()
	l.mu.Lock()
	defer l.mu.Unlock()
	c := l.candidates[text]
	if c == nil {
		c = &candidate{sequence: sequence, text: text, steps: l.catalogue.Steps(sequence)}
		l.candidates[text], l.bySequence[sequence] = c, c
	}
	return c
}

// replay enters the stored measurements of the ledger's subjects.
func (l *ledger) replay(from *store.Store) error {
	notify := l.notify
	l.notify = func(string) {} // the user has been told once
	defer func() { l.notify = notify }()
	isTrap := map[string]bool{}
	for _, trap := range trapsFor(l.logic) {
		isTrap[trap.Hash()] = true
	}
	var solves []store.Measurement
	err := from.Each(l.z3Version, func(m store.Measurement) {
		switch s := l.subjects[m.Formula]; {
		case isTrap[m.Formula]:
			solves = append(solves, m)
		case s == nil:
		case m.Kind == worker.Inspect:
			s.recordGoal(m)
		case m.Strategy == "":
			l.relabel(s, m.Result, "Z3's default")
		default:
			solves = append(solves, m)
		}
	})
	for _, m := range solves {
		c := l.candidates[m.Strategy]
		if c == nil {
			sequence, err := strategy.Parse(m.Strategy)
			if err != nil || len(sequence.Sequences()) > 1 {
				continue // a whole strategy, from a time when the formula was held out
			}
			c = l.candidate(sequence)
		}
		l.mu.Lock()
		if isTrap[m.Formula] {
			l.recordTrap(c, m.Status)
			c.trapsRun++
			c.vetted = c.vetted || c.trapsRun == len(isTrap)
		} else {
			l.record(l.subjects[m.Formula], c, m)
		}
		l.mu.Unlock()
	}
	return err
}

func (s *subject) recordGoal(m store.Measurement) {
	if m.Status != worker.Done {
		return
	}
	if _, known := s.goals[m.Strategy]; !known && m.Strategy == "" {
		s.costs.Probes, s.parse = m.Probes, m.Parse
	}
	s.goals[m.Strategy] = m.Probes
}

// hang is what a run that Z3 would not stop is taken to cost, past its limit.
const hang = 3 * time.Second

const maxCrashBans = 2 // for one formula

// record enters a measurement, and bans what it shows to be wrong.
func (l *ledger) record(s *subject, c *candidate, m store.Measurement) {
	l.count++
	run := synth.Run{Ending: synth.GaveUp, Time: max(m.Wall, time.Microsecond), Rlimit: m.Rlimit}
	switch m.Status {
	case worker.Sat, worker.Unsat:
		run.Ending = synth.Solved
		l.crossCheck(s, c, m.Result)
	case worker.Timeout:
		run = synth.Run{Time: m.Limit, Overrun: max(0, m.Wall-m.Limit), Rlimit: m.Rlimit}
		if m.Rlimit == 0 {
			run.Overrun += hang
		}
	case worker.OutOfMemory:
		run = synth.Run{Time: max(m.Limit, m.Wall), Overrun: hang}
	case worker.InvalidModel:
		l.ban(c, "gave an invalid model for "+s.name)
	case worker.Crashed:
		// A formula that crashes one sequence after another is itself to blame.
		if s.crashes++; s.crashes <= maxCrashBans && m.CrashedInStrategy() {
			l.ban(c, "crashed Z3 on "+s.name)
		}
	case worker.BadStrategy:
		l.ban(c, "was rejected by Z3")
	case worker.Unknown:
		if m.Aborted() && !c.sequence.NeedsShield() {
			l.ban(c, "would abort a whole strategy on "+s.name)
		}
	}
	if old := s.costs.Runs[c.sequence]; c.banned || old.Settles(run.Time) && (old.Ending != synth.TimedOut || run.Ending == synth.TimedOut) {
		return
	}
	s.costs.Runs[c.sequence] = run
	if run.Ending != synth.Solved {
		s.wasted += m.Parse + m.Wall
	} else {
		s.solvable = true
	}
}

// ban forgets a sequence for good. Z3's default is what everything else is measured against, so it stays.
func (l *ledger) ban(c *candidate, reason string) {
	if c.banned || c == l.fallback {
		return
	}
	c.banned = true
	l.banned = append(l.banned, c.text+" "+reason)
	const told = 5
	if len(l.banned) <= told {
		l.notify(fmt.Sprintf("banned a sequence that %s: %s", reason, c.text))
	} else if len(l.banned) == told+1 {
		l.notify("banned more sequences; the report lists them all")
	}
	for _, s := range l.subjects {
		if _, ran := s.costs.Runs[c.sequence]; !ran {
			continue
		}
		delete(s.costs.Runs, c.sequence)
		s.solvable = false
		for _, run := range s.costs.Runs {
			s.solvable = s.solvable || run.Ending == synth.Solved
		}
	}
}

// snapshot returns a copy of the subjects' costs that later measurements leave alone.
func (l *ledger) snapshot(subjects []*subject) []*synth.Formula {
	l.mu.Lock()
	defer l.mu.Unlock()
	formulas := make([]*synth.Formula, len(subjects))
	for i, s := range subjects {
		formulas[i] = &synth.Formula{Probes: s.costs.Probes, Runs: maps.Clone(s.costs.Runs), Others: s.costs.Others}
	}
	return formulas
}

// branchProbes is how many of worker.Probes a strategy may test: those that count, and is-unbounded.
const branchProbes = 11

func (l *ledger) problem(subjects []*subject, timeout time.Duration) synth.Problem {
	return synth.Problem{Formulas: l.snapshot(subjects), Probes: worker.Probes[:branchProbes], Default: l.fallback.sequence, Timeout: timeout}
}

// cost is rlimit, with wall time beside it so that a tactic that counts too little of its work does not win.
func cost(run synth.Run) float64 {
	const rlimitPerSecond = 1e6
	return 1 + float64(run.Rlimit) + rlimitPerSecond*run.Time.Seconds()
}
