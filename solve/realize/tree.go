package realize

import (
	"context"
	"slices"
)

// tree joins the bodies found so far with ite so that they pass all examples, or returns nil.
func (e *enumerator) tree(ctx context.Context) *derivation {
	index := slices.IndexFunc(e.grammar.rules, (*rule).isConditional)
	if index < 0 || len(e.examples) == 0 {
		return nil
	}
	t := treeBuilder{enumerator: e, rule: e.grammar.rules[index], leaves: slices.Concat(e.bySize[0]...)}
	t.conditions = slices.DeleteFunc(slices.Concat(e.bySize[t.rule.right[0]]...), func(d *derivation) bool { return slices.Contains(d.values, noValue) })
	all := make([]int, len(e.examples))
	for i := range all {
		all[i] = i
	}
	return t.build(ctx, all)
}

type treeBuilder struct {
	*enumerator
	rule               *rule
	leaves, conditions []*derivation // the smallest first
}

func (t treeBuilder) build(ctx context.Context, examples []int) *derivation {
	leaves, groups := t.cover(examples)
	if len(leaves) == 1 {
		return leaves[0]
	}
	var best *derivation
	bestPurity := 0.0
	for _, condition := range t.conditions {
		if purity := t.purity(condition, groups); purity > bestPurity {
			best, bestPurity = condition, purity
		}
	}
	if best == nil || ctx.Err() != nil {
		return nil
	}
	node := &derivation{rule: t.rule, parts: []*derivation{best}}
	for _, side := range []bool{true, false} {
		part := t.build(ctx, slices.DeleteFunc(slices.Clone(examples), func(at int) bool { return t.values[best.values[at]].Truth != side }))
		if part == nil {
			return nil
		}
		node.parts = append(node.parts, part)
	}
	return node
}

// cover greedily picks leaves that pass examples between them, and returns the examples of each. If some example has no leaf, it returns none.
func (t treeBuilder) cover(examples []int) (leaves []*derivation, groups [][]int) {
	for len(examples) > 0 {
		var best *derivation
		most := 0
		for _, leaf := range t.leaves {
			count := 0
			for _, at := range examples {
				if t.passes(leaf, at) {
					count++
				}
			}
			if count > most {
				best, most = leaf, count
			}
		}
		if best == nil {
			return nil, nil
		}
		passed := func(at int) bool { return t.passes(best, at) }
		leaves, groups = append(leaves, best), append(groups, slices.DeleteFunc(slices.Clone(examples), func(at int) bool { return !passed(at) }))
		examples = slices.DeleteFunc(slices.Clone(examples), passed)
	}
	return leaves, groups
}

// purity is Gini's measure of how well a condition keeps groups apart. It is 0 if the condition splits nothing.
func (t treeBuilder) purity(condition *derivation, groups [][]int) float64 {
	var sizes, squares [2]float64
	for _, group := range groups {
		holds := 0.0
		for _, at := range group {
			if t.values[condition.values[at]].Truth {
				holds++
			}
		}
		for side, count := range []float64{holds, float64(len(group)) - holds} {
			sizes[side], squares[side] = sizes[side]+count, squares[side]+count*count
		}
	}
	if sizes[0] == 0 || sizes[1] == 0 {
		return 0
	}
	return squares[0]/sizes[0] + squares[1]/sizes[1]
}
