package choose

// Measuring every method on every query would spend the budget on easy ones.
// So queries are admitted one by one, as fast as the plan can be run on them. All
// hard ones take part in the search; of the easy ones, a sample stands for the rest.

import (
	"maps"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// Role is a training query's part in the search. Run folders store it.
type Role string

const (
	hard        Role = "hard"
	easy        Role = "easy"
	represented Role = "represented" // by the easy ones
)

// Pool is the training queries.
type Pool struct {
	waiting     []*history.Query
	active      []*history.Query // the hard and the easy
	easy        []*history.Query
	roles       map[string]Role
	represented int
}

// NewPool gives training queries the roles that they had, by hash.
func NewPool(training []*history.Query, roles map[string]Role) *Pool {
	p := &Pool{roles: map[string]Role{}}
	for _, q := range training {
		if role := roles[q.Hash]; role == "" {
			p.waiting = append(p.waiting, q)
		} else {
			p.admit(q, role)
		}
	}
	// Of an earlier run's queries, only represented ones may be left.
	if len(p.active) == 0 && len(p.waiting) == 0 && len(training) > 0 {
		p.represented--
		p.admit(training[0], easy)
	}
	return p
}

// Fill admits queries unseen until count are active, which gives the search something to start on.
func (p *Pool) Fill(count int) {
	for len(p.active) < count && len(p.waiting) > 0 {
		p.admit(p.waiting[0], hard)
		p.waiting = p.waiting[1:]
	}
}

// Active returns the queries that the search works on. The slice only ever grows.
func (p *Pool) Active() []*history.Query { return p.active[:len(p.active):len(p.active)] }

// Admitted returns how many queries those stand for.
func (p *Pool) Admitted() int { return len(p.roles) }

// Roles returns a copy of the roles, by hash.
func (p *Pool) Roles() map[string]Role { return maps.Clone(p.roles) }

func (p *Pool) admit(q *history.Query, as Role) {
	switch p.roles[q.Hash] = as; as {
	case represented:
		p.represented++
	case easy:
		p.active, p.easy = append(p.active, q), append(p.easy, q)
	default:
		p.active = append(p.active, q)
	}
	for _, sample := range p.easy {
		sample.Costs.Others = float64(p.represented) / float64(len(p.easy))
	}
}

// admission is a query on its way through the first slices of a plan.
type admission struct {
	query    *history.Query
	plan     *synth.Plan
	schedule []synth.Slice
	next     int
}

// admit runs the plan's first slices on the next query. Covering sees to the long ones later.
func (s *Search) admit() (Task, bool) {
	for len(s.admitted) > 0 || s.startAdmission() {
		a := s.admitted[0]
		s.admitted = s.admitted[1:]
		for ; a.next < len(a.schedule) && !a.plan.Forecast(&a.query.Costs).Solved; a.next++ {
			if slice := a.schedule[a.next]; s.isOpen(a.query, s.history.Of(slice.Sequence), slice.Limit) {
				a.next++
				trial := s.history.Trial(a.query, s.history.Of(slice.Sequence), slice.Limit)
				return Task{Trial: trial, Done: func(time.Duration) { s.admitted = append(s.admitted, a) }}, true
			}
		}
		s.endAdmission(a)
	}
	return Task{}, false
}

// widen is admit for a set that is mostly easy. A search among a handful of hard queries would learn only those.
func (s *Search) widen() (Task, bool) {
	if !s.lacksHardQueries() {
		return Task{}, false
	}
	return s.admit()
}

func (s *Search) lacksHardQueries() bool {
	slow, horizon := 0, s.horizon()
	for _, q := range s.pool.active {
		if !s.forecasts[q].Solved || s.difficulty(q) > horizon {
			slow++
		}
	}
	return slow < min(tuning.EnoughHard, int(s.affordable(1)/tuning.TimePerHard)) && 2*slow < s.pool.Admitted()
}

func (s *Search) startAdmission() bool {
	if len(s.pool.waiting) == 0 {
		return false
	}
	a := &admission{query: s.pool.waiting[0], plan: s.plan}
	a.schedule = slices.DeleteFunc(s.plan.Slices(&a.query.Costs), func(slice synth.Slice) bool { return slice.Limit > max(2*s.horizon(), s.long) })
	switch a.schedule = a.schedule[:min(len(a.schedule), 3)]; {
	case len(a.schedule) > 0:
	case s.lacksHardQueries():
		a.schedule = []synth.Slice{{Sequence: s.history.Default.Sequence, Limit: 2 * s.horizon()}}
	case s.history.Count < 20*len(s.pool.active):
		return false // there is nothing to run yet, and no reason to think that nothing will come
	}
	s.pool.waiting, s.admitted = s.pool.waiting[1:], append(s.admitted, a)
	return true
}

func (s *Search) endAdmission(a *admission) {
	p := s.pool
	s.forecast(a.query)
	switch f := a.plan.Forecast(&a.query.Costs); {
	case !f.Solved || len(a.schedule) == 0 || f.By.Sequence != a.schedule[0].Sequence || f.Time > a.schedule[0].Limit/2:
		p.admit(a.query, hard)
	case len(p.easy) < tuning.EasyKept || (len(p.easy)+p.represented)%tuning.EasyStride == 0:
		p.admit(a.query, easy)
	default:
		p.admit(a.query, represented)
	}
}
