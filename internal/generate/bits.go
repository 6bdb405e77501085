package generate

import "fmt"

func word(value, width int) string { return fmt.Sprintf("(_ bv%d %d)", value, width) }

// parserPath is a path condition from symbolic execution of a file parser, which checks bytes and a running hash.
func parserPath(s *script) {
	const sort = "(_ BitVec 32)"
	hash, multiplier := word(s.IntN(1<<16), 32), word(2*s.IntN(1<<s.between(3, 16))+1, 32)
	for range s.between(2, 14) {
		input := s.declare("byte", "(_ BitVec 8)")
		low := s.between(0, 96)
		s.assert("and", call("bvuge", input, word(low, 8)), call("bvule", input, word(low+s.between(9, 127), 8)))
		mixed := call([]string{"bvadd", "bvxor"}[s.IntN(2)], call("bvmul", hash, multiplier), call("(_ zero_extend 24)", input))
		hash = s.define(sort, mixed)
		if s.IntN(3) == 0 {
			s.assert([]string{"bvult", "bvsgt", "distinct"}[s.IntN(3)], hash, word(s.IntN(1<<31), 32))
		}
	}
	s.assert("=", call("bvand", hash, word(1<<s.between(4, 24)-1, 32)), word(s.IntN(16), 32))
}

// peephole is translation validation: does an expression differ from its rewritten form? Some rewrites have a bug.
func peephole(s *script) {
	width := s.between(4, 16)
	sort := fmt.Sprintf("(_ BitVec %d)", width)
	var before, after []string
	for range s.between(2, 4) {
		input := s.declare("in", sort)
		before, after = append(before, input), append(after, input)
	}
	operations := s.between(3, 9)
	bug := s.IntN(3 * operations)
	for step := range operations {
		i, j := len(before)-1, s.IntN(len(before))
		a, b := after[i], after[j]
		rewrites := [][2]string{
			{"bvadd", call("bvadd", call("bvxor", a, b), call("bvshl", call("bvand", a, b), word(1, width)))},
			{"bvsub", call("bvadd", a, call("bvnot", b), word(1, width))},
			{"bvor", call("bvsub", call("bvadd", a, b), call("bvand", a, b))},
			{"bvxor", call("bvsub", call("bvor", a, b), call("bvand", a, b))},
			{"bvmul", call("bvmul", call("bvneg", b), call("bvneg", a))},
		}
		rewrite := rewrites[s.IntN(len(rewrites))]
		if step == bug {
			rewrite[1] = call("ite", call("=", a, word(s.IntN(1<<width), width)), b, rewrite[1])
		}
		before, after = append(before, s.define(sort, call(rewrite[0], before[i], before[j]))), append(after, s.define(sort, rewrite[1]))
	}
	s.assert("distinct", before[len(before)-1], after[len(after)-1])
}
