// Package ground computes the truth of a script whose symbols are all defined, as they are once a model
// stands in for its declarations. That spares the start of a z3, which takes longer than an easy query.
//
// It knows the usual operators on bit-vectors, arrays, floats and strings, which internal/term cannot
// evaluate, and reads S-expressions since each is needed once. Whatever else it meets, and whatever
// SMT-LIB leaves unspecified, has no value here and is left to Z3.
package ground

import (
	"math/big"
	"slices"
	"strconv"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// value is that of a term. It is nil if the term has none here.
type value interface {
	// sort returns the sort as Expr.String writes it.
	sort() string
	// key is the same for two values of one sort exactly if they are equal. It is empty if that is not known.
	key() string
}

// call is an operator with the values of its arguments, none of them nil.
type call struct {
	name    string
	indices []int // of (_ name index ...)
	args    []value
}

// function is a define-fun. A constant's value is computed at once.
type function struct {
	order      int
	parameters []*smtlib.Expr
	result     *smtlib.Expr
	body       *smtlib.Expr
	constant   value
}

type evaluator struct {
	functions map[string]function
	visible   int                // a body may use only the functions before its own
	locals    map[string][]value // by name, innermost last
	chains    map[*smtlib.Expr]cases
	steps     int // left; definitions can nest to take exponential time
	depth     int // of terms, through all the definitions that are being applied
}

const (
	spareSteps   = 100_000
	stepsPerByte = 4
)

// Holds reports whether every assertion of script is true. False only means that it could not show that.
func Holds(script string) bool {
	commands, err := smtlib.Parse(script)
	v := &evaluator{functions: map[string]function{}, locals: map[string][]value{}, chains: map[*smtlib.Expr]cases{}, steps: spareSteps + stepsPerByte*len(script)}
	return err == nil && !slices.ContainsFunc(commands, func(command *smtlib.Expr) bool { return !v.carryOut(command) })
}

func (v *evaluator) carryOut(command *smtlib.Expr) bool {
	switch head, items := command.Head(), command.List; {
	case head == "set-logic":
		return true
	case head == "assert" && len(items) == 2:
		return v.eval(items[1]) == truth(true)
	case head == "define-fun" && len(items) == 5:
		f := function{order: v.visible, parameters: items[2].List, result: items[3], body: items[4]}
		if len(f.parameters) == 0 {
			if f.constant = v.apply(f, nil); f.constant == nil {
				return false
			}
		}
		_, taken := v.functions[items[1].Name()]
		v.functions[items[1].Name()], v.visible = f, v.visible+1
		return !taken
	default:
		return false
	}
}

func (v *evaluator) spend(steps int) bool {
	v.steps -= steps
	return v.steps >= 0
}

func (v *evaluator) eval(e *smtlib.Expr) value {
	v.depth++
	defer func() { v.depth-- }()
	switch head := e.Head(); {
	case !v.spend(1), v.depth > smtlib.MaxDepth:
		return nil
	case e.Kind == smtlib.Symbol:
		return v.application(e, nil)
	case e.Kind == smtlib.Bits:
		return bitLiteral(e.Text)
	case e.Kind == smtlib.String:
		return wordLiteral(e.Unquoted())
	case e.Kind == smtlib.Numeral, e.Kind == smtlib.Decimal:
		exact, _ := new(big.Rat).SetString(e.Text) // the lexer has checked it
		return number{exact, e.Kind == smtlib.Decimal}
	case len(e.List) < 2:
		return nil
	case head == "let" && len(e.List) == 3:
		return v.let(e.List[1].List, e.List[2])
	case head == "!":
		return v.eval(e.List[1])
	case head == "_":
		return v.application(e, nil)
	}
	if branch := v.branchOf(e); branch != nil {
		return v.eval(branch)
	}
	return v.application(e.List[0], e.List[1:])
}

func (v *evaluator) let(pairs []*smtlib.Expr, body *smtlib.Expr) value {
	values := make([]value, len(pairs))
	for i, pair := range pairs {
		if len(pair.List) != 2 {
			return nil
		}
		if values[i] = v.eval(pair.List[1]); values[i] == nil {
			return nil
		}
	}
	return v.under(pairs, values, body)
}

// under evaluates body with the name of each pair standing for its value.
func (v *evaluator) under(pairs []*smtlib.Expr, values []value, body *smtlib.Expr) value {
	for i, pair := range pairs {
		name := pair.List[0].Name()
		v.locals[name] = append(v.locals[name], values[i])
	}
	result := v.eval(body)
	for _, pair := range pairs {
		name := pair.List[0].Name()
		v.locals[name] = v.locals[name][:len(v.locals[name])-1]
	}
	return result
}

func (v *evaluator) apply(f function, args []value) value {
	if !slices.EqualFunc(f.parameters, args, func(pair *smtlib.Expr, arg value) bool { return len(pair.List) == 2 && hasSort(arg, pair.List[1]) }) {
		return nil
	}
	locals, visible := v.locals, v.visible
	v.locals, v.visible = map[string][]value{}, f.order
	result := v.under(f.parameters, args, f.body)
	if v.locals, v.visible = locals, visible; !hasSort(result, f.result) {
		return nil
	}
	return result
}

func (v *evaluator) application(head *smtlib.Expr, operands []*smtlib.Expr) value {
	c := call{name: head.Name(), args: make([]value, len(operands))}
	for i, operand := range operands {
		if c.args[i] = v.eval(operand); c.args[i] == nil {
			return nil
		}
	}
	bound := v.locals[c.name]
	f, defined := v.functions[c.name]
	switch {
	case head.Head() == "as" && len(head.List) == 3 && head.List[1].Text == "const" && len(c.args) == 1:
		return constantArray(head.List[2], c.args[0])
	case head.Head() == "_" && len(head.List) > 2:
		c.name = head.List[1].Name()
		for _, item := range head.List[2:] {
			index, err := strconv.Atoi(item.Text)
			if err != nil || index < 0 || index > maxWidth {
				return nil
			}
			c.indices = append(c.indices, index)
		}
	case len(bound) > 0 && len(c.args) == 0:
		return bound[len(bound)-1]
	case len(bound) > 0, defined && f.order >= v.visible:
		return nil
	case defined && f.constant != nil && len(c.args) == 0:
		return f.constant
	case defined:
		return v.apply(f, c.args)
	}
	return v.builtin(c)
}

func (v *evaluator) builtin(c call) value {
	for _, theory := range [...]func(call) value{core, bitVectors, v.arrays, floats, arithmetic, v.words} {
		if result := theory(c); result != nil {
			return result
		}
	}
	return nil
}

var sortAliases = map[string]format{"Float16": {5, 11}, "Float32": {8, 24}, "Float64": {11, 53}}

func hasSort(v value, sort *smtlib.Expr) bool {
	if alias, ok := sortAliases[sort.Text]; ok {
		return v != nil && v.sort() == alias.sort()
	}
	return v != nil && v.sort() == sort.String()
}

// all returns args as values of one type, or nil if there are none or some have another.
func all[T value](args []value) []T {
	var typed []T
	for _, arg := range args {
		t, ok := arg.(T)
		if !ok {
			return nil
		}
		typed = append(typed, t)
	}
	return typed
}
