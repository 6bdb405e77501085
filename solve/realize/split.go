package realize

// Outputs that share no conjunct are found apart, so their cases add up instead of multiplying.
// That is sound because "for all uncomputables" distributes over a conjunction.

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

// goal is a normal formula and the outputs in it.
type goal struct {
	formula *term.Term
	wanted  []*term.Term
}

// split writes the specification as "a computable premise implies all the goals".
func (y *synthesis) split() (premise *term.Term, goals []goal) {
	outputs := occurrenceOf(y.outputs...)
	var excuses, hiddenExcuses, claims []*term.Term
	for _, disjunct := range y.disjuncts(y.normal(y.specification), outputs) {
		switch {
		case outputs.in(disjunct):
			claims = append(claims, disjunct)
		case y.hidden.in(disjunct):
			hiddenExcuses = append(hiddenExcuses, disjunct)
		default:
			excuses = append(excuses, disjunct)
		}
	}
	for _, group := range groupByOutputs(term.Conjuncts(y.Or(claims...)), outputs) {
		formula := y.join(term.Or, append(slices.Clone(hiddenExcuses), y.And(group...))...)
		goals = append(goals, goal{formula, outputs.among(formula)})
	}
	return y.negated(y.Or(excuses...)), goals
}

// disjuncts returns formulas whose disjunction is the given one. It lifts out of
// a conjunction the disjuncts without outputs that all its conjuncts repeat.
func (a *algebra) disjuncts(formula *term.Term, outputs occurrence) []*term.Term {
	var all []*term.Term
	for _, disjunct := range operands(term.Or, formula) {
		conjuncts := operands(term.And, disjunct)
		common := slices.DeleteFunc(operands(term.Or, conjuncts[0]), func(t *term.Term) bool {
			return outputs.in(t) || slices.ContainsFunc(conjuncts, func(c *term.Term) bool { return !slices.Contains(operands(term.Or, c), t) })
		})
		for i, conjunct := range conjuncts {
			conjuncts[i] = a.Or(slices.DeleteFunc(operands(term.Or, conjunct), func(t *term.Term) bool { return slices.Contains(common, t) })...)
		}
		all = append(append(all, common...), a.join(term.And, conjuncts...))
	}
	return all
}

func (a *algebra) merge(goals []goal) goal {
	merged := goal{formula: a.Bool(true)}
	for _, g := range goals {
		merged = goal{a.join(term.And, merged.formula, g.formula), append(merged.wanted, g.wanted...)}
	}
	return merged
}

// among returns the members of the set that occur in t.
func (o occurrence) among(t *term.Term) []*term.Term {
	return slices.DeleteFunc(term.Symbols(t), func(symbol *term.Term) bool { return !o.in(symbol) })
}

// groupByOutputs puts conjuncts that are linked by outputs together. Those without any form one group.
func groupByOutputs(conjuncts []*term.Term, outputs occurrence) [][]*term.Term {
	parent := map[*term.Term]*term.Term{}
	root := func(t *term.Term) *term.Term {
		for parent[t] != nil {
			t = parent[t]
		}
		return t
	}
	members := make([]*term.Term, len(conjuncts))
	for i, conjunct := range conjuncts {
		for _, output := range outputs.among(conjunct) {
			if members[i] == nil {
				members[i] = root(output)
			} else if root(output) != members[i] {
				parent[root(output)] = members[i]
			}
		}
	}
	var groups [][]*term.Term
	index := map[*term.Term]int{}
	for i, conjunct := range conjuncts {
		key := root(members[i])
		if _, ok := index[key]; !ok {
			index[key], groups = len(groups), append(groups, nil)
		}
		groups[index[key]] = append(groups[index[key]], conjunct)
	}
	return groups
}
