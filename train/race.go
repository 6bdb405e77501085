package train

// A sequence that has beaten the plan on one formula gets a few tries on others,
// and more for each further win. Most drop out cheaply; a good one goes through them all.

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"
)

const (
	firstTries  = 4
	triesPerWin = 3
	maxRaces    = 40 // waiting
	raceStretch = 12 // tries before a race gives way to others
)

type race struct {
	candidate *candidate
	origin    *subject // where it last won; nil for a sequence of an earlier strategy
	limit     time.Duration
	promise   float64
	tries     int // left; 0 for a race that has not begun
}

func (l *learner) enterRace(entry race) {
	if i := slices.IndexFunc(l.races, func(r race) bool { return r.candidate == entry.candidate }); i >= 0 {
		l.races[i].promise += entry.promise
		l.races[i].limit = max(l.races[i].limit, entry.limit)
	} else {
		l.races = append(l.races, entry)
	}
	slices.SortStableFunc(l.races, func(a, b race) int { return cmp.Compare(b.promise, a.promise) })
	l.races = l.races[:min(len(l.races), maxRaces)]
}

func (l *learner) enterEarlierStrategy() {
	if l.From == nil {
		return
	}
	for _, sequence := range l.From.Sequences() {
		l.enterRace(race{candidate: l.candidate(sequence), limit: 4 * l.horizon(), promise: math.MaxFloat32, tries: 3 * firstTries})
	}
}

func (l *learner) offerRace() task {
	if len(l.races) == 0 {
		return nil
	}
	r := l.races[0]
	l.races = l.races[1:]
	for i := range l.races {
		l.races[i].promise *= 0.9 // the plan moves on
	}
	r.tries = cmp.Or(r.tries, firstTries)
	return func(ctx context.Context, random *rand.Rand) error {
		for range raceStretch {
			s, limit := l.nextInRace(r, random)
			if s == nil {
				return nil
			}
			_, wins, err := l.try(ctx, s, r.candidate, limit, false)
			if r.tries--; wins {
				r.tries, r.origin = min(r.tries+triesPerWin, 4*firstTries), s
			}
			if err != nil || r.tries == 0 {
				return err
			}
		}
		l.mu.Lock()
		defer l.mu.Unlock()
		l.enterRace(r)
		return nil
	}
}

// nextInRace picks a formula on which the sequence could gain, and by preference one like that of its last win.
func (l *learner) nextInRace(r race, random *rand.Rand) (*subject, time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	s := l.pick(random, func(s *subject) float64 {
		if r.candidate.banned || l.difficulty(s) < r.limit/8 || s.costs.Runs[r.candidate.sequence].Settles(l.limitFor(s, r.limit)) {
			return 0
		}
		return likeness(s, r.origin)
	})
	if s == nil {
		return nil, 0
	}
	return s, l.limitFor(s, r.limit)
}

// likeness is 1 for formulas with equal probes, and falls towards 0.1 as their sizes part.
func likeness(a, b *subject) float64 {
	if b == nil {
		return 1
	}
	distance := 0.0
	for i, probe := range a.costs.Probes[:branchProbes] {
		distance += math.Abs(probe-b.costs.Probes[i]) / (probe + b.costs.Probes[i] + 1)
	}
	return 0.1 + 0.9/(1+distance*distance*4)
}
