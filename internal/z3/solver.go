package z3

import (
	"context"
	"fmt"
	"math/big"
	"unsafe"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// Answer is the result of a satisfiability check.
type Answer string

// The answers.
const (
	Sat     Answer = "sat"
	Unsat   Answer = "unsat"
	Unknown Answer = "unknown"
)

// Solver is an incremental solver of first-order terms, in a context of its own.
// After an error, or a check that its context ended, every check fails.
//
// It goes through Z3's term API: the SMT-LIB interpreter of a context cannot turn on cores.
type Solver struct {
	translator
	pool   *term.Pool
	solver uintptr

	depth   int
	proxies map[*term.Term]proxy // the Boolean constants that stand for assumptions
	assumed map[uintptr]*term.Term
}

type proxy struct {
	constant *term.Term
	depth    int
}

// NewSolver returns a solver for terms of pool. Close it when done.
func (l *Library) NewSolver(pool *term.Pool) *Solver {
	s := &Solver{
		translator: translator{context: l.NewContext(), asts: map[*term.Term]uintptr{}, sorts: map[*term.Sort]uintptr{}},
		pool:       pool, proxies: map[*term.Term]proxy{},
	}
	s.solver = s.call("Z3_mk_simple_solver")
	s.call("Z3_solver_inc_ref", s.solver)
	s.set("Z3_params_set_bool", "ctrl_c", 0) // leave SIGINT to Go
	return s
}

func (s *Solver) set(setter, name string, value uintptr) {
	params := s.call("Z3_mk_params")
	s.call("Z3_params_inc_ref", params)
	s.call(setter, params, s.symbol(name), value)
	s.call("Z3_solver_set_params", s.solver, params)
	s.failed()
	s.call("Z3_params_dec_ref", params)
}

// Close frees the solver.
func (s *Solver) Close() {
	s.call("Z3_solver_dec_ref", s.solver)
	for _, ast := range s.kept {
		s.call("Z3_dec_ref", ast)
	}
	s.context.Close()
}

// Limit makes each later check answer Unknown after that much work, in Z3's rlimit units.
func (s *Solver) Limit(work uint32) { s.set("Z3_params_set_uint", "rlimit", uintptr(work)) }

// do calls a function of the solver, unless something has failed.
func (s *Solver) do(name string, args ...uintptr) (result uintptr) {
	if s.err == nil {
		result = s.call(name, append([]uintptr{s.solver}, args...)...)
		s.failed()
	}
	return result
}

// Assert adds formulas.
func (s *Solver) Assert(formulas ...*term.Term) {
	for _, formula := range formulas {
		s.do("Z3_solver_assert", s.ast(formula))
	}
}

// Push starts a level of assertions.
func (s *Solver) Push() {
	s.depth++
	s.do("Z3_solver_push")
}

// Pop drops the assertions since the matching Push.
func (s *Solver) Pop() {
	s.depth--
	s.do("Z3_solver_pop", 1)
	for formula, p := range s.proxies {
		if p.depth > s.depth {
			delete(s.proxies, formula)
		}
	}
}

// Check decides the assertions together with any formulas as assumptions. It answers Unknown when ctx ends.
func (s *Solver) Check(ctx context.Context, assumptions ...*term.Term) (Answer, error) {
	s.assumed = make(map[uintptr]*term.Term, len(assumptions))
	constants := make([]uintptr, len(assumptions))
	for i, formula := range assumptions {
		constants[i] = s.ast(s.proxyFor(formula))
		s.assumed[constants[i]] = formula
	}
	if s.err != nil || ctx.Err() != nil {
		return Unknown, s.err
	}
	stop := s.context.interruptOn(ctx)
	result := int32(s.callWithArray("Z3_solver_check_assumptions", []uintptr{s.solver}, constants))
	stop()
	select {
	case <-ctx.Done():
		s.err = ctx.Err() // an interrupt can outlast the check and cut a later assertion short
		return Unknown, nil
	default:
	}
	switch {
	case s.failed(), result == 0:
		return Unknown, s.err
	case result > 0:
		return Sat, nil
	default:
		return Unsat, nil
	}
}

func (s *Solver) proxyFor(formula *term.Term) *term.Term {
	if _, ok := s.proxies[formula]; !ok {
		constant := s.pool.Symbol(s.pool.FreshName("assume"), term.Bool)
		s.Assert(s.pool.Make(term.Implies, constant, formula))
		s.proxies[formula] = proxy{constant, s.depth}
	}
	return s.proxies[formula].constant
}

// Core returns, after Unsat, the assumptions that the refutation used.
func (s *Solver) Core() ([]*term.Term, error) {
	vector := s.do("Z3_solver_get_unsat_core")
	if s.err != nil {
		return nil, s.err
	}
	s.call("Z3_ast_vector_inc_ref", vector)
	defer s.call("Z3_ast_vector_dec_ref", vector)
	core := make([]*term.Term, uint32(s.call("Z3_ast_vector_size", vector)))
	for i := range core {
		core[i] = s.assumed[s.call("Z3_ast_vector_get", vector, uintptr(i))]
	}
	return core, nil
}

// Values returns, after Sat, the model's values of terms.
// An element of an uninterpreted sort is its number within that sort. An irrational value is an error.
func (s *Solver) Values(terms ...*term.Term) ([]term.Value, error) {
	model := s.do("Z3_solver_get_model")
	if s.err != nil {
		return nil, s.err
	}
	s.call("Z3_model_inc_ref", model)
	defer s.call("Z3_model_dec_ref", model)
	values := make([]term.Value, len(terms))
	for i, t := range terms {
		const completeModel = 1
		ast, result := s.ast(t), uintptr(0)
		if s.err == nil {
			s.context.lib.call("Z3_model_eval", s.context.handle, model, ast, completeModel, uintptr(unsafe.Pointer(&result)))
		}
		if s.failed() {
			return nil, s.err
		}
		var err error
		if values[i], err = s.value(result); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (s *Solver) value(ast uintptr) (term.Value, error) {
	s.call("Z3_inc_ref", ast)
	defer s.call("Z3_dec_ref", ast)
	if truth := int32(s.call("Z3_get_bool_value", ast)); truth != 0 {
		return term.Value{Truth: truth > 0}, nil
	}
	const numeralKind = 0
	if uint32(s.call("Z3_get_ast_kind", ast)) == numeralKind {
		if number, ok := new(big.Rat).SetString(goString(s.call("Z3_get_numeral_string", ast))); ok {
			return term.Value{Number: number}, nil
		}
	}
	text := goString(s.call("Z3_ast_to_string", ast))
	parsed, err := smtlib.Parse(text)
	if err != nil || len(parsed) != 1 {
		return term.Value{}, fmt.Errorf("unexpected value from Z3: %.80q", text)
	}
	return smtlib.ParseValue(parsed[0])
}
