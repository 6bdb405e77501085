package realize

// The E-graph of a projection. A node is an application whose arguments and value are
// flat sums. Solving an equation merges two classes, by replacing a variable in every node,
// and a class has a computable representative once no variable is left in its sum.
// Nodes that equations do not resolve are partitioned as the model partitions them.

import (
	"math/big"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

type application struct {
	function *term.Term
	args     []linear
	value    linear
}

func (p *projection) addApplication(t *term.Term) linear {
	app := application{function: t.Arg(0), value: leaf(p.Bool(p.model.holds(t)))}
	for _, arg := range t.Args()[1:] {
		app.args = append(app.args, p.flatten(arg))
	}
	if t.Sort() != term.Bool {
		app.value = p.newVariable(t.Sort(), p.model.value(t).Number)
	}
	p.applications = append(p.applications, app)
	return app.value
}

// releaseApplications turns each node with computable arguments back into a term.
func (p *projection) releaseApplications() {
	p.applications = slices.DeleteFunc(p.applications, func(app application) bool {
		if slices.ContainsFunc(app.args, p.removed.inSum) {
			return false
		}
		args := make([]*term.Term, len(app.args))
		for i, sort := range app.function.Sort().Domain() {
			args[i] = p.termOf(app.args[i], sort)
		}
		p.require(isZero, leaf(p.Apply(app.function, args...)).minus(app.value))
		return true
	})
}

func (p *projection) removeApplications() {
	// A function that is itself removed can be any that gives equal arguments equal values.
	var free, fixed []application
	for _, app := range p.applications {
		if p.removed.in(app.function) {
			free = append(free, app)
		} else {
			fixed = append(fixed, app)
		}
	}
	p.keepFunctional(free, nil)
	p.applications = fixed

	for p.solveEquations(); len(p.applications) > 0; p.solveEquations() {
		if !p.closeBounds() && !p.mergeCongruent() && !p.pin() {
			// No formula without quantifiers says that f takes a value somewhere. We assume that it does.
			p.keepFunctional(p.applications, p.computableApplications())
			p.applications, p.lossy = nil, true
		}
	}
}

// keepFunctional adds the cases of Ackermann's axioms that hold in the model, for each pair with a member in apps.
func (p *projection) keepFunctional(apps, others []application) {
	for i, a := range apps {
		for _, b := range slices.Concat(apps[:i], others) {
			if a.function != b.function || a.value.equal(b.value) {
				continue
			}
			if j := p.differingArgument(a, b); j >= 0 {
				p.require(notZero, a.args[j].minus(b.args[j]))
			} else {
				p.require(isZero, a.value.minus(b.value))
			}
		}
	}
}

func (p *projection) differingArgument(a, b application) int {
	for j := range a.args {
		if !p.model.agree(a.args[j], b.args[j]) {
			return j
		}
	}
	return -1
}

// mergeCongruent merges one node into another that has the same arguments in the model.
func (p *projection) mergeCongruent() bool {
	computable := p.computableApplications()
	for i, a := range p.applications {
		for _, b := range slices.Concat(computable, p.applications[:i]) {
			if a.function == b.function && p.differingArgument(a, b) < 0 {
				for j := range a.args {
					p.require(isZero, a.args[j].minus(b.args[j]))
				}
				p.require(isZero, a.value.minus(b.value))
				p.applications = slices.Delete(p.applications, i, i+1)
				return true
			}
		}
	}
	return false
}

// computableTerms returns the subterms of the literals that have no variable.
func (p *projection) computableTerms() []*term.Term {
	roots := slices.Clone(p.kept)
	sums := make([]linear, len(p.constraints))
	for i, c := range p.constraints {
		sums[i] = c.sum
	}
	for _, app := range p.applications {
		sums = append(append(sums, app.value), app.args...)
	}
	for _, sum := range sums {
		for _, part := range sum.parts {
			roots = append(roots, part.leaf)
		}
	}
	return slices.DeleteFunc(term.Subterms(roots...), p.removed.in)
}

func (p *projection) computableApplications() []application {
	var apps []application
	for _, t := range p.computableTerms() {
		if t.Op() == term.Apply {
			app := application{function: t.Arg(0), value: leaf(t)}
			for _, arg := range t.Args()[1:] {
				app.args = append(app.args, p.sumOf(arg))
			}
			apps = append(apps, app)
		}
	}
	return apps
}

// pin equates a variable in a node's arguments to a term with the same value in the model.
// That loses nothing, but there may be infinitely many such terms, so the caller must allow it.
func (p *projection) pin() bool {
	if !p.mayPin {
		return false
	}
	for _, app := range p.applications {
		for _, arg := range app.args {
			for _, part := range arg.only(p.removed.in).parts {
				if value, ok := p.namesake(part.leaf); ok {
					p.require(isZero, leaf(part.leaf).minus(value))
					p.pinned = true
					return true
				}
			}
		}
	}
	return false
}

// namesake returns a computable sum with the value of x. A number is counted from its nearest
// bound, so that a range of fixed length takes finitely many names.
func (p *projection) namesake(x *term.Term) (linear, bool) {
	if !x.Sort().IsNumeric() {
		for _, t := range p.computableTerms() {
			if t.Sort() == x.Sort() && p.model.agree(leaf(t), leaf(x)) {
				return leaf(t), true
			}
		}
		return linear{}, false
	}
	name := constant(p.model.number(leaf(x)))
	var nearest *big.Rat
	lower, upper := boundsOn(x, p.constraints)
	for _, b := range slices.Concat(lower.bounds, upper.bounds) {
		if p.removed.inSum(b.value) {
			continue
		}
		origin := p.sumOf(p.termOf(b.value, x.Sort()))
		if offset := p.model.number(leaf(x).minus(origin)); nearest == nil || abs(offset).Cmp(nearest) < 0 {
			name, nearest = origin.shifted(offset), abs(offset)
		}
	}
	return name, true
}
