package smtlib

import (
	"math/big"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
)

// grouping says how an operator takes more arguments than its term does.
type grouping uint8

const (
	flat grouping = iota
	leftAssociative
	rightAssociative
	chainable
)

// operands names the sort that an operator's arguments must have.
type operands uint8

const (
	booleans operands = iota
	integers
	reals
	numbers // all Int, or else all Real
	alike   // any one sort
	conditional
	arrayAccess
)

const unlimited = 1 << 30

type signature struct {
	op          term.Op
	least, most int
	operands    operands
	grouping    grouping
}

var builtins = map[string]signature{
	"true":     {term.True, 0, 0, booleans, flat},
	"false":    {term.False, 0, 0, booleans, flat},
	"not":      {term.Not, 1, 1, booleans, flat},
	"and":      {term.And, 1, unlimited, booleans, flat},
	"or":       {term.Or, 1, unlimited, booleans, flat},
	"xor":      {term.Xor, 2, unlimited, booleans, leftAssociative},
	"=>":       {term.Implies, 2, unlimited, booleans, rightAssociative},
	"implies":  {term.Implies, 2, unlimited, booleans, rightAssociative},
	"iff":      {term.Eq, 2, 2, booleans, flat},
	"ite":      {term.Ite, 3, 3, conditional, flat},
	"=":        {term.Eq, 2, unlimited, alike, chainable},
	"distinct": {term.Distinct, 2, unlimited, alike, flat},
	"+":        {term.Add, 1, unlimited, numbers, flat},
	"*":        {term.Mul, 1, unlimited, numbers, flat},
	"-":        {term.Sub, 1, unlimited, numbers, leftAssociative},
	"/":        {term.Div, 2, unlimited, reals, leftAssociative},
	"div":      {term.IntDiv, 2, unlimited, integers, leftAssociative},
	"mod":      {term.Mod, 2, 2, integers, flat},
	"abs":      {term.Abs, 1, 1, numbers, flat},
	"<=":       {term.Le, 2, unlimited, numbers, chainable},
	"<":        {term.Lt, 2, unlimited, numbers, chainable},
	">=":       {term.Ge, 2, unlimited, numbers, chainable},
	">":        {term.Gt, 2, unlimited, numbers, chainable},
	"to_real":  {term.ToReal, 1, 1, integers, flat},
	"to_int":   {term.ToInt, 1, 1, reals, flat},
	"is_int":   {term.IsInt, 1, 1, reals, flat},
	"select":   {term.Select, 2, unlimited, arrayAccess, flat},
	"store":    {term.Store, 3, unlimited, arrayAccess, flat},
}

// z3OnlyPrefixes start the names of operators that Z3 knows and our terms lack.
var z3OnlyPrefixes = []string{"bv", "str.", "re.", "seq.", "fp.", "int2bv", "concat", "rem", "root-obj"}

func (s *Scope) builtin(c call) (*term.Term, error) {
	name := c.head.Name()
	sig, ok := builtins[name]
	switch count := len(c.args); {
	case name == "^":
		return s.power(c)
	case !ok && s.Theories && bitOperators[name].least > 0:
		return s.bitOperation(bitOperators[name], c)
	case !ok && s.Theories && name == "concat":
		return s.resize(name, nil, c)
	case !ok && slices.ContainsFunc(z3OnlyPrefixes, func(p string) bool { return count > 0 && strings.HasPrefix(name, p) }):
		return nil, c.head.Pos.Unsupported("the operator " + name)
	case !ok:
		return nil, c.head.Pos.Errorf("unknown symbol %s; declare it first", c.head.Brief())
	}
	if err := c.checkCount(sig.least, sig.most); err != nil {
		return nil, err
	}
	sorts, err := operandSorts(sig, c)
	for i := 0; err == nil && i < len(c.args); i++ {
		c.args[i], err = s.convert(c.args[i], sorts(i), c.exprs[i])
	}
	if err != nil {
		return nil, err
	}
	return s.group(sig, c.args), nil
}

// operandSorts returns the sort that each argument must have.
func operandSorts(sig signature, c call) (func(int) *term.Sort, error) {
	var sort *term.Sort
	switch sig.operands {
	case booleans:
		sort = term.Bool
	case integers:
		sort = term.Int
	case reals:
		sort = term.Real
	case numbers:
		sort = widen(term.Int, c.args)
	case alike:
		sort = widen(c.args[0].Sort(), c.args)
	case conditional:
		sort = widen(c.args[1].Sort(), c.args[1:])
		return func(i int) *term.Sort { return []*term.Sort{term.Bool, sort, sort}[i] }, nil
	case arrayAccess:
		array := c.args[0].Sort()
		if !array.IsArray() {
			return nil, c.exprs[0].Pos.Errorf("expected an array, found sort %s", array)
		}
		sorts := append([]*term.Sort{array}, array.Args...)
		if sig.op == term.Select {
			sorts = sorts[:len(sorts)-1]
		}
		if len(sorts) != len(c.args) {
			return nil, c.head.Pos.Errorf("%s on %s takes %d arguments, found %d", sig.op, array, len(sorts), len(c.args))
		}
		return func(i int) *term.Sort { return sorts[i] }, nil
	}
	return func(int) *term.Sort { return sort }, nil
}

// widen turns Int into Real when some argument is real.
func widen(sort *term.Sort, args []*term.Term) *term.Sort {
	if sort == term.Int && slices.ContainsFunc(args, func(t *term.Term) bool { return t.Sort() == term.Real }) {
		return term.Real
	}
	return sort
}

func (s *Scope) group(sig signature, args []*term.Term) *term.Term {
	p, last := s.Pool, len(args)-1
	folds := s.Verbatim == nil && last >= 0 && args[0].Op() == term.Number
	switch {
	case last < 0:
		return p.Bool(sig.op == term.True)
	case sig.op == term.Sub && last == 0 && folds:
		return p.Number(new(big.Rat).Neg(args[0].Value()), args[0].Sort())
	case sig.op == term.Sub && last == 0:
		return p.Make(term.Neg, args[0])
	case sig.most == unlimited && last == 0:
		return args[0]
	case sig.op == term.Div && last == 1 && folds && args[1].Op() == term.Number && args[1].Value().Sign() != 0:
		return p.Number(new(big.Rat).Quo(args[0].Value(), args[1].Value()), term.Real)
	case sig.grouping == leftAssociative:
		result := args[0]
		for _, arg := range args[1:] {
			result = p.Make(sig.op, result, arg)
		}
		return result
	case sig.grouping == rightAssociative:
		result := args[last]
		for _, arg := range slices.Backward(args[:last]) {
			result = p.Make(sig.op, arg, result)
		}
		return result
	case sig.grouping == chainable && last > 1:
		links := make([]*term.Term, last)
		for i := range links {
			links[i] = p.Make(sig.op, args[i], args[i+1])
		}
		return p.Make(term.And, links...)
	default:
		return p.Make(sig.op, args...)
	}
}
