package z3

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"unsafe"

	"github.com/fastsmt/fastsmt/internal/term"
)

// translator builds Z3's form of first-order terms. What it builds lives as long as the context.
type translator struct {
	context *Context
	kept    []uintptr
	asts    map[*term.Term]uintptr // for a function symbol, its declaration
	sorts   map[*term.Sort]uintptr
	err     error // the first failure
}

// The constructors that take their operands one by one, and those that take an array.
var (
	fixedConstructors = map[term.Op]string{
		term.True: "Z3_mk_true", term.False: "Z3_mk_false", term.Not: "Z3_mk_not", term.Xor: "Z3_mk_xor",
		term.Implies: "Z3_mk_implies", term.Ite: "Z3_mk_ite", term.Eq: "Z3_mk_eq", term.Neg: "Z3_mk_unary_minus",
		term.Div: "Z3_mk_div", term.IntDiv: "Z3_mk_div", term.Mod: "Z3_mk_mod",
		term.Le: "Z3_mk_le", term.Lt: "Z3_mk_lt", term.Ge: "Z3_mk_ge", term.Gt: "Z3_mk_gt",
		term.ToReal: "Z3_mk_int2real", term.ToInt: "Z3_mk_real2int", term.IsInt: "Z3_mk_is_int",
	}
	arrayConstructors = map[term.Op]string{
		term.And: "Z3_mk_and", term.Or: "Z3_mk_or", term.Distinct: "Z3_mk_distinct",
		term.Add: "Z3_mk_add", term.Sub: "Z3_mk_sub", term.Mul: "Z3_mk_mul",
	}
	quantifierConstructors = map[term.Op]string{term.Forall: "Z3_mk_forall_const", term.Exists: "Z3_mk_exists_const"}
	sortConstructors       = map[*term.Sort]string{term.Bool: "Z3_mk_bool_sort", term.Int: "Z3_mk_int_sort", term.Real: "Z3_mk_real_sort"}
)

func (z *translator) call(name string, args ...uintptr) uintptr { return z.context.call(name, args...) }

// failed records any error of the last call, and reports whether there has been one.
func (z *translator) failed() bool {
	if code := uint32(z.call("Z3_get_error_code")); code != 0 && z.err == nil {
		z.err = fmt.Errorf("libz3: %s", goString(z.call("Z3_get_error_msg", uintptr(code))))
	}
	return z.err != nil
}

// keep holds on to the result of the last call, which Z3 would free at the next.
func (z *translator) keep(ast uintptr) uintptr {
	if !z.failed() {
		z.call("Z3_inc_ref", ast)
		z.kept = append(z.kept, ast)
	}
	return ast
}

// callWithArray calls a function that takes the context, before, a length, an array, and after.
func (z *translator) callWithArray(name string, before, array []uintptr, after ...uintptr) uintptr {
	var pinner runtime.Pinner
	defer pinner.Unpin()
	first := &append(slices.Clone(array), 0)[0]
	pinner.Pin(first)
	return z.call(name, slices.Concat(before, []uintptr{uintptr(len(array)), uintptr(unsafe.Pointer(first))}, after)...)
}

func (z *translator) symbol(name string) uintptr {
	return z.context.lib.callWithText("Z3_mk_string_symbol", []uintptr{z.context.handle}, name)
}

func (z *translator) sort(sort *term.Sort) uintptr {
	if z.sorts[sort] != 0 {
		return z.sorts[sort]
	}
	if constructor, ok := sortConstructors[sort]; ok {
		z.sorts[sort] = z.keep(z.call(constructor))
	} else if sort.IsArray() || sort.IsFunction() || len(sort.Indices) > 0 {
		z.err = fmt.Errorf("the solver does not support values of sort %s", sort)
	} else {
		z.sorts[sort] = z.keep(z.call("Z3_mk_uninterpreted_sort", z.symbol("S"+strconv.Itoa(len(z.sorts)))))
	}
	return z.sorts[sort]
}

// ast returns Z3's form of t, which is not valid once err is set.
func (z *translator) ast(t *term.Term) uintptr {
	if z.asts[t] == 0 && z.err == nil {
		args := make([]uintptr, len(t.Args()))
		for i, arg := range t.Args() {
			if arg.Sort().IsFunction() && (t.Op() != term.Apply || i > 0) || t.Sort().IsFunction() {
				z.err = errors.New("the solver does not support higher-order terms")
			}
			args[i] = z.ast(arg)
		}
		if z.err == nil {
			z.asts[t] = z.keep(z.build(t, args))
		}
	}
	return z.asts[t]
}

func (z *translator) build(t *term.Term, args []uintptr) uintptr {
	switch op := t.Op(); {
	case fixedConstructors[op] != "":
		return z.call(fixedConstructors[op], args...)
	case arrayConstructors[op] != "":
		return z.callWithArray(arrayConstructors[op], nil, args)
	case quantifierConstructors[op] != "":
		const weight, patternCount, patterns = 0, 0, 0
		last := len(args) - 1
		return z.callWithArray(quantifierConstructors[op], []uintptr{weight}, args[:last], patternCount, patterns, args[last])
	case op == term.Apply:
		return z.callWithArray("Z3_mk_app", args[:1], args[1:])
	case op == term.Number:
		return z.numeral(t.Value().RatString(), t.Sort())
	case op == term.Abs:
		isNegative := z.keep(z.call("Z3_mk_lt", args[0], z.keep(z.numeral("0", t.Sort()))))
		return z.call("Z3_mk_ite", isNegative, z.keep(z.call("Z3_mk_unary_minus", args[0])), args[0])
	case op == term.Symbol, op == term.Var:
		return z.declare(t)
	default:
		z.err = fmt.Errorf("the solver does not support %s", op)
		return 0
	}
}

func (z *translator) numeral(text string, sort *term.Sort) uintptr {
	terminated := append([]byte(text), 0)
	return z.context.lib.call("Z3_mk_numeral", z.context.handle, uintptr(unsafe.Pointer(&terminated[0])), z.sort(sort))
}

// declare names a symbol by its ID, so that no name of the user's can clash with one of Z3's.
func (z *translator) declare(symbol *term.Term) uintptr {
	var domain []uintptr
	for _, sort := range symbol.Sort().Domain() {
		domain = append(domain, z.sort(sort))
	}
	name, result := z.symbol("s"+strconv.Itoa(symbol.ID())), z.sort(symbol.Sort().Range())
	switch {
	case z.err != nil:
		return 0
	case len(domain) == 0:
		return z.call("Z3_mk_const", name, result)
	default:
		return z.callWithArray("Z3_mk_func_decl", []uintptr{name}, domain, result)
	}
}
