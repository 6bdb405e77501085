package lower

import (
	"maps"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// Model gives symbols closed values, made of the elements of a finite universe.
type Model struct {
	pool     *term.Pool
	universe universe
	values   map[*term.Term]*term.Term
	goal     *term.Term
	unfolded []definition
}

// evaluate returns the normal form of t with its symbols replaced by their values.
func (m *Model) evaluate(t *term.Term) (*term.Term, error) {
	for _, part := range term.Subterms(t) {
		if part.Op() == term.Symbol && m.values[part] == nil {
			m.values[part] = m.anyValue(part.Sort())
		}
		m.universe.grow(m.pool, part.Sort(), 1)
	}
	t, err := normal(m.pool, m.pool.Substitute(t, m.values))
	if err != nil {
		return nil, err
	}
	return normal(m.pool, m.pool.Rewrite(t, func(t *term.Term) *term.Term {
		switch {
		case t.Op() == term.Ite && t.Arg(0).Op() == term.True:
			return t.Arg(1)
		case t.Op() == term.Ite && t.Arg(0).Op() == term.False:
			return t.Arg(2)
		default:
			return m.pool.FoldMember(t)
		}
	}))
}

func (m *Model) anyValue(sort *term.Sort) *term.Term {
	switch {
	case sort == term.Bool:
		return m.pool.Bool(false)
	case sort.IsNumeric():
		return m.pool.Int64(0, sort)
	case sort.IsFunction():
		return m.pool.Bind(term.Lambda, freshVars(m.pool, sort.Domain()), m.anyValue(sort.Range()))
	case sort.IsArray():
		return m.pool.Theory("(as const "+sort.String()+")", sort, m.anyValue(sort.Args[len(sort.Args)-1]))
	case sort.Datatype != nil:
		return m.construct(sort, sort.BaseConstructors())
	case len(sort.Indices) > 0:
		return m.pool.Theory("#b"+strings.Repeat("0", sort.Indices[0]), sort)
	default:
		m.universe.grow(m.pool, sort, 1)
		return m.universe[sort][0]
	}
}

func (m *Model) construct(sort *term.Sort, base map[*term.Sort]int) *term.Term {
	if sort.Datatype == nil {
		return m.anyValue(sort)
	}
	constructor := term.Member{Role: term.Constructs, Of: sort, Constructor: base[sort]}
	domain, _ := constructor.Signature()
	return m.pool.ApplyMember(constructor, mapped(domain, func(field *term.Sort) *term.Term { return m.construct(field, base) })...)
}

// Falsification returns a script that is unsatisfiable exactly when the problem holds in m.
func (m *Model) Falsification() (script string, ok bool) {
	pointwise := Encoding{Pointwise: true}
	negation, err := m.evaluate(m.pool.Not(m.goal))
	if err == nil {
		negation, err = (&Problem{pool: m.pool, formula: negation}).goal(pointwise, m.universe)
	}
	if err == nil {
		_, script, err = encode(m.pool, negation, pointwise, m.universe)
	}
	return script, err == nil
}

// Print returns the commands that declare the elements and define symbols.
func (m *Model) Print(symbols []*term.Term) (string, error) {
	for _, d := range slices.Backward(m.unfolded) {
		value, err := m.evaluate(d.value)
		if err != nil {
			return "", err
		}
		m.values[d.symbol] = value
	}
	params, bodies, taken := make([][]*term.Term, len(symbols)), make([]*term.Term, len(symbols)), map[string]bool{}
	for i, symbol := range symbols {
		vars := freshVars(m.pool, symbol.Sort().Domain())
		value, err := m.evaluate(m.pool.Bind(term.Lambda, vars, m.pool.Apply(symbol, vars...)))
		if err != nil {
			return "", err
		}
		if bodies[i], taken[symbol.Name()] = value, true; len(vars) > 0 {
			params[i], bodies[i] = value.Bound(), value.Body()
		}
	}

	var out strings.Builder
	named := map[*term.Term]*term.Term{}
	for _, sort := range slices.SortedFunc(maps.Keys(m.universe), func(a, b *term.Sort) int { return strings.Compare(a.String(), b.String()) }) {
		number := 0
		for _, element := range m.universe[sort] {
			for taken[elementName(sort, number)] {
				number++
			}
			name := elementName(sort, number)
			taken[name], named[element] = true, m.pool.Symbol(name, sort)
			out.WriteString(smtlib.Declaration(named[element]) + "\n")
		}
	}
	for i, symbol := range symbols {
		out.WriteString(smtlib.Definition(symbol.Name(), params[i], m.pool.Substitute(bodies[i], named)) + "\n")
	}
	return out.String(), nil
}
