package proof

import (
	"fmt"
	"slices"
	"strings"
)

// Explain returns the proof for a person, a line at a time: the clauses that it
// uses, then each lemma with the instances behind it. The algebra between is left out.
func (p *Proof) Explain() []string {
	var lines []string
	labels := map[*fact]string{}
	count := 0
	state := func(f *fact, text string) {
		count++
		labels[f] = fmt.Sprintf("(%d)", count)
		lines = append(lines, labels[f]+" "+text)
	}
	stated := map[string]string{}
	for _, f := range p.steps {
		switch f.origin {
		case given:
			state(f, "given: "+p.formatClause(f.clause))
			stated[p.formatClause(f.clause)] = labels[f]
		case defined:
			state(f, "by definition: "+p.formatClause(f.clause))
		}
	}
	for _, f := range p.steps {
		if labels[f] != "" || !f.lemma && f != p.steps[len(p.steps)-1] {
			continue
		}
		text := p.formatClause(f.clause)
		var cases []string
		for _, h := range f.assumed {
			cases = append(cases, h.clause[0].Format(p.ring))
		}
		if slices.Sort(cases); cases != nil {
			text = "if " + strings.Join(cases, " and ") + ": " + text
		}
		if labels[f] = stated[text]; labels[f] != "" && f.origin != cited {
			continue
		}
		reasons := p.reasons(f, labels)
		if f.origin == cited {
			reasons = []string{f.theorem + ", from " + strings.Join(reasons, ", ")}
		}
		state(f, text)
		stated[text] = labels[f]
		for _, reason := range reasons {
			lines = append(lines, "      by "+reason)
		}
	}
	return lines
}

// reasons returns the labelled facts, and instances of them, from which f follows.
func (p *Proof) reasons(f *fact, labels map[*fact]string) []string {
	var whole, instances []string
	visited := map[*fact]bool{}
	for work := []*fact{f}; len(work) > 0; work = work[1:] {
		switch f := work[0]; {
		case visited[f]:
		case labels[f] != "":
			whole = append(whole, labels[f])
		case len(f.values) > 0:
			instances = append(instances, labels[f.parents[0]]+p.formatValues(f))
		default:
			visited[f] = true
			work = append(work, f.parents...)
		}
	}
	slices.Sort(whole)
	slices.Sort(instances)
	if instances = slices.Compact(instances); whole != nil {
		return append(instances, strings.Join(slices.Compact(whole), ", "))
	}
	return instances
}
