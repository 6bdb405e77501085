package proof

// A rewriter simplifies clauses by lemmas. When it first meets an application, it finds the
// instances of lemmas in which that is the heaviest part, and keeps them as ground rules.
// Its variables are constants that lie in the domain, so most guards of instances decide themselves.

import (
	"maps"
	"slices"

	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

type rewriter struct {
	*Search
	signs  *closure // knows the hypotheses and the unit bounds
	lemmas []*lemma // only ever appended to
	known  map[poly.Atom]*knowledge

	spared  *lemma // neither it nor what it is an instance of rewrites
	context Clause // literals that may be taken as false
}

// knowledge is what the lemmas say of one atom.
type knowledge struct {
	lemmas, linked int // how many had been matched, and when the arguments were last reduced
	rules          []rule
	clauses        []rule // whose first literal is no equation
}

// rule is an instance of a lemma.
type rule struct {
	fact   *fact
	source *lemma // nil for a congruence
}

func (s *Search) newRewriter() *rewriter {
	r := &rewriter{Search: s, signs: s.newClosure(), known: map[poly.Atom]*knowledge{}}
	for _, h := range s.inDomain {
		r.signs.bound(h)
	}
	for _, f := range s.axioms {
		r.lemmas = append(r.lemmas, s.newLemma(f, f))
	}
	return r
}

// about returns the knowledge of atom, brought up to date.
func (r *rewriter) about(atom poly.Atom) *knowledge {
	k := r.known[atom]
	if k == nil {
		k = &knowledge{}
		r.known[atom] = k
		if f := r.evaluation(atom); f != nil {
			r.learn(k, atom, nil, f)
		}
	}
	if k.lemmas == len(r.lemmas) {
		return k
	}
	news := r.lemmas[k.lemmas:]
	k.lemmas = len(r.lemmas)
	meaning := r.ring.Meaning(atom)
	for _, arg := range meaning.Args {
		r.prepare(arg, atom)
	}
	r.ticks += 2 + len(news)/4
	for _, l := range news {
		if l.retired {
			continue
		}
		for _, pattern := range l.patterns {
			if pattern == atom {
				r.learn(k, atom, l, l.fact)
			} else if own := r.ring.Meaning(pattern); own.Symbol == meaning.Symbol && len(own.Vars) > 0 && len(own.Args) == 1 && len(meaning.Args) == 1 {
				r.matchLemma(k, atom, l, own.Args[0])
			}
		}
	}
	return k
}

// prepare brings up to date the atoms of p that are lighter than limit.
func (r *rewriter) prepare(p poly.Poly, limit poly.Atom) {
	for _, t := range p {
		for atom := range t.Monomial.Powers() {
			if atom < limit {
				r.about(atom)
			}
		}
	}
}

func (r *rewriter) matchLemma(k *knowledge, atom poly.Atom, l *lemma, pattern poly.Poly) {
	target := r.ring.Meaning(atom).Args[0]
	room := target.Size()
	if r.ticks++; pattern.Size() > room+4*len(pattern) || !r.mayMatch(pattern, target) {
		return
	}
	r.matches(pattern, target, func(values poly.Substitution) bool {
		for _, value := range values {
			if size := value.Size(); size > room || size == room && !value.Equal(target) && len(pattern) > 1 {
				return false // the instance would bring in something heavier
			}
		}
		f := r.instantiate(l.general, maps.Clone(values))
		return f != nil && r.learn(k, atom, l, f)
	})
}

// learn keeps the instance f of l if it leads with atom.
func (r *rewriter) learn(k *knowledge, atom poly.Atom, l *lemma, f *fact) bool {
	if len(f.clause) == 0 || f.poly()[0].Monomial.At(0) != atom {
		return false
	}
	if len(f.clause) > 1 {
		clause, why := f.clause[:1:1], []*fact{f}
		for _, guard := range f.clause[1:] {
			r.prepare(guard.P, atom)
			if e := r.signs.evident(guard.P); e.signs&guard.Signs == 0 {
				why = append(why, e.why...)
			} else if e.signs&^guard.Signs == 0 {
				return false
			} else {
				clause = append(clause, guard)
			}
		}
		if len(clause) < len(f.clause) {
			f = derive(clause, why...)
		}
	}
	if f.clause[0].Signs == Zero {
		k.rules = append(k.rules, rule{f, l})
		return len(f.clause) == 1
	}
	if k.clauses = append(k.clauses, rule{f, l}); len(f.clause) == 1 {
		r.signs.record(f)
		if rounded := r.rounding(f.clause[0]); rounded != nil && !rounded.poly().IsConstant() {
			r.signs.record(derive(rounded.clause[:1], rounded, f))
		}
	}
	return true
}

// link adds the congruence that atom equals its like at reduced arguments, if that is lighter.
func (r *rewriter) link(atom poly.Atom, k *knowledge) {
	if k.linked == len(r.lemmas) && r.context == nil {
		return
	}
	k.linked = len(r.lemmas)
	meaning := r.ring.Meaning(atom)
	var args []poly.Poly
	var why []*fact
	var guards Clause
	for i, arg := range meaning.Args {
		reduced, used := r.reduce(arg)
		if used == nil {
			continue
		} else if args == nil {
			args = slices.Clone(meaning.Args)
		}
		guards = guardsOf(guards, used)
		args[i], why = reduced, append(why, derive(append(Clause{NewLiteral(arg.Sub(reduced), Zero)}, guards...), used...))
	}
	if args == nil || meaning.Symbol == nil && len(args[0]) == 0 {
		return
	}
	form := r.ring.Call(meaning.Symbol, args...)
	if len(form) == 0 || form[0].Monomial < atom.Monomial() {
		link := derive(append(Clause{NewLiteral(atom.Poly().Sub(form), Zero)}, guards...), why...)
		k.rules = slices.Insert(k.rules, 0, rule{fact: link})
	}
}

// guardsOf adds to guards the further literals of rules.
func guardsOf(guards Clause, rules []*fact) Clause {
	for _, f := range rules {
		for i := 1; i < len(f.clause); i++ {
			guards, _ = guards.with(f.clause[i])
		}
	}
	return guards
}

func (r *rewriter) ruleFor(m poly.Monomial) *fact {
	for atom := range m.Powers() {
		k := r.about(atom)
		if len(k.rules) == 0 || k.rules[0].source != nil || len(k.rules[0].fact.clause) > 1 && !r.context.covers(k.rules[0].fact.clause[1:]) {
			r.link(atom, k)
		}
		var best *fact
		for _, rule := range k.rules {
			if f := rule.fact; r.isUsable(rule) && (best == nil || f.poly().Size() < best.poly().Size()) &&
				f.poly()[0].Monomial.Divides(m) && r.context.covers(f.clause[1:]) {
				if best = f; rule.source == nil {
					break
				}
			}
		}
		if best != nil {
			return best
		}
	}
	return nil
}

func (r *rewriter) isUsable(rule rule) bool {
	for l := r.spared; l != nil; l = l.instanceOf {
		if l == rule.source {
			return false
		}
	}
	return rule.source == nil || !rule.source.retired
}

func (r *rewriter) reduce(p poly.Poly) (poly.Poly, []*fact) { return r.reduceBy(p, r.ruleFor) }

// covers reports whether c follows from each of literals.
func (c Clause) covers(literals Clause) bool {
	for _, l := range literals {
		if !slices.ContainsFunc(c, func(m Literal) bool { return l.Signs&^m.Signs == 0 && l.P.Equal(m.P) }) {
			return false
		}
	}
	return true
}

// inTurn returns f with each literal replaced by what step makes of it, given the others. It is nil if one becomes true.
func (r *rewriter) inTurn(f *fact, step func(Literal) (Literal, []*fact)) *fact {
	defer func() { r.context = nil }()
	for i := len(f.clause) - 1; i >= 0; i-- {
		i = min(i, len(f.clause)-1)
		if r.context = nil; len(f.clause) > 1 {
			r.context = slices.Concat(f.clause[:i], f.clause[i+1:])
		}
		l, why := step(f.clause[i])
		if l.Signs == anySign {
			return nil
		} else if l.Equal(f.clause[i]) {
			continue
		}
		clause := r.context
		if l.Signs != 0 {
			var open bool
			if clause, open = clause.with(l); !open {
				return nil
			} else if n := len(r.context); len(clause) > n {
				clause = slices.Insert(clause[:n], i, l)
			}
		}
		if f = derive(clause, append(why, f)...); len(clause) == 0 {
			break
		}
	}
	return f
}

func (r *rewriter) rewriteLiteral(l Literal) (Literal, []*fact) {
	p, used := r.reduce(l.P)
	if len(p) > maxTerms || len(used) >= maxRewrites {
		return Literal{Signs: anySign}, nil
	}
	return NewLiteral(p, l.Signs), used
}

// estimate returns the signs that p may have where the context is false.
func (r *rewriter) estimate(p poly.Poly) estimate {
	if p.IsConstant() {
		return estimate{signs: constantSign(p)}
	}
	r.prepare(p, ^poly.Atom(0))
	e := r.signs.termwise(p.Monic())
	narrowBy := func(l Literal, why ...*fact) {
		if l.P[0].Monomial == p[0].Monomial {
			rest := r.signs.plainly(p.Monic().Sub(l.P))
			e.narrow(l.Signs.plus(rest.signs), append(rest.why, why...)...)
		}
	}
	for _, l := range r.context {
		narrowBy(l.Not())
	}
	for _, rule := range r.about(p[0].Monomial.At(0)).clauses {
		if f := rule.fact; r.isUsable(rule) && r.context.covers(f.clause[1:]) {
			narrowBy(f.clause[0], f)
		}
	}
	if len(r.context) > 0 { // a lemma that says the same under another guard
		k := r.about(r.context[0].P[0].Monomial.At(0))
		for _, rule := range slices.Concat(k.rules, k.clauses) {
			for i, f := 1, rule.fact; i < len(f.clause); i++ {
				if r.isUsable(rule) && r.context.covers(f.clause[:i]) && r.context.covers(f.clause[i+1:]) {
					narrowBy(f.clause[i], f)
				}
			}
		}
	}
	if e.signs != 0 {
		e.signs = e.signs.times(signOf(p[0].Coefficient))
	}
	return e
}

// decideLiteral returns l without the signs that it cannot have, and without the factors that do not matter.
func (r *rewriter) decideLiteral(l Literal) (Literal, []*fact) {
	switch e := r.estimate(l.P); {
	case e.signs&l.Signs == 0:
		return Literal{}, e.why
	case e.signs&^l.Signs == 0:
		return Literal{Signs: anySign}, nil
	case e.signs&l.Signs == Zero && l.Signs != Zero:
		return Literal{l.P, Zero}, e.why
	case l.Signs&Zero != 0 && e.signs&Zero == 0 && r.context == nil:
		return Literal{l.P, l.Signs &^ Zero}, e.why
	}
	if top := r.ring.Meaning(l.P[0].Monomial.At(0)); len(l.P) > 8 && top.Symbol != nil {
		return l, nil
	}
	for _, atom := range l.P.Atoms() {
		if m := r.ring.Meaning(atom); m.Symbol == nil && len(r.ring.Vars(l.P)) > 0 == (len(m.Vars) > 0) {
			if e := r.estimate(m.Args[0]); e.signs&Zero == 0 && (e.signs != NonZero || l.Signs == Zero || l.Signs == NonZero) {
				cleared, used := r.reduce(l.P.Mul(m.Args[0]))
				if len(cleared.In(atom)) < len(l.P.In(atom)) && len(cleared) <= maxTerms {
					multiple := derive(append(Clause{NewLiteral(l.P.Mul(m.Args[0]), l.Signs.times(e.signs)), l.Not()}, r.context...), append(e.why, product(l.P, m.Args[0]))...)
					return NewLiteral(cleared, l.Signs.times(e.signs)), append(used, multiple)
				}
			}
		}
	}
	factors := r.factors(l.P)
	if len(factors) < 2 {
		return l, nil
	}
	signs, why := l.Signs, []*fact{product(factors...)}
	var kept []poly.Poly
	for i, factor := range factors {
		e, twice := r.estimate(factor), slices.ContainsFunc(factors[:i], factor.Equal)
		switch symmetric := signs == Zero || signs == NonZero; {
		case e.signs == Positive, e.signs == Negative, symmetric && e.signs == NonZero:
			signs, why = signs.times(e.signs), append(why, e.why...)
		case twice && len(factors) == 2 && !symmetric: // a square
			return Literal{factor, map[Signs]Signs{Negative | Zero: Zero, Positive: NonZero, Positive | Zero: anySign}[signs]}, why
		case !twice || !symmetric:
			kept = append(kept, factor)
		}
	}
	if len(kept) == len(factors) {
		return l, nil
	}
	return NewLiteral(expand(kept), signs), append(why, product(kept...))
}

// normalize returns f simplified, with its heaviest literal first, or nil if it says nothing new.
func (r *rewriter) normalize(f *fact, spared *lemma) *fact {
	r.spared = spared
	defer func() { r.spared = nil }()
	if slices.ContainsFunc(f.clause, func(l Literal) bool { return l.P.IsConstant() }) {
		clause, open := Clause(nil).union(f.clause)
		if !open {
			return nil
		}
		f = derive(clause, f)
	}
	for pass := 0; pass < 4; pass++ {
		before := f
		if len(f.clause) > 1 && (spared == nil || spared.fact.clause[0].Signs == Zero) || pass > 0 {
			if f = r.inTurn(f, r.decideLiteral); f == nil || pass > 0 && f == before {
				break
			}
		}
		if f = r.inTurn(f, r.rewriteLiteral); f == nil {
			break
		}
	}
	if f != nil && len(f.clause) > 1 {
		sorted := *f
		sorted.clause = slices.SortedStableFunc(slices.Values(f.clause), heaviestFirst)
		if !slices.EqualFunc(sorted.clause, f.clause, Literal.Equal) {
			return derive(sorted.clause, f)
		}
	}
	return f
}

func heaviestFirst(a, b Literal) int {
	if x, y := a.P[0].Monomial.At(0), b.P[0].Monomial.At(0); x != y {
		return int(y) - int(x)
	}
	return b.P.Size() - a.P.Size()
}
