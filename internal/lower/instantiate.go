package lower

// Z3 instantiates an array variable only with arrays that it has met or with finite
// tables, but proofs tend to need a lambda: a predicate cut out of the goal, an
// equation, a symbol with its arguments rearranged. Instances follow from their
// quantifier, so adding them, or keeping only them, makes no refutation wrong.

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

const (
	leastInstances = 4  // of one quantifier
	maxSize        = 60 // nodes, of a term of the problem that an instance may use
	maxArguments   = 6  // that a small lambda tries in each place
)

type instantiator struct {
	pool      *term.Pool
	free      term.FreeVars
	budget    int                         // instances of each quantifier
	weakens   bool                        // they replace it
	closed    map[*term.Sort][]*term.Term // the problem's terms, oldest first
	functions []*term.Term                // the problem's function symbols
	done      map[signed]*term.Term
}

type signed struct {
	formula *term.Term
	sign    term.Polarity
}

// instantiate adds about total instances of the universal quantifiers over functions in formula.
func instantiate(pool *term.Pool, formula *term.Term, total int, weakens bool) (*term.Term, error) {
	in := instantiator{pool: pool, weakens: weakens, closed: map[*term.Sort][]*term.Term{}, done: map[signed]*term.Term{}}
	quantifiers, seen, size := 0, map[*term.Term]bool{}, map[*term.Term]int{}
	for _, t := range term.Subterms(formula) {
		if quantifiesFunction(t) {
			quantifiers++
		}
		if t.Op() == term.Symbol && isFunction(t) {
			in.functions = append(in.functions, t)
		}
		size[t] = 1
		for _, arg := range t.Args() {
			size[t] += min(size[arg], maxSize)
		}
		if size[t] > maxSize {
			continue
		}
		head, args := spine(t)
		for i := range len(args) + 1 {
			if prefix := pool.Apply(head, args[:i]...); !seen[prefix] && in.free.Closed(prefix) {
				seen[prefix], in.closed[prefix.Sort()] = true, append(in.closed[prefix.Sort()], prefix)
			}
		}
	}
	if quantifiers == 0 {
		return formula, nil
	}
	in.budget = max(total/quantifiers, leastInstances)
	return normal(pool, in.formula(formula, term.Positive))
}

func (in *instantiator) formula(t *term.Term, sign term.Polarity) *term.Term {
	if sign == term.Neutral || !t.HasVar() || t.Op() == term.Var {
		return t
	}
	key := signed{t, sign}
	if in.done[key] != nil {
		return in.done[key]
	}
	if quantifiesFunction(t) && (t.Op() == term.Forall) == (sign == term.Positive) {
		in.done[key] = in.quantifier(t)
		return in.done[key]
	}
	args := slices.Clone(t.Args())
	for i, arg := range args {
		args[i] = in.formula(arg, sign.Below(t, i))
	}
	in.done[key] = in.pool.WithArgs(t, args)
	return in.done[key]
}

func (in *instantiator) quantifier(t *term.Term) *term.Term {
	vars, body := t.Bound(), t.Body()
	for ; body.Op() == t.Op(); body = body.Body() {
		hidden := func(v *term.Term) bool { return slices.Contains(body.Bound(), v) }
		vars = append(slices.DeleteFunc(slices.Clone(vars), hidden), body.Bound()...)
	}
	var instances []*term.Term
	if !in.weakens {
		instances = append(instances, t)
	}
	// A value may use the quantifier's own variables, which then stay quantified.
	add := func(functions, values []*term.Term) {
		instance := in.pool.Apply(in.pool.Bind(term.Lambda, functions, body), values...)
		used := slices.DeleteFunc(slices.Clone(vars), func(v *term.Term) bool { return !in.free.Has(instance, v) })
		instances = append(instances, in.pool.Bind(t.Op(), used, instance))
	}
	functions := slices.DeleteFunc(slices.Clone(vars), func(v *term.Term) bool { return !isFunction(v) })
	for _, f := range functions {
		for _, value := range in.equations(f, body) {
			add([]*term.Term{f}, []*term.Term{value})
		}
	}
	for _, values := range firstTuples(mapped(functions, in.candidates), in.budget) {
		add(functions, values)
	}
	if t.Op() == term.Forall {
		return in.pool.And(instances...)
	}
	return in.pool.Or(instances...)
}

