package bounded

// A program evaluates terms on int64, without allocation or recursion. Its
// instructions are grouped into stages by the last variable that they depend
// on, so when one variable changes, only its stage runs again.

import (
	"math"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

// instruction sets register out from registers a, b and, for an ite, c. True is 1.
type instruction struct {
	op           term.Op
	out, a, b, c int32
}

// stage is the work that becomes possible once a variable has a value.
type stage struct {
	code    []instruction
	checks  []int32 // the registers of conjuncts
	inexact bool    // it has a constant that does not fit
}

// program has one stage for constants, then one for each variable. The variables are its first registers.
type program struct {
	stages    []stage
	initial   []int64
	stageOf   []int // by register
	registers map[*term.Term]int32
}

// compile returns the program for the conjuncts of assertions, over variables in this order.
func compile(variables, assertions []*term.Term) *program {
	p := &program{stages: make([]stage, len(variables)+1), registers: map[*term.Term]int32{}}
	for i, v := range variables {
		p.registers[v] = p.newRegister(i+1, 0)
	}
	for _, conjunct := range term.Conjuncts(assertions...) {
		register := p.term(conjunct)
		s := &p.stages[p.stageOf[register]]
		s.checks = append(s.checks, register)
	}
	return p
}

func (p *program) newRegister(stage int, value int64) int32 {
	p.initial, p.stageOf = append(p.initial, value), append(p.stageOf, stage)
	return int32(len(p.initial) - 1)
}

func (p *program) emit(op term.Op, a, b, c int32) int32 {
	stage := max(p.stageOf[a], p.stageOf[b], p.stageOf[c])
	out := p.newRegister(stage, 0)
	p.stages[stage].code = append(p.stages[stage].code, instruction{op, out, a, b, c})
	return out
}

// term returns the register that holds the value of t.
func (p *program) term(t *term.Term) int32 {
	register, known := p.registers[t]
	if !known {
		register = p.newTerm(t)
		p.registers[t] = register
	}
	return register
}

func (p *program) newTerm(t *term.Term) int32 {
	args := make([]int32, len(t.Args()))
	for i, arg := range t.Args() {
		args[i] = p.term(arg)
	}
	switch op := t.Op(); op {
	case term.True, term.False:
		return p.newRegister(0, truth(op == term.True))
	case term.Number:
		p.stages[0].inexact = p.stages[0].inexact || !t.Value().Num().IsInt64()
		return p.newRegister(0, t.Value().Num().Int64())
	case term.Not, term.Neg, term.Abs:
		return p.emit(op, args[0], args[0], args[0])
	case term.Ite:
		return p.emit(op, args[0], args[1], args[2])
	case term.Distinct:
		result := p.newRegister(0, 1)
		for i, a := range args {
			for _, b := range args[:i] {
				differ := p.emit(term.Xor, a, b, b)
				result = p.emit(term.And, result, differ, differ)
			}
		}
		return result
	case term.Add, term.Mul, term.And, term.Or:
		slices.SortStableFunc(args, func(a, b int32) int { return p.stageOf[a] - p.stageOf[b] })
	}
	result := args[0]
	for _, arg := range args[1:] {
		result = p.emit(t.Op(), result, arg, arg)
	}
	return result
}

func truth(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

// machine runs a program.
type machine struct {
	registers []int64
	byZero    bool // something was divided by zero, and got 0 where any value is allowed
}

// run executes a stage, and reports whether every result is exact.
func (m *machine) run(s *stage) bool {
	r := m.registers
	for i := range s.code {
		in := &s.code[i]
		a, b := r[in.a], r[in.b]
		var result int64
		fits := true
		switch in.op {
		case term.Add:
			result, fits = add(a, b)
		case term.Mul:
			result, fits = multiply(a, b)
		case term.Sub:
			result = a - b
			fits = (a^b)&(a^result) >= 0
		case term.Neg:
			result, fits = -a, a != math.MinInt64
		case term.Abs:
			result, fits = abs(a), a != math.MinInt64
		case term.IntDiv, term.Mod:
			result, fits = m.divide(in.op, a, b)
		case term.Ite:
			if result = b; a == 0 {
				result = r[in.c]
			}
		case term.Not:
			result = a ^ 1
		case term.And:
			result = a & b
		case term.Or:
			result = a | b
		case term.Implies:
			result = a ^ 1 | b
		case term.Eq:
			result = truth(a == b)
		case term.Xor:
			result = truth(a != b)
		case term.Le:
			result = truth(a <= b)
		case term.Lt:
			result = truth(a < b)
		case term.Ge:
			result = truth(a >= b)
		case term.Gt:
			result = truth(a > b)
		}
		if !fits {
			return false
		}
		r[in.out] = result
	}
	return !s.inexact
}

// divide follows SMT-LIB: the remainder is never negative.
func (m *machine) divide(op term.Op, a, b int64) (int64, bool) {
	switch {
	case b == 0:
		m.byZero = true
		return 0, true
	case a == math.MinInt64 || b == math.MinInt64:
		return 0, false
	}
	remainder := a % b
	quotient := a / b
	if remainder < 0 {
		remainder, quotient = remainder+abs(b), quotient-b/abs(b)
	}
	if op == term.Mod {
		return remainder, true
	}
	return quotient, true
}

// passes reports whether the conjuncts of a stage that has run exactly are true.
func (m *machine) passes(s *stage) bool {
	for _, register := range s.checks {
		if m.registers[register] == 0 {
			return false
		}
	}
	return true
}
