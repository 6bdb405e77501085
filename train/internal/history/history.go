// Package history is all that is known of methods on queries. It runs nothing, and has one owner.
package history

import (
	"cmp"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// Query is a formula for training or validation.
type Query struct {
	Formula    worker.Formula // nil when only the store is at hand
	Hash, Name string
	Status     worker.Status // as its file says, or ""
	Features   func() []float64

	// Asked is set if the tool's own check is one that no tactic repeats, as after a push. It then stands in for Z3's default.
	Asked worker.Formula

	Costs    synth.Formula
	Parse    time.Duration
	Solvable bool          // some method solves it
	Wasted   time.Duration // on trials that did not

	isIncremental bool
	seeds         map[*Method][]int // tried, in order; the last is the one in Costs
}

// ForPolicy returns the query as a policy sees it.
func (q *Query) ForPolicy() policy.Formula {
	return policy.Formula{Features: q.Features(), ID: q.Hash[:12]}
}

// Probes returns Z3's measures of the query, which the caller may fill in.
func (q *Query) Probes() []float64 { return q.Costs.Probes[:len(worker.Probes):len(worker.Probes)] }

// Counts is Probes for our own measures.
func (q *Query) Counts() []float64 { return q.Costs.Probes[len(worker.Probes):] }

// Run returns what is known of a method on the query.
func (q *Query) Run(m *Method) synth.Run { return q.Costs.Runs[m.Sequence] }

// Proposer is where a method came from.
type Proposer string

// The proposers.
const (
	Policy    Proposer = "policy"
	Mutation  Proposer = "mutation"
	Chance    Proposer = "chance"
	Catalogue Proposer = "catalogue" // a solver alone, with Z3's defaults
	Prior     Proposer = "prior"     // a method that the prior remembers from earlier runs, or of a shipped model
	Earlier   Proposer = "earlier"   // --from, or a run that did not record it
)

// Method is one way to try a query.
type Method struct {
	Sequence *strategy.Strategy // without a seed; nil for the baseline, which is plain check-sat
	Text     string
	Steps    []strategy.Step // nil if the catalogue cannot build it
	Solver   string          // another than the user's Z3, or ""
	Proposer Proposer
	Banned   bool

	OnlyForPlans bool // stock Z3 cannot run it, or must not

	globals  string   // its set-option commands
	seeded   []string // its text under each seed, if it takes one
	shielded bool
	isEnding bool // it is the history's Default
}

// Trial is one method on one query.
type Trial struct {
	Query  *Query
	Method *Method
	Seed   int
	Limit  time.Duration
}

// IsBaseline reports whether the trial is of the tool's own check.
func (t Trial) IsBaseline() bool {
	return t.Method.Sequence == nil || t.Method.isEnding && t.Query.Asked != nil
}

// Job returns the trial for a worker. The seed is a parameter of the method's solver, and so part of the key in the store.
func (t Trial) Job() worker.Job {
	// Whole milliseconds survive the store exactly.
	job := worker.Job{Formula: t.Query.Formula, Strategy: t.Method.Text, Limit: (t.Limit + time.Millisecond - 1).Truncate(time.Millisecond)}
	if t.IsBaseline() {
		job.Formula, job.Strategy = cmp.Or(t.Query.Asked, t.Query.Formula), ""
	} else if t.Seed < len(t.Method.seeded) {
		job.Strategy = t.Method.seeded[t.Seed]
	}
	return job
}

// History holds the queries and the methods.
type History struct {
	Z3        strategy.Z3 // that the strategy is for
	Logic     string
	Theories  []string            // that the queries use, if known
	Catalogue *strategy.Catalogue // of methods: without seeds, and without what cannot be a slice
	Baseline  *Method
	Default   *Method // the tactic that the baseline runs, in which every strategy ends
	Count     int     // of measurements

	seeds            seeds
	retried, unlucky int // successes that have been tried under another seed, and those that did not come again
	shieldsMBQI      bool
	options          map[string]string // the tool's, if shieldsMBQI
	queries          map[string]*Query
	methods          []*Method
	byText           map[string]*Method
	bySequence       map[*strategy.Strategy]*Method
}

// New returns an empty history for queries that use theories.
func New(z3 strategy.Z3, logic string, catalogue *strategy.Catalogue, theories ...string) *History {
	h := &History{Z3: z3, Logic: logic, Theories: theories, Baseline: &Method{}, queries: map[string]*Query{}, byText: map[string]*Method{}, bySequence: map[*strategy.Strategy]*Method{}}
	if !h.AllowsParOr() {
		catalogue = Keeping(catalogue, func(s *strategy.Strategy) bool { return !h.needsShield(s) })
	}
	h.seeds, h.Catalogue = splitSeeds(z3, catalogue)
	h.Default = h.Method(strategy.DefaultTactic(logic), Catalogue)
	h.Default.seeded, h.Default.shielded, h.Default.isEnding, h.Default.Banned = nil, false, true, false
	return h
}

// AddQuery enters a query. formula may be nil.
func (h *History) AddQuery(formula worker.Formula, hash, name, status string) *Query {
	q := &Query{Formula: formula, Hash: hash, Name: name, Status: worker.Status(status), seeds: map[*Method][]int{}}
	q.Costs = synth.Formula{Probes: make([]float64, len(worker.Probes)+len(features.CountNames())), Runs: map[*strategy.Strategy]synth.Run{}}
	q.Features = sync.OnceValue(func() []float64 { return nil })
	h.queries[hash] = q
	return q
}

// SetAsked gives a query the form in which its tool asked it, if that is another.
func (h *History) SetAsked(q *Query, asked worker.Formula, isIncremental bool) {
	q.isIncremental = isIncremental
	if asked.Hash() != q.Hash {
		q.Asked, h.queries[asked.Hash()] = asked, q
	}
}

// Query returns the query with a hash, or nil.
func (h *History) Query(hash string) *Query { return h.queries[hash] }

// Method returns the one method for a sequence, whatever its seed. A new one is from proposer.
func (h *History) Method(sequence *strategy.Strategy, proposer Proposer) *Method {
	sequence, _ = h.seeds.strip(sequence)
	text := sequence.String()
	if h.byText[text] == nil {
		m := &Method{Sequence: sequence, Text: text, Steps: h.Catalogue.Steps(sequence), Proposer: proposer, seeded: h.seeds.texts(sequence), Solver: sequence.Solver(), shielded: h.needsShield(sequence)}
		m.globals, _ = strategy.SplitGlobals(text)
		m.OnlyForPlans = m.Solver != "" || sequence.MaySatWrongly()
		m.Banned = m.shielded && !h.AllowsParOr()
		m.shielded = m.shielded || h.shieldsMBQI && sequence.UsesMBQI(h.options)
		h.methods, h.byText[text], h.bySequence[sequence] = append(h.methods, m), m, m
	}
	return h.byText[text]
}

// Find returns the method that steps make, or nil if it is new.
func (h *History) Find(steps []strategy.Step) *Method {
	return h.byText[h.Catalogue.Sequence(steps).String()]
}

// Of returns the method of a slice's sequence, or nil for nil.
func (h *History) Of(sequence *strategy.Strategy) *Method { return h.bySequence[sequence] }

// Methods returns all methods, oldest first.
func (h *History) Methods() []*Method { return h.methods }

// Trial returns the next trial of m on q. Its seed is the one that they have had, and else follows from the query.
func (h *History) Trial(q *Query, m *Method, limit time.Duration) Trial {
	t := Trial{Query: q, Method: m, Limit: limit}
	if tried := q.seeds[m]; len(tried) > 0 {
		t.Seed = tried[len(tried)-1]
	} else if digit, _ := strconv.ParseUint(q.Hash[len(q.Hash)-1:], 16, 8); m.seeded != nil { // a hash is hexadecimal
		t.Seed = int(digit) % tuning.Seeds
	}
	return t
}

// Retrial returns a trial of m on q under another seed, if they have had just one and there are others.
func (h *History) Retrial(q *Query, m *Method, limit time.Duration) (Trial, bool) {
	t := h.Trial(q, m, limit)
	t.Seed = (t.Seed + 1) % tuning.Seeds
	return t, m.seeded != nil && len(q.seeds[m]) == 1
}

// Retried returns how many successes have been tried under another seed.
func (h *History) Retried() int { return h.retried }

// TrialOf returns the trial of a stored measurement of a query. It returns false for a whole strategy.
func (h *History) TrialOf(q *Query, m store.Measurement) (Trial, bool) {
	t := Trial{Query: q, Method: h.Baseline, Limit: m.Limit}
	switch isAsked := q.Asked != nil && m.Formula == q.Asked.Hash(); {
	case isAsked:
		t.Method = h.Default
		return t, m.Strategy == ""
	case m.Strategy == "":
		return t, q.Asked == nil
	}
	if t.Method = h.byText[m.Strategy]; t.Method != nil {
		return t, !t.IsBaseline()
	}
	sequence, err := strategy.Parse(m.Strategy)
	if err != nil || len(sequence.Sequences()) > 1 {
		return t, false
	}
	sequence, t.Seed = h.seeds.strip(sequence)
	t.Method = h.Method(sequence, Earlier)
	return t, true
}

// Record enters the result of a trial. A result under a new seed replaces the old one: the
// first was singled out because it looked good, and only the second is free of that luck.
func (h *History) Record(t Trial, result worker.Result) {
	q, m, run := t.Query, t.Method, runOf(t, result)
	if h.Count++; m.Banned || m.Sequence == nil {
		return
	}
	if run.Ending != synth.Solved {
		q.Wasted += result.Parse + result.Wall
	}
	old, tried := q.Run(m), q.seeds[m]
	isNewSeed := len(tried) > 0 && !slices.Contains(tried, t.Seed) && run.Settles(old.Time)
	if !isNewSeed && old.Settles(run.Time) && (old.Ending != synth.TimedOut || run.Ending == synth.TimedOut) {
		return
	}
	if isNewSeed && old.Ending == synth.Solved {
		if h.retried++; run.Ending != synth.Solved {
			h.unlucky++
		}
	}
	if !slices.Contains(tried, t.Seed) {
		q.seeds[m] = append(tried, t.Seed)
	}
	q.Costs.Runs[m.Sequence], q.Solvable = run, q.Solvable || run.Ending == synth.Solved
}

func runOf(t Trial, result worker.Result) synth.Run {
	var shield time.Duration
	if t.Method.shielded {
		shield = tuning.ShieldCost
	}
	if t.Method.Solver != "" { // it counts none, which in Z3 is the sign of a hang
		result.Rlimit = 1 + int64(tuning.TypicalRlimit*result.Wall.Seconds())
	}
	run := synth.Run{Ending: synth.GaveUp, Time: max(result.Wall, time.Microsecond) + shield, Rlimit: result.Rlimit}
	switch result.Status {
	case worker.Sat, worker.Unsat:
		run.Ending = synth.Solved
	case worker.Timeout:
		if run = (synth.Run{Time: t.Limit, Overrun: max(0, result.Wall-t.Limit) + shield, Rlimit: result.Rlimit}); result.Rlimit == 0 {
			run.Overrun += tuning.HangCost
		}
	case worker.OutOfMemory: // more time would not help
		run = synth.Run{Time: max(t.Limit, result.Wall), Overrun: tuning.HangCost}
	}
	return run
}

// Ban forgets a method for good.
func (h *History) Ban(m *Method) {
	m.Banned = true
	for _, q := range h.queries {
		if _, ran := q.Costs.Runs[m.Sequence]; ran {
			delete(q.Costs.Runs, m.Sequence)
			_, q.Solvable = q.Fastest()
		}
	}
}

// Fastest returns the least time in which a method has solved the query.
func (q *Query) Fastest() (fastest time.Duration, solved bool) {
	for _, run := range q.Costs.Runs {
		if run.Ending == synth.Solved && (!solved || run.Time < fastest) {
			fastest, solved = run.Time, true
		}
	}
	return fastest, solved
}

// Cost is a run's rlimit, with its wall time beside it.
func Cost(run synth.Run) float64 {
	return 1 + float64(run.Rlimit) + tuning.RlimitPerSecond*run.Time.Seconds()
}
