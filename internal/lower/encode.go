package lower

// Z3's arrays are total, extensional functions, so a function that is used as a
// value can be an array, curried to allow partial application. A symbol stays an
// ordinary function in as many arguments as its every use gives it. A lambda
// becomes Z3's own, or a new symbol with an axiom that defines it.

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// lowering maps one problem to Z3's language. It renames every symbol and sort, since Z3 reserves many names.
type lowering struct {
	encoding  Encoding
	pool      *term.Pool
	universe  universe
	free      term.FreeVars
	arity     map[*term.Term]int
	terms     map[*term.Term]*term.Term
	symbols   map[*term.Term]*term.Term
	sorts     map[*term.Sort]*term.Sort
	declared  []*term.Sort // the uninterpreted ones, as the user wrote them
	datatypes []*term.Sort
	members   map[term.Member]string // their heads
	axioms    []*term.Term
	names     int
	opaque    []*term.Sort
	appliers  map[*term.Sort]*term.Term // of each of opaque

	hasFunctions bool // as values
	hasOpenIndex bool // some array has an index sort of unknown size
	makesArrays  bool // Z3 may meet a constant array or a lambda
}

// encode returns declarations and assertions for formula, with the sorts of elements limited to those.
func encode(pool *term.Pool, formula *term.Term, e Encoding, elements universe) (*lowering, string, error) {
	formula, err := e.applyFunctions(pool, formula)
	if err != nil {
		return nil, "", err
	}
	formula = mergeVariants(pool, formula)
	l := &lowering{
		encoding: e, pool: pool, universe: elements, arity: map[*term.Term]int{}, appliers: map[*term.Sort]*term.Term{},
		members: map[term.Member]string{},
		terms:   map[*term.Term]*term.Term{}, symbols: map[*term.Term]*term.Term{}, sorts: map[*term.Sort]*term.Sort{},
	}
	for _, t := range term.Subterms(formula) {
		if t.Op() == term.Choice {
			return nil, "", errors.New("a choice term cannot be lowered; declare a function for it")
		}
		l.noteArities(t)
	}
	var lowered []*term.Term
	for _, conjunct := range term.Conjuncts(formula) {
		lowered = append(lowered, l.term(conjunct))
	}
	return l, l.script(append(lowered, l.axioms...)), nil
}

// applyFunctions gives functions their arguments where it can: in equations, and through ite.
func (e Encoding) applyFunctions(pool *term.Pool, formula *term.Term) (*term.Term, error) {
	equal := func(f, g *term.Term) *term.Term {
		vars := freshVars(pool, f.Sort().Domain())
		return pool.Bind(term.Forall, vars, pool.Make(term.Eq, pool.Apply(f, vars...), pool.Apply(g, vars...)))
	}
	rule := func(t *term.Term) *term.Term {
		head, args := spine(t)
		switch {
		case head != t && head.Op() == term.Ite:
			return pool.Make(term.Ite, head.Arg(0), pool.Apply(head.Arg(1), args...), pool.Apply(head.Arg(2), args...))
		case t.Op() != term.Eq && t.Op() != term.Distinct || !isFunction(t.Arg(0)),
			!e.Pointwise && !slices.ContainsFunc(t.Args(), func(f *term.Term) bool { return f.Op() == term.Lambda }):
			return t
		case t.Op() == term.Eq:
			return equal(t.Arg(0), t.Arg(1))
		}
		var differences []*term.Term
		for f, g := range term.Pairs(t.Args()) {
			differences = append(differences, pool.Not(equal(f, g)))
		}
		return pool.And(differences...)
	}
	const rounds = 8 // what is left is lowered all the same
	for range rounds {
		next, err := normal(pool, pool.Rewrite(formula, rule))
		if err != nil || next == formula {
			return next, err
		}
		formula = next
	}
	return formula, nil
}

// noteArities records how many arguments t gives to the symbols among its children.
func (l *lowering) noteArities(t *term.Term) {
	for i, arg := range t.Args() {
		given := 0
		if t.Op() == term.Apply && i == 0 {
			given = len(t.Args()) - 1
		}
		if least, seen := l.arity[arg]; arg.Op() == term.Symbol && (!seen || given < least) {
			l.arity[arg] = given
		}
	}
}

func isUninterpreted(sort *term.Sort) bool {
	return sort != term.Bool && !sort.IsNumeric() && !sort.IsFunction() && !sort.IsArray() && len(sort.Indices) == 0 && sort.Datatype == nil
}

