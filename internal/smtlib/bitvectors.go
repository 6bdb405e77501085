package smtlib

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
)

const maxWidth = 1 << 20 // of a bit-vector, in bits

// bitOperator is an operator whose arguments are bit-vectors of one width.
type bitOperator struct {
	least, most int
	result      *term.Sort // nil for the sort of the arguments
}

var bitOperators = func() map[string]bitOperator {
	table := map[string]bitOperator{}
	for names, operator := range map[string]bitOperator{
		"bvnot bvneg":                  {1, 1, nil},
		"bvand bvor bvxor bvadd bvmul": {2, unlimited, nil},
		"bvnand bvnor bvxnor bvsub bvudiv bvurem bvsdiv bvsrem bvsmod bvshl bvlshr bvashr": {2, 2, nil},
		"bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge":                                  {2, 2, term.Bool},
		"bvcomp": {2, 2, bitVector(1)},
		"bv2nat": {1, 1, term.Int},
	} {
		for name := range strings.FieldsSeq(names) {
			table[name] = operator
		}
	}
	return table
}()

func bitVector(width int) *term.Sort { return term.IndexedSort("BitVec", width) }

// indices returns the numerals of (_ name numeral ...), or nil.
func indices(e *Expr) []int {
	if e.Head() != "_" || len(e.List) < 3 {
		return nil
	}
	numbers := make([]int, len(e.List)-2)
	for i, item := range e.List[2:] {
		n, err := strconv.Atoi(item.Text)
		if err != nil || n < 0 || n > maxWidth {
			return nil
		}
		numbers[i] = n
	}
	return numbers
}

func (s *Scope) bitLiteral(e *Expr) *term.Term {
	width := len(e.Text) - 2
	if e.Text[1] == 'x' {
		width *= 4
	}
	return s.Pool.Theory(e.Text, bitVector(width))
}

// bitNumeral reads (_ bv5 8).
func (s *Scope) bitNumeral(e *Expr) (*term.Term, error) {
	digits, named := strings.CutPrefix(e.List[1].Text, "bv")
	value, isNumber := new(big.Int).SetString(digits, 10)
	if width := indices(e); s.Theories && named && isNumber && value.Sign() >= 0 && len(width) == 1 && width[0] > 0 {
		return s.Pool.Theory(e.String(), bitVector(width[0])), nil
	}
	return nil, e.Pos.Unsupported(e.Brief())
}

// widths returns the widths of the arguments, which must be bit-vectors.
func (c call) widths() ([]int, error) {
	widths := make([]int, len(c.args))
	for i, arg := range c.args {
		if len(arg.Sort().Indices) != 1 {
			return nil, c.exprs[i].Pos.Errorf("expected a bit-vector, found sort %s in %s", arg.Sort(), c.exprs[i].Brief())
		}
		widths[i] = arg.Sort().Indices[0]
	}
	return widths, nil
}

func (s *Scope) bitOperation(operator bitOperator, c call) (*term.Term, error) {
	if err := c.checkCount(operator.least, operator.most); err != nil {
		return nil, err
	}
	_, err := c.widths()
	for i := 1; err == nil && i < len(c.args); i++ {
		_, err = s.convert(c.args[i], c.args[0].Sort(), c.exprs[i])
	}
	if err != nil {
		return nil, err
	}
	if operator.result == nil {
		operator.result = c.args[0].Sort()
	}
	return s.Pool.Theory(c.head.Name(), operator.result, c.args...), nil
}

// resize reads concat and the indexed operators, whose width follows from their arguments.
func (s *Scope) resize(name string, index []int, c call) (*term.Term, error) {
	widths, err := c.widths()
	width, unary := 0, len(widths) == 1 && len(index) == 1
	switch {
	case name == "int2bv" && len(index) == 1 && len(c.args) == 1:
		width = index[0]
		_, err = s.convert(c.args[0], term.Int, c.exprs[0])
	case name == "concat":
		for _, w := range widths {
			width += w
		}
	case name == "extract" && len(widths) == 1 && len(index) == 2 && index[0] < widths[0]:
		width = index[0] - index[1] + 1
	case unary && (name == "zero_extend" || name == "sign_extend"):
		width = widths[0] + index[0]
	case unary && (name == "rotate_left" || name == "rotate_right"):
		width = widths[0]
	case unary && name == "repeat":
		width = widths[0] * index[0]
	default:
		return nil, c.head.Pos.Unsupported("this use of " + c.head.Brief())
	}
	if err != nil {
		return nil, err
	}
	if width < 1 || width > maxWidth {
		return nil, c.head.Pos.Errorf("%s gives a width of %d; expected 1 to %d", c.head.Brief(), width, maxWidth)
	}
	return s.Pool.Theory(c.head.String(), bitVector(width), c.args...), nil
}

// constantArray reads ((as const sort) element).
func (s *Scope) constantArray(c call) (*term.Term, error) {
	if !s.Theories {
		return nil, c.head.Pos.Unsupported("a constant array")
	}
	sort, err := s.Sort(c.head.List[2])
	if err != nil {
		return nil, err
	}
	if !sort.IsArray() || len(c.args) != 1 {
		return nil, c.head.Pos.Errorf("expected ((as const (Array index element)) value)")
	}
	element, err := s.convert(c.args[0], sort.Args[len(sort.Args)-1], c.exprs[0])
	if err != nil {
		return nil, err
	}
	return s.Pool.Theory("(as const "+sort.String()+")", sort, element), nil
}
