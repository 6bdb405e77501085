package z3

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// newTestSolver returns a solver, and a reader of terms over a few symbols.
func newTestSolver(t *testing.T) (*Solver, func(string) []*term.Term) {
	t.Helper()
	lib, err := Load("")
	if err != nil {
		t.Fatal(err)
	}
	scope := smtlib.NewScope(term.NewPool())
	read := func(text string) (terms []*term.Term) {
		exprs, err := smtlib.Parse(text)
		for i := 0; err == nil && i < len(exprs); i++ {
			var declared bool
			if declared, err = scope.Declare(exprs[i]); !declared {
				terms = append(terms, nil)
				terms[len(terms)-1], err = scope.Term(exprs[i])
			}
		}
		if err != nil {
			t.Fatal(err)
		}
		return terms
	}
	read(`(declare-sort E 0)(declare-const a E)(declare-const b E)(declare-fun f (E) Int)(declare-const m (Array Int Int))
		(declare-const x Int)(declare-const y Int)(declare-const z Int)(declare-const pi Real)`)
	s := lib.NewSolver(scope.Pool)
	t.Cleanup(s.Close)
	return s, read
}

func expectAnswer(t *testing.T, s *Solver, want Answer, assumptions ...*term.Term) {
	t.Helper()
	if got, err := s.Check(t.Context(), assumptions...); got != want || err != nil {
		t.Fatalf("got %s and %v, want %s", got, err, want)
	}
}

func TestSolverValues(t *testing.T) {
	s, read := newTestSolver(t)
	s.Assert(read("(= (* 3 pi) (- 1)) (= (f a) (abs (- 7))) (= (f b) (div (- 7) 2))")...)
	expectAnswer(t, s, Sat)
	values, err := s.Values(read("pi (f a) (f b) (< pi 0) a b x")...)
	if err != nil || fmt.Sprint(values[:4]) != "[{false -1/3} {false 7/1} {false -4/1} {true <nil>}]" || values[4].Equal(values[5]) {
		t.Errorf("got %v and %v", values, err)
	}
}

func TestSolverLevelsAndCores(t *testing.T) {
	s, read := newTestSolver(t)
	assumptions := read("(> y 0) (> x 5)")
	for range 2 { // the second time, the assumptions' proxies have been popped
		s.Push()
		s.Assert(read("(forall ((n Int)) (=> (> n 3) (< x n)))")...)
		expectAnswer(t, s, Unsat, assumptions...)
		if core, err := s.Core(); err != nil || !slices.Equal(core, assumptions[1:]) {
			t.Errorf("got the core %v and %v", core, err)
		}
		s.Pop()
	}
	expectAnswer(t, s, Sat, assumptions...)
}

func TestSolverLimits(t *testing.T) {
	const hard = "(= (+ (* x x x) (* y y y) (* z z z)) 33)"
	s, read := newTestSolver(t)
	s.Limit(2000)
	expectAnswer(t, s, Unknown, read(hard)...)
	expectAnswer(t, s, Unsat, read("false")...)

	s, read = newTestSolver(t)
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if answer, err := s.Check(ctx, read(hard)...); answer != Unknown || err != nil {
		t.Errorf("got %s and %v after the deadline", answer, err)
	}
}

func TestSolverRefusesArrays(t *testing.T) {
	s, read := newTestSolver(t)
	s.Assert(read("(> (select m 0) 0)")...)
	if answer, err := s.Check(t.Context()); answer != Unknown || err == nil {
		t.Errorf("got %s and %v", answer, err)
	}
}