func (l *lowering) sort(sort *term.Sort) *term.Sort {
	result := l.sorts[sort]
	switch {
	case result != nil:
	case sort.IsFunction():
		result = l.functionSort(sort.Args[0], term.FunctionSort(sort.Domain()[1:], sort.Range()))
	case sort.IsArray():
		l.hasOpenIndex = l.hasOpenIndex || slices.ContainsFunc(sort.Args[:len(sort.Args)-1], mentionsUninterpreted)
		result = term.NewSort("Array", mapped(sort.Args, l.sort)...)
	case sort.Datatype != nil:
		result = l.datatype(sort)
	case isUninterpreted(sort):
		result = term.NewSort(fmt.Sprint("S", len(l.declared)))
		l.declared = append(l.declared, sort)
	default:
		result = sort
	}
	l.sorts[sort] = result
	return result
}

func mapped[From, To any](items []From, change func(From) To) []To {
	results := make([]To, len(items))
	for i, item := range items {
		results[i] = change(item)
	}
	return results
}

// name numbers names from 1 in each lowering, so that equal lowerings have equal text.
func (l *lowering) name(prefix string) string {
	l.names++
	return fmt.Sprint(prefix, l.names)
}

func (l *lowering) symbol(symbol *term.Term) *term.Term {
	if l.symbols[symbol] == nil {
		domain, arity := symbol.Sort().Domain(), l.arity[symbol]
		rest := l.sort(term.FunctionSort(domain[arity:], symbol.Sort().Range()))
		l.symbols[symbol] = l.pool.Symbol(l.name("f"), term.FunctionSort(mapped(domain[:arity], l.sort), rest))
	}
	return l.symbols[symbol]
}

func (l *lowering) term(t *term.Term) *term.Term {
	result := l.terms[t]
	member, isMember := t.Member()
	switch head, args := spine(t); {
	case result != nil:
	case head.Op() == term.Symbol:
		args, arity := mapped(args, l.term), l.arity[head]
		result = l.applyAll(l.pool.Apply(l.symbol(head), args[:arity]...), args[arity:])
	case t.Op() == term.Apply:
		result = l.applyAll(l.term(head), mapped(args, l.term))
	case t.Op() == term.Var:
		result = l.pool.Var(l.name("x"), l.sort(t.Sort()))
		l.makesArrays = l.makesArrays || result.Sort().IsArray() || t.Sort().Datatype != nil && t.Sort().Reaches(l.becomesArray)
	case t.Op() == term.Lambda:
		result = l.lambda(t)
	case isMember:
		result = l.member(member, t)
	case t.Op() == term.Theory && t.Sort().IsArray():
		sort := l.sort(t.Sort())
		l.makesArrays = true
		result = l.pool.Theory("(as const "+sort.String()+")", sort, l.term(t.Arg(0)))
	default:
		result = l.pool.WithArgs(t, mapped(t.Args(), l.term))
	}
	l.terms[t] = result
	return result
}

func (l *lowering) becomesArray(sort *term.Sort) bool { return l.sort(sort).IsArray() }

func (l *lowering) lambda(t *term.Term) *term.Term {
	sort, vars, body := l.sort(t.Sort()), mapped(t.Bound(), l.term), l.term(t.Body())
	if l.encoding.Lambdas {
		l.makesArrays = true
		for _, v := range slices.Backward(vars) {
			body = l.pool.Theory("", term.NewSort("Array", v.Sort(), body.Sort()), l.pool.Make(term.Lambda, v, body))
		}
		return body
	}
	captured := mapped(slices.SortedFunc(l.free.Of(t), term.ByID), l.term)
	symbol := l.pool.Symbol(l.name("closure"), term.FunctionSort(mapped(captured, (*term.Term).Sort), sort))
	closure := l.pool.Apply(symbol, captured...)
	l.axioms = append(l.axioms, l.pool.Bind(term.Forall, append(captured, vars...), l.pool.Make(term.Eq, l.applyAll(closure, vars), body)))
	return closure
}

func (l *lowering) script(formulas []*term.Term) string {
	var out strings.Builder
	constructors := map[*term.Term]bool{}
	for _, sort := range l.declared {
		if l.universe[sort] == nil {
			fmt.Fprintf(&out, "(declare-sort %s 0)\n", l.sorts[sort])
			continue
		}
		fmt.Fprintf(&out, "(declare-datatypes ((%s 0)) ((", l.sorts[sort])
		for _, element := range l.universe[sort] {
			constructors[l.symbol(element)] = true
			fmt.Fprintf(&out, "(%s)", l.symbol(element).Name())
		}
		out.WriteString(")))\n")
	}
	for _, sort := range l.opaque {
		fmt.Fprintf(&out, "(declare-sort %s 0)\n", sort)
	}
	written := map[*term.Sort]bool{}
	for _, sort := range l.datatypes {
		l.declareDatatype(&out, sort, written)
	}
	for _, symbol := range term.Symbols(formulas...) {
		if !constructors[symbol] {
			out.WriteString(smtlib.Declaration(symbol) + "\n")
		}
	}
	for _, formula := range formulas {
		out.WriteString("(assert " + smtlib.Print(formula) + ")\n")
	}
	return out.String()
}
