package race

// A verifier sends many checks, and for each that is not a theorem, z3 says unknown at once. Nothing can
// answer those, and the tool would wait for every slice. So in a conversation of several checks the prior has
// an account: it earns a small part of z3's own time, pays for each delay, and is filled up by a win.

import (
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/prior"
	"github.com/fastsmt/fastsmt/strategy"
)

const (
	openingBalance = 40 * time.Millisecond  // about one slice
	firstBalance   = 250 * time.Millisecond // the first few slices, which have most of the wins
	earningShare   = 16                     // of z3's time, one part in this many
	reward         = 2 * time.Second
)

// thrift is that account.
type thrift struct {
	checks int
	earned time.Duration // less what has been paid
}

// endCheck enters the time of a check. Its delays have been paid, and earn as z3's time does, which is close enough.
func (t *thrift) endCheck(reached time.Time) {
	t.checks++
	t.earned += time.Since(reached) / earningShare
}

func (t *thrift) pay(delay time.Duration, won bool) {
	if t.earned -= delay; won {
		t.earned = max(t.earned, reward)
	}
}

// balance returns the delay that a query may cause beyond what it earns.
func (t *thrift) balance(q *Query) time.Duration {
	switch {
	case t.checks > 0 || q.IsFollowed():
		return openingBalance + t.earned
	case q.Incremental && q.IsOpen: // a tool that pushes is likely to ask again
		return firstBalance
	default:
		return forever / earningShare
	}
}

// isSpent reports whether the baseline has given up and no slice could be paid for, which spares making a schedule.
func (t *thrift) isSpent(p *problem) bool {
	return p.hasGivenUp() && t.balance(p.query)+time.Since(p.reached)/earningShare < p.query.startTime()+prior.Limits[0]
}

// next returns the slice to take now. On one core that is the baseline for as long as it is owed time, whether
// by the prior's rule or by the account. Once the baseline has given up, the run ends where the account does.
func (run *planRun) next() (slice strategy.Slice, found bool) {
	slice, baseline := run.waiting[0], run.attempts[""]
	if run.isPrior && slice.Method != nil && (baseline.ended || run.racer.cores == 1) {
		delay := run.delay + slice.Limit + run.query.startTime()
		if a := run.attempts[keyOf(slice.Method)]; a != nil {
			delay = run.delay + slice.Limit - a.spent
		}
		earning := earningShare * (delay - run.balance)
		if baseline.ended && baseline.spent < earning {
			run.waiting = nil
			return slice, false
		}
		if owed := max(earning, prior.Owed(delay)); !baseline.ended && baseline.spent < owed {
			return strategy.Slice{Limit: owed}, true
		}
	}
	run.waiting = run.waiting[1:]
	return slice, true
}

// isDelaying reports whether the time that passes is time that the user would not have waited for z3.
func (run *planRun) isDelaying() bool {
	baseline := run.attempts[""]
	return baseline != nil && (baseline.ended || run.racer.cores == 1 && !slices.Contains(run.running, baseline))
}
