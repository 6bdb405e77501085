package train

// Measuring every sequence on every formula would spend the budget on easy ones.
// So formulas are admitted one by one, as fast as the plan can be run on them. All
// hard ones take part in the search; of the easy ones, a sample stands for the rest.

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/synth"
)

const (
	firstAdmitted = 24
	easyKept      = 50 // and then one in easyStride
	easyStride    = 8
)

// role is a training formula's part in the search. Run folders store it.
type role string

const (
	waiting     role = ""
	hard        role = "hard"
	easy        role = "easy"
	represented role = "represented" // by the easy ones
)

// roster is the training formulas that have been admitted. The ledger's lock guards it.
type roster struct {
	active      []*subject // the hard and the easy
	roles       map[string]role
	easy        []*subject
	represented int
	saved       int // admitted, when the roles were last stored
}

func loadRoster(from *store.Store, training []*subject) (roster, error) {
	roles, err := store.Load[map[string]role](from, rolesKey)
	r := roster{roles: map[string]role{}}
	for _, s := range training {
		if roles[s.hash] != waiting {
			r.admit(s, roles[s.hash])
		}
	}
	return r, err
}

func (r *roster) admitted() int { return len(r.roles) }

func (r *roster) admit(s *subject, as role) {
	s.role, r.roles[s.hash] = as, as
	switch as {
	case represented:
		r.represented++
	case easy:
		r.active, r.easy = append(r.active, s), append(r.easy, s)
	default:
		r.active = append(r.active, s)
	}
	for _, sample := range r.easy {
		sample.costs.Others = float64(r.represented) / float64(len(r.easy))
	}
}

// changedRoles returns a copy of the roles to store, or nil if there is no news.
func (r *roster) changedRoles() map[string]role {
	if r.saved == r.admitted() {
		return nil
	}
	r.saved = r.admitted()
	return maps.Clone(r.roles)
}

func (r *run) activeNow() []*subject {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.active)
}

// admitFirst gives the search something to start on.
func (l *learner) admitFirst() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, s := range l.training[:min(len(l.training), max(firstAdmitted, l.cache.Slots()))] {
		if s.role == waiting {
			l.admit(s, hard)
		}
	}
	// Of an earlier run's formulas, only represented ones may be left.
	if len(l.active) == 0 {
		l.represented--
		l.admit(l.training[0], easy)
	}
}

// offerAdmission runs the plan's first slices on the next formula.
func (l *learner) offerAdmission() task {
	next := slices.IndexFunc(l.training, func(s *subject) bool { return s.role == waiting && !s.busy })
	if next < 0 {
		return nil
	}
	s, plan := l.training[next], l.plan
	// Covering sees to the long slices later.
	schedule := slices.DeleteFunc(plan.Slices(&s.costs), func(slice synth.Slice) bool { return slice.Limit > 2*l.horizon() })
	schedule = schedule[:min(len(schedule), 3)]
	if len(schedule) == 0 && l.count < 20*len(l.active) {
		return nil // there is nothing to run yet, and no reason to think that nothing will come
	}
	s.busy = true
	return func(ctx context.Context, _ *rand.Rand) error {
		for _, slice := range schedule {
			l.mu.Lock()
			c := l.bySequence[slice.Sequence]
			l.mu.Unlock()
			run, _, err := l.solve(ctx, s, c, slice.Limit)
			if err != nil {
				return err
			}
			if run.Ending == synth.Solved {
				break
			}
		}
		l.mu.Lock()
		defer l.mu.Unlock()
		s.busy, s.forecast = false, l.plan.Forecast(&s.costs)
		switch f := plan.Forecast(&s.costs); {
		case !f.Solved || len(schedule) == 0 || f.By != schedule[0] || f.Time > f.By.Limit/2:
			l.admit(s, hard)
		case len(l.easy) < easyKept || (len(l.easy)+l.represented)%easyStride == 0:
			l.admit(s, easy)
		default:
			l.admit(s, represented)
		}
		return nil
	}
}
