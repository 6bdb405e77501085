package funeq

// Z3 knows no roots, exponentials or logarithms. A query gets the instances of their laws that bear on it.

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/ground"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

// expansion takes exponentials of sums and logarithms of products apart.
type expansion struct {
	ring     *poly.Ring
	positive []*term.Term // what has to be so for that to be right
}

// withLaws returns query in SMT-LIB's own operators, with laws for the functions that it has none for.
func (f *finder) withLaws(query ground.Query) ground.Query {
	pool := f.ring.Pool
	zero, one := pool.Int64(0, term.Real), pool.Int64(1, term.Real)
	calls := func(function builtin.Function) []*term.Term {
		return slices.DeleteFunc(term.Subterms(query...), func(t *term.Term) bool {
			return t.Op() != term.Apply || builtin.Of(t.Arg(0)) != function || t.HasVar()
		})
	}
	for _, t := range slices.Concat(calls(builtin.Exp), calls(builtin.Ln)) {
		poly.Try(func() {
			if p, ok := f.ring.FromTerm(t); ok {
				e := expansion{ring: f.ring}
				value := f.ring.Term(e.expand(p))
				query = append(query, pool.Make(term.Implies, pool.And(e.positive...), pool.Make(term.Eq, t, value)))
			}
		})
	}
	for _, t := range calls(builtin.Sqrt) {
		query = append(query, pool.Or(pool.Make(term.Lt, t.Arg(1), zero), pool.And(pool.Make(term.Ge, t, zero), pool.Make(term.Eq, pool.Make(term.Mul, t, t), t.Arg(1)))))
	}
	for _, t := range calls(builtin.Cbrt) {
		query = append(query, pool.Make(term.Eq, pool.Make(term.Mul, t, t, t), t.Arg(1)))
	}
	var graph [][2]*term.Term // points (u, exp u), each of which counts only if exp u > 0
	for _, t := range calls(builtin.Exp) {
		query, graph = append(query, pool.Make(term.Gt, t, zero)), append(graph, [2]*term.Term{t.Arg(1), t})
	}
	for _, t := range calls(builtin.Ln) {
		graph = append(graph, [2]*term.Term{t, t.Arg(1)})
	}
	hasOrder := slices.ContainsFunc(term.Subterms(query[:min(len(query), 2)]...), func(t *term.Term) bool {
		return (t.Op().IsComparison() || t.Op() == term.Distinct) && slices.ContainsFunc(term.Subterms(t), func(u *term.Term) bool { return u.Op() == term.Apply })
	})
	for i, a := range graph {
		for _, b := range append(slices.Clone(graph[:i]), [2]*term.Term{zero, one}) {
			if hasOrder && len(graph) <= 8 {
				query = append(query, pool.Make(term.Implies, pool.And(pool.Make(term.Gt, a[1], zero), pool.Make(term.Gt, b[1], zero)), pool.And(
					pool.Make(term.Eq, pool.Make(term.Lt, a[0], b[0]), pool.Make(term.Lt, a[1], b[1])),
					pool.Make(term.Eq, pool.Make(term.Gt, a[0], b[0]), pool.Make(term.Gt, a[1], b[1])))))
			}
		}
	}
	native := make(ground.Query, len(query))
	for i, formula := range query {
		native[i] = builtin.Native(pool, formula)
	}
	return native
}

func (e *expansion) call(function builtin.Function, p poly.Poly) poly.Poly {
	return e.ring.Call(function.Symbol(e.ring.Pool), p)
}

func (e *expansion) need(p poly.Poly) {
	e.positive = append(e.positive, e.ring.Pool.Make(term.Gt, e.ring.Term(p), e.ring.Term(nil)))
}

func (e *expansion) expand(p poly.Poly) poly.Poly {
	values := poly.Substitution{}
	for _, atom := range p.Atoms() {
		switch m := e.ring.Meaning(atom); builtin.Of(m.Symbol) {
		case builtin.Exp:
			values[atom] = e.exp(e.expand(m.Args[0]))
		case builtin.Ln:
			values[atom] = e.ln(e.expand(m.Args[0]))
		}
	}
	return e.ring.Substitute(p, values)
}

func (e *expansion) exp(p poly.Poly) poly.Poly {
	product := poly.Int(1)
	for i, t := range p {
		times := t.Coefficient.Rat()
		if !times.IsInt() || times.Num().BitLen() > 4 {
			product = product.Mul(e.call(builtin.Exp, p[i:i+1]))
			continue
		}
		base := e.call(builtin.Exp, t.Monomial.Poly())
		if atom, single := t.Monomial.Poly().AsAtom(); single && builtin.Of(e.ring.Meaning(atom).Symbol) == builtin.Ln {
			base = e.ring.Meaning(atom).Args[0]
			e.need(base)
		}
		if n := int(times.Num().Int64()); n < 0 {
			product = product.Mul(e.ring.Reciprocal(base).Pow(-n))
		} else {
			product = product.Mul(base.Pow(n))
		}
	}
	return product
}

func (e *expansion) ln(p poly.Poly) (sum poly.Poly) {
	if len(p) != 1 || p[0].Coefficient.Sign() < 0 {
		return e.call(builtin.Ln, p)
	}
	if factor := poly.Constant(p[0].Coefficient); !factor.Equal(poly.Int(1)) {
		sum = e.call(builtin.Ln, factor)
	}
	for atom, power := range p[0].Monomial.Powers() {
		log := e.call(builtin.Ln, atom.Poly())
		switch m := e.ring.Meaning(atom); {
		case builtin.Of(m.Symbol) == builtin.Exp:
			log = m.Args[0]
		case m.Symbol == nil:
			e.need(m.Args[0])
			log = e.ln(m.Args[0]).Neg()
		default:
			e.need(atom.Poly())
		}
		sum = sum.Add(log.Mul(poly.Int(int64(power))))
	}
	return sum
}
