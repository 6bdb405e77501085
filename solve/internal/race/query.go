package race

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
)

// Query is one check with all that is in force for it. Its stack stays as it is during a race.
type Query struct {
	Stack       *smtlib.Stack
	Check       *smtlib.Statement
	Incremental bool // it follows a push or another check
	HigherOrder bool // Z3 cannot read it
	Doubtful    bool // Z3's state may not be that of Stack

	IsFollowed func() bool // by another check, as far as can be seen
	IsOpen     bool        // the tool may send more once it has the reply

	Started time.Time
	End     time.Time // when z3's -T runs out; zero for never
}

// Verdict is what an engine says about a query. The zero value leaves the query to Z3.
type Verdict struct {
	Answer solver.Status
	Engine string
	Reason string // why the answer is unknown, or how it was found

	// After sat there is one of these.
	Model   []*smtlib.Expr  // definitions
	Foreign *solver.Model   // of another solver
	Witness *solver.Process // a z3 that has the model; the receiver must close it

	Whole bool     // Z3 could not complete or confirm Model
	Core  []string // after unsat: the names of assertions, and then the assumptions
	Named int      // how many of Core are names

	Assumptions []*smtlib.Expr // of the check

	cost time.Duration
	work uint64 // the rlimit of a tactic that had no answer, if Z3 has told
}

// Close ends the witness, if there is a verdict and it has one.
func (v *Verdict) Close() {
	if v != nil && v.Witness != nil {
		v.Witness.Close()
	}
}

func unknown(reason string) Verdict { return Verdict{Answer: solver.Unknown, Reason: reason} }

// z3Limit returns the time that the user's options give Z3 for the query, or 0 for any.
func (q *Query) z3Limit() (limit time.Duration) {
	shorten := func(to time.Duration) {
		if limit == 0 || to < limit {
			limit = to
		}
	}
	for name, value := range q.Stack.Options() {
		if count := limitIn(value); count > 0 && (name == "timeout" || strings.HasSuffix(name, ".timeout")) {
			shorten(time.Duration(count) * time.Millisecond)
		}
	}
	if !q.End.IsZero() {
		shorten(max(q.End.Sub(q.Started), 1))
	}
	return limit
}

// hasCheckLimit reports whether z3 times the check itself, from when it comes to it.
func (q *Query) hasCheckLimit() bool { return (&Query{Stack: q.Stack}).z3Limit() > 0 }

// script returns the query for a z3 that has been started as the user's was.
func (q *Query) script(assumptions []*smtlib.Expr) string {
	return q.Stack.Script(smtlib.Setting, smtlib.LogicChoice, smtlib.Declaring, smtlib.Assertion) + smtlib.AssertAll(assumptions)
}

// limitIn returns the value of an option that limits something, or 0 if it sets no limit.
func limitIn(value string) uint64 {
	if count, err := strconv.ParseUint(value, 10, 32); err == nil && count < 1<<32-1 {
		return count
	}
	return 0
}

// limitsWork reports whether an option has Z3 give up after some amount of work, which is the same on every machine.
func limitsWork(name, value string) bool {
	return limitIn(value) > 0 && (strings.HasSuffix(name, "rlimit") || name == "reproducible_resource_limit" || strings.HasSuffix(name, "max_conflicts"))
}

// workLimiter names an option of that kind, or returns "".
func (q *Query) workLimiter() string {
	for name, value := range q.Stack.Options() {
		if limitsWork(name, value) {
			return ":" + name + " asks for the same answer on every machine"
		}
	}
	return ""
}

// obstacle returns what else the user expects of the check that no other engine can give, or "".
func (r *Racer) obstacle(q *Query) string {
	for name, value := range q.Stack.Options() {
		if value != "" && value != "false" && writesFiles(name) {
			return ":" + name + " writes a file"
		}
	}
	switch {
	case q.Doubtful:
		return "z3's state is not certain after an earlier command"
	case q.Stack.Has(smtlib.Extension):
		return "the query has a command that only Z3 knows"
	case q.Stack.Enabled("produce_proofs", "proof", "produce_assertions", "interactive_mode"):
		return "only z3 can give the proof or the assertions"
	case !r.heap.admits(q):
		return "the limit on memory leaves no room"
	default:
		return ""
	}
}

// writesFiles reports whether two z3 processes with this option could write to one file.
func writesFiles(option string) bool {
	return slices.ContainsFunc(strings.FieldsFunc(option, func(c rune) bool { return c == '.' || c == '_' }), func(word string) bool {
		return word == "file" || word == "log" || word == "trace" || word == "drat" || word == "dump" && option != "dump_models"
	})
}

// mentions reports whether a declaration or assertion holds one of words. It saves building terms that no engine would take.
func (q *Query) mentions(words ...string) bool {
	return slices.ContainsFunc(q.Stack.Statements(), func(c *smtlib.Statement) bool {
		return c.Role != smtlib.Setting && slices.ContainsFunc(words, func(word string) bool { return strings.Contains(c.Text, word) })
	})
}

// size returns the bytes of the query, or at least enough if it has that many.
func (q *Query) size(enough int) (size int) {
	for _, c := range q.Stack.Statements() {
		if size += len(c.Text); size >= enough {
			break
		}
	}
	return size
}

func (q *Query) wantsCores() bool {
	return q.Stack.Enabled("produce_unsat_cores", "unsat_core", "produce_unsat_assumptions")
}

func (q *Query) wantsMinimalCores() bool {
	return q.wantsCores() && q.Stack.Enabled("smt.core.minimize", "sat.core.minimize")
}
