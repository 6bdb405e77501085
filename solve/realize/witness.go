package realize

// Projection names most outputs. It cannot name an element that no equation fixes, and a number
// that it picks may give a function the wrong value. For those we try terms until Z3 finds one
// that fits some uncovered input (the paper's Algorithm 2).

import (
	"context"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

// maxApplications is the most new terms that one function gives the vocabulary in one step.
const maxApplications = 64

// witness returns computable values of outputs that make the literals,
// which hold in m, true for some uncovered input. It returns nil if it finds none.
func (s *search) witness(ctx context.Context, literals, outputs []*term.Term, m *model) (assignment, error) {
	p := s.project(literals, outputs, m, false)
	values := p.solution(outputs)
	if len(outputs) == 0 || !p.lossy && len(values) == len(outputs) {
		return values, nil
	}
	output := mostOpen(literals, outputs, values)
	others := slices.DeleteFunc(slices.Clone(outputs), func(t *term.Term) bool { return t == output })
	for _, candidate := range s.candidates(output, values[output], literals, m) {
		formula := s.instance(s.And(literals...), assignment{output: candidate})
		fits, err := satisfiable(ctx, s.chooser, formula)
		if err != nil {
			return nil, err
		} else if !fits {
			continue
		}
		next, err := readModel(s.chooser, formula)
		if err != nil {
			return nil, err
		}
		if values, err := s.witness(ctx, next.implicant(formula), others, next); err != nil {
			return nil, err
		} else if values != nil {
			values[output] = candidate
			return values, nil
		}
	}
	return nil, nil
}

// pinnedWitness is the last resort of the second round: it names numbers by their values in m.
func (s *search) pinnedWitness(literals []*term.Term, m *model) (assignment, error) {
	p, err := s.eliminate(literals, s.wanted, m)
	if err != nil || p.lossy {
		return nil, err
	}
	if values := p.solution(s.wanted); len(values) == len(s.wanted) {
		return values, nil
	}
	return nil, nil
}

// mostOpen picks the output to guess: one under a function, since others may follow from it, or one without a value.
func mostOpen(literals, outputs []*term.Term, values assignment) *term.Term {
	applications := slices.DeleteFunc(term.Subterms(literals...), func(t *term.Term) bool { return t.Op() != term.Apply })
	for _, symbol := range term.Symbols(applications...) {
		if slices.Contains(outputs, symbol) {
			return symbol
		}
	}
	return outputs[max(0, slices.IndexFunc(outputs, func(t *term.Term) bool { return values[t] == nil }))]
}

// candidates returns terms for output: the projection's suggestion, those that m makes equal to it, then the rest.
func (s *search) candidates(output, suggestion *term.Term, literals []*term.Term, m *model) []*term.Term {
	var equal, others []*term.Term
	seen := map[*term.Term]bool{suggestion: true}
	if suggestion != nil {
		equal = append(equal, suggestion)
	}
	sources := slices.Concat(literals, s.known)
	if s.isStricter { // instances have the terms that the assumptions promise
		sources = append(sources, s.premise)
	}
	for _, t := range s.vocabulary(output.Sort(), sources...) {
		if !seen[t] && m.value(t).Equal(m.value(output)) {
			equal = append(equal, t)
		} else if !seen[t] {
			others = append(others, t)
		}
		seen[t] = true
	}
	return append(equal, others...)
}

// vocabulary returns the computable terms of a sort that occur in formulas or are constants. For an
// uninterpreted sort it adds their images under functions: deeper terms are no less constrained.
func (y *synthesis) vocabulary(sort *term.Sort, formulas ...*term.Term) []*term.Term {
	bySort, seen := map[*term.Sort][]*term.Term{}, map[*term.Term]bool{}
	add := func(terms ...*term.Term) {
		for _, t := range terms {
			if !seen[t] && !y.forbidden.in(t) {
				seen[t], bySort[t.Sort()] = true, append(bySort[t.Sort()], t)
			}
		}
	}
	add(y.Bool(false), y.Bool(true), y.Int64(0, term.Int), y.Int64(0, term.Real))
	if sort == term.Bool {
		return bySort[sort]
	}
	add(term.Subterms(formulas...)...)
	add(y.computable...)
	// A further step is needed only to reach a sort that had no term.
	for sorts := 0; !sort.IsNumeric() && sorts < len(bySort); {
		sorts = len(bySort)
		var images []*term.Term
		for _, function := range y.computable {
			images = append(images, y.applications(function, bySort)...)
		}
		add(images...)
	}
	return bySort[sort]
}

func (a *algebra) applications(function *term.Term, bySort map[*term.Sort][]*term.Term) []*term.Term {
	partial := []*term.Term{function}
	for _, sort := range function.Sort().Domain() {
		var longer []*term.Term
		for _, head := range partial {
			for _, arg := range bySort[sort][:min(len(bySort[sort]), maxApplications-len(longer))] {
				longer = append(longer, a.Apply(head, arg))
			}
		}
		partial = longer
	}
	return partial
}
