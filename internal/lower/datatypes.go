package lower

// Each instance of a datatype becomes one of Z3's without parameters, whose fields have the lowered sorts.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
)

// datatype lowers sort. It is recorded before its fields are, since they may lead back to it.
func (l *lowering) datatype(sort *term.Sort) *term.Sort {
	l.sorts[sort] = term.NewSort(l.name("D"))
	l.datatypes = append(l.datatypes, sort)
	for _, m := range sort.Members() {
		switch m.Role {
		case term.Constructs:
			l.members[m] = l.name("make")
		case term.Selects:
			l.members[m] = l.name("get")
		case term.Tests:
			l.members[m] = testerOf(l.members[term.Member{Role: term.Constructs, Of: sort, Constructor: m.Constructor}])
		}
	}
	for _, part := range sort.Parts() {
		l.sort(part)
	}
	return l.sorts[sort]
}

func testerOf(constructor string) string { return "(_ is " + constructor + ")" }

func (l *lowering) member(m term.Member, t *term.Term) *term.Term {
	l.sort(m.Of)
	return l.pool.Theory(l.members[m], l.sort(t.Sort()), mapped(t.Args(), l.term)...)
}

// declareDatatype writes the declarations that sort needs. Only datatypes that
// lead to each other share a command, since Z3 takes no array of one in the same command.
func (l *lowering) declareDatatype(out *strings.Builder, sort *term.Sort, written map[*term.Sort]bool) {
	if written[sort] {
		return
	}
	var group []*term.Sort
	for _, other := range datatypesIn(sort) {
		if !written[other] && slices.Contains(datatypesIn(other), sort) {
			group, written[other] = append(group, other), true
		}
	}
	for _, other := range slices.Backward(datatypesIn(sort)) {
		l.declareDatatype(out, other, written)
	}
	var names, bodies strings.Builder
	for _, d := range group {
		fmt.Fprintf(&names, "(%s 0)", l.sorts[d])
		bodies.WriteString("(")
		for i, c := range d.Constructors() {
			bodies.WriteString("(" + l.members[term.Member{Role: term.Constructs, Of: d, Constructor: i}])
			for j, f := range c.Fields {
				fmt.Fprintf(&bodies, " (%s %s)", l.members[term.Member{Role: term.Selects, Of: d, Constructor: i, Field: j}], l.sorts[f.Sort])
			}
			bodies.WriteString(")")
		}
		bodies.WriteString(")")
	}
	fmt.Fprintf(out, "(declare-datatypes (%s) (%s))\n", &names, &bodies)
}

// datatypesIn returns the datatypes that sort reaches.
func datatypesIn(sort *term.Sort) []*term.Sort {
	var all []*term.Sort
	sort.Reaches(func(part *term.Sort) bool {
		if part.Datatype != nil {
			all = append(all, part)
		}
		return false
	})
	return all
}
