package solve

// Declarations and assertions wait until something depends on them, and are
// then settled together: accepted onto the stack, or rejected with an error.
// Z3 is the judge, with two exceptions. Plain arithmetic is accepted without
// it, because loading Z3 takes longer than the bounded engine needs for most
// formulas. And a higher-order script is judged by our own reader, because Z3
// cannot read it.

import (
	"errors"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/higherorder"
)

func (s *session) settle() error {
	if s.batch.checks > 0 {
		return s.runBatch()
	}
	waiting := s.waiting
	s.waiting = s.waiting[:0]
	for len(waiting) > 0 {
		if c := waiting[0]; s.settleAlone(c) {
			waiting = waiting[1:]
			continue
		}
		count := 1
		for count < len(waiting) && !endsBatch(waiting[count]) && !s.revives(waiting[count-1]) {
			count++
		}
		settled, err := s.settleInZ3(waiting[:count])
		if err != nil {
			return err
		}
		waiting = waiting[settled:]
	}
	return nil
}

// settleAlone reports whether it could settle c without Z3.
func (s *session) settleAlone(c command) bool {
	firstLogic := c.role == logicChoice && len(c.List) == 2 && s.stack.logic == "" && s.stack.untouched()
	_, isPlain := plainLogics[c.argument(1)]
	switch {
	case c.role == remark: // kept from Z3, which would judge its answer by :status
	case firstLogic && strings.HasPrefix(c.argument(1), "HO_"):
		s.becomeHigherOrder()
		s.stack.apply(c)
	case c.role == logicChoice && len(c.List) == 2 && !firstLogic:
		s.reject(c.List[1].Pos.Errorf("the logic must be set once, before any declaration"))
		return true
	case s.higherOrder:
		if err := s.applyHigherOrder(c); err != nil {
			// What our reader takes for an unknown symbol or a wrong sort may be a theory that it lacks.
			if s.reject(err); c.role == assertion || errors.Is(err, smtlib.ErrUnsupported) {
				s.stack.lose(c)
			}
			return true
		}
	case s.z3.context != nil:
		return false
	case firstLogic && isPlain:
		s.stack.apply(c)
	case c.role != declaration && c.role != assertion || !s.acceptPlain(c):
		return false
	}
	s.accepted(c)
	return true
}

func (s *session) accepted(c command) {
	if c.role == assertion || c.role == stacking || c.role == extension {
		s.last = nil
	}
	s.witness.close()
	s.incremental = s.incremental || c.Head() == "push"
	s.succeed()
}

// settleInZ3 returns how many of commands it settled: all, unless one turns out to need another judge.
func (s *session) settleInZ3(commands []command) (int, error) {
	replies, err := s.z3.replies(s.ctx, commands...)
	if err != nil {
		return 0, err
	}
	for i, c := range commands {
		switch reply := replies[i]; {
		case isError(reply) && s.shadowsSort(c, reply):
			return i, s.moveToProgram(c)
		case isError(reply) && (c.role == declaration || c.role == assertion):
			higherOrder, err := s.isHigherOrder(c)
			if higherOrder {
				s.becomeHigherOrder()
				return i, nil
			}
			if s.relay(reply, c); c.spellsFunctions() && (s.stack.fault != nil || errors.Is(err, smtlib.ErrUnsupported)) {
				s.stack.lose(c) // neither judge can read all of the script
			}
		case reply == "":
			s.stack.apply(c)
			s.accepted(c)
			if s.revives(c) {
				return i + 1, s.revive()
			}
		case !isError(reply) && !strings.HasPrefix(reply, "unsupported"):
			s.stack.apply(c)
			s.last = nil
			s.print(reply)
		default:
			s.relay(reply, c)
		}
	}
	return len(commands), nil
}

// revives reports whether c is a pop whose declarations must be made again in Z3.
func (s *session) revives(c command) bool { return c.Head() == "pop" && s.stack.keepsDeclarations() }

func (s *session) revive() error {
	declarations := slices.DeleteFunc(s.stack.survivors, func(c command) bool { return c.role != declaration })
	_, err := s.z3.replies(s.ctx, declarations...)
	return err
}

func (s *session) becomeHigherOrder() {
	s.higherOrder = true
	s.z3.close()
	s.stack.admitTheories()
}

func (s *session) applyHigherOrder(c command) error {
	switch {
	case c.role == logicChoice:
		return c.Pos.Errorf("expected (set-logic name)")
	case c.role != stacking:
		return s.stack.accept(c, nil)
	case c.levels() < 0:
		return c.Pos.Errorf("expected (%s numeral)", c.Head())
	case c.Head() == "pop" && c.levels() > s.stack.depth:
		return c.Pos.Errorf("cannot pop %d levels; there are %d", c.levels(), s.stack.depth)
	}
	s.stack.apply(c)
	return nil
}

// isHigherOrder reports whether c, which Z3 rejects, is well formed and uses functions as values.
// The error is our reader's.
func (s *session) isHigherOrder(c command) (bool, error) {
	s.stack.admitTheories()
	formula, err := s.stack.try(c)
	if err != nil {
		return false, err
	}
	if formula != nil {
		return higherorder.Applies([]*term.Term{formula}), nil
	}
	return c.spellsFunctions(), nil
}

// plainLogics gives the sort of numbers in each logic that is accepted without Z3.
var plainLogics = map[string]*term.Sort{"": term.Int, "ALL": term.Int, "QF_NIA": term.Int, "QF_LIA": term.Int, "QF_NRA": term.Real}

// acceptPlain accepts c if it is arithmetic over the numbers of this logic.
func (s *session) acceptPlain(c command) bool {
	numbers := plainLogics[s.stack.logic]
	declares := c.Head() == "declare-const" || c.Head() == "declare-fun"
	if numbers == nil || c.role == declaration && (!declares || slices.Contains(operatorNames, c.argument(1))) {
		return false
	}
	err := s.stack.accept(c, func(formula *term.Term) bool {
		if formula == nil {
			declared := s.stack.scope.Declared()
			formula = declared[len(declared)-1]
		}
		plain := true
		term.Walk(func(t *term.Term) bool {
			plain = plain && (t.Sort() == term.Bool || t.Sort() == numbers) && !t.Op().IsBinder()
			return plain
		}, formula)
		return plain
	})
	return err == nil
}

// operatorNames are built into Z3, which has rules of its own for declaring them again.
var operatorNames = strings.Fields("true false not and or xor => implies iff ite = distinct + - * / div mod rem abs <= < >= > pi euler _ as")
