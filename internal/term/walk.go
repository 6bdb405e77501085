package term

import "slices"

// Walk calls visit once for each distinct subterm, parents first, and goes
// below a term only if visit returns true. It does not recurse.
func Walk(visit func(*Term) bool, roots ...*Term) {
	seen := map[*Term]bool{}
	stack := slices.Clone(roots)
	slices.Reverse(stack)
	for len(stack) > 0 {
		t := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if seen[t] {
			continue
		}
		seen[t] = true
		if visit(t) {
			for _, arg := range slices.Backward(t.args) {
				stack = append(stack, arg)
			}
		}
	}
}

// Subterms returns each distinct subterm once, children before their parents.
func Subterms(roots ...*Term) []*Term {
	var all []*Term
	Walk(func(t *Term) bool {
		all = append(all, t)
		return true
	}, roots...)
	slices.SortFunc(all, ByID)
	return all
}

// Symbols returns the declared constants and functions in roots, oldest first.
func Symbols(roots ...*Term) []*Term {
	return slices.DeleteFunc(Subterms(roots...), func(t *Term) bool { return t.op != Symbol })
}

// Rewrite rebuilds root from the leaves up, passing each distinct subterm, with
// its children already rewritten, through rule. It gives binders no special care.
func (p *Pool) Rewrite(root *Term, rule func(*Term) *Term) *Term {
	done := map[*Term]*Term{}
	var args []*Term
	for _, t := range Subterms(root) {
		args = args[:0]
		for _, arg := range t.args {
			args = append(args, done[arg])
		}
		done[t] = rule(p.WithArgs(t, args))
	}
	return done[root]
}

// Pairs yields each two of terms, the earlier first.
func Pairs(terms []*Term) func(func(earlier, later *Term) bool) {
	return func(yield func(earlier, later *Term) bool) {
		for i, later := range terms {
			for _, earlier := range terms[:i] {
				if !yield(earlier, later) {
					return
				}
			}
		}
	}
}
