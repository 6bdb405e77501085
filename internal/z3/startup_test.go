package z3

import "testing"

func TestEveryLogicDecidesEveryTheory(t *testing.T) {
	lib, err := Load("")
	if err != nil {
		t.Fatal(err)
	}
	contradictions := []string{
		"(declare-const x Int)(declare-const y Int)(assert (< x y))(assert (< y x))",
		"(declare-const x Int)(declare-const y Int)(assert (= (* 2 x) (+ (* 2 y) 1)))",
		"(declare-const x (_ BitVec 4))(declare-const y (_ BitVec 4))(assert (bvult x y))(assert (bvult y x))",
		"(declare-const a (Array Bool Bool))(declare-const p Bool)(declare-const q Bool)(assert (= p q))(assert (not (select (store a p true) q)))",
	}
	for _, logic := range []string{"QF_UF", "QF_BV", "QF_LIA", "QF_NIA"} {
		for _, contradiction := range contradictions {
			for _, push := range []string{"", "(push)"} {
				c := lib.NewContext()
				c.Start(logic)
				if got := c.Eval(t.Context(), push+contradiction+"(check-sat)"); got != "unsat\n" {
					t.Errorf("%s %s%s: got %s", logic, push, contradiction, got)
				}
				c.Close()
			}
		}
	}
}

func TestStartingLeavesTheDefaultTacticAlone(t *testing.T) {
	lib, err := Load("")
	if err != nil {
		t.Fatal(err)
	}
	defer lib.ResetGlobals()
	for _, test := range []struct{ tactic, want string }{{"", "sat\n"}, {"skip", "unknown\n"}} {
		lib.SetGlobal("tactic.default_tactic", test.tactic)
		c := lib.NewContext()
		got := c.Eval(t.Context(), "(set-logic QF_LIA)(declare-const x Int)(assert (> x 0))(check-sat)")
		tactic, _ := lib.global("tactic.default_tactic")
		if c.Close(); got != test.want || tactic != test.tactic {
			t.Errorf("with %q: got %s and %q", test.tactic, got, tactic)
		}
	}
}