// equations returns the predicates that hold only, or fail only, where body applies f.
// They turn Leibniz's definition of equality into an equation.
func (in *instantiator) equations(f, body *term.Term) []*term.Term {
	var predicates []*term.Term
	for _, t := range term.Subterms(body) {
		head, args := spine(t)
		if head != f || t.Sort() != term.Bool || len(predicates) >= in.budget ||
			slices.ContainsFunc(slices.Collect(in.free.Of(t)), func(v *term.Term) bool { return !in.free.Has(body, v) }) {
			continue
		}
		vars := freshVars(in.pool, f.Sort().Domain())
		equal := equalAll(in.pool, vars, args)
		predicates = append(predicates, in.pool.Bind(term.Lambda, vars, equal), in.pool.Bind(term.Lambda, vars, in.pool.Not(equal)))
	}
	return predicates
}

// candidates returns closed values for f, the likelier first.
func (in *instantiator) candidates(f *term.Term) []*term.Term {
	vars, result := freshVars(in.pool, f.Sort().Domain()), f.Sort().Range()
	atoms := func(sort *term.Sort) []*term.Term {
		all := slices.DeleteFunc(slices.Clone(vars), func(v *term.Term) bool { return v.Sort() != sort })
		if sort == term.Bool {
			return append(all, in.pool.Bool(true), in.pool.Bool(false))
		}
		all = append(all, in.closed[sort][:min(len(in.closed[sort]), maxArguments)]...)
		return all[:min(len(all), maxArguments)]
	}
	kinds := [][]*term.Term{atoms(result), in.abstractions(vars, result)}
	for _, g := range in.functions {
		if g.Sort().Range() == result {
			kinds = append(kinds, mapped(firstTuples(mapped(g.Sort().Domain(), atoms), in.budget), func(args []*term.Term) *term.Term {
				return in.pool.Apply(g, args...)
			}))
		}
	}
	values, seen := slices.Clone(in.closed[f.Sort()]), map[*term.Term]bool{}
	for i := 0; i < in.budget && len(values) < in.budget; i++ {
		for _, bodies := range kinds {
			if i >= len(bodies) || seen[bodies[i]] {
				continue
			}
			seen[bodies[i]], values = true, append(values, in.pool.Bind(term.Lambda, vars, bodies[i]))
			if result == term.Bool {
				values = append(values, in.pool.Bind(term.Lambda, vars, in.pool.Not(bodies[i])))
			}
		}
	}
	return values
}

// abstractions returns the problem's terms of sort result with one of vars in place of a constant.
// The newest come first, since those are the goal and its witnesses.
func (in *instantiator) abstractions(vars []*term.Term, result *term.Sort) []*term.Term {
	var bodies []*term.Term
	for _, t := range slices.Backward(in.closed[result]) {
		for _, constant := range slices.Backward(term.Symbols(t)) {
			for _, v := range vars {
				if v.Sort() == constant.Sort() && len(bodies) < in.budget {
					bodies = append(bodies, in.pool.Substitute(t, map[*term.Term]*term.Term{constant: v}))
				}
			}
		}
		if len(bodies) >= in.budget {
			break
		}
	}
	return bodies
}

// firstTuples returns up to limit ways to pick from each list, from the lists' fronts.
func firstTuples(lists [][]*term.Term, limit int) [][]*term.Term {
	if slices.ContainsFunc(lists, func(list []*term.Term) bool { return len(list) == 0 }) {
		return nil
	}
	taken, count := slices.Repeat([]int{1}, len(lists)), 1
	for grown := true; grown; {
		grown = false
		for i, list := range lists {
			if more := count / taken[i] * (taken[i] + 1); taken[i] < len(list) && more <= limit {
				taken[i], count, grown = taken[i]+1, more, true
			}
		}
	}
	tuples := make([][]*term.Term, count)
	for n := range tuples {
		rest := n
		for i, list := range lists {
			tuples[n], rest = append(tuples[n], list[rest%taken[i]]), rest/taken[i]
		}
	}
	return tuples
}
