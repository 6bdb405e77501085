package proof

// Elimination uses whichever instances come to hand, so a lemma often rests on
// more of them than it needs. Deriving it again without each in turn leaves a
// proof that a person can follow.

import (
	"slices"

	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

// shorten gives each lemma behind conflict fewer premises where it can, and returns how to undo that,
// which reports whether there was anything to undo.
func (s *Search) shorten(conflict *fact) (undo func() bool) {
	original, visited := map[*fact][]*fact{}, map[*fact]bool{}
	end := s.ticks + 2_000_000
	for work := []*fact{conflict}; len(work) > 0; work = work[1:] {
		f := work[0]
		if visited[f] {
			continue
		}
		visited[f] = true
		if f.origin == instance {
			work = append(work, f.parents...)
			continue
		}
		needed := premises(f)
		for _, spare := range slices.Backward(slices.Clone(needed)) {
			if len(needed) <= 2 || s.ticks > end || !slices.Contains(needed, spare) {
				continue
			}
			var again *fact
			poly.Try(func() {
				again = s.rederive(f, slices.DeleteFunc(slices.Clone(needed), func(g *fact) bool { return g == spare }))
			})
			if again != nil {
				if original[f] == nil {
					original[f] = f.parents
				}
				f.parents = []*fact{again}
				needed = premises(f)
			}
		}
		work = append(work, needed...)
	}
	return func() bool {
		for f, parents := range original {
			f.parents = parents
		}
		return len(original) > 0
	}
}

// premises returns the nearest instances and lemmas behind f, smallest first.
func premises(f *fact) []*fact {
	var found []*fact
	visited := map[*fact]bool{}
	for work := slices.Clone(f.parents); len(work) > 0; work = work[1:] {
		g := work[0]
		if visited[g] || g.origin == hypothesis {
			continue
		}
		visited[g] = true
		if g.origin != derived || g.lemma {
			found = append(found, g)
		} else {
			work = append(work, g.parents...)
		}
	}
	slices.SortStableFunc(found, func(a, b *fact) int { return a.clause.size() - b.clause.size() })
	return found
}

// rederive returns a conflict between premises and the denial of f, or nil.
func (s *Search) rederive(f *fact, premises []*fact) *fact {
	c := s.newClosure()
	for _, h := range f.assumed {
		c.add(h)
	}
	for _, l := range f.clause {
		c.add(assume(l.Not()))
	}
	for _, premise := range premises {
		c.add(premise)
	}
	return c.refute(0, efforts[0])
}
