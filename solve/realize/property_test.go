package realize

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
)

func pick(t *rapid.T, choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "choice") }

func randomFormula(t *rapid.T, depth int, atom func() string) string {
	if depth == 0 {
		return fmt.Sprintf(pick(t, "%s", "(not %s)"), atom())
	}
	op := pick(t, "and", "or", "and", "=>", "=")
	return fmt.Sprintf("(%s %s %s)", op, randomFormula(t, depth-1, atom), randomFormula(t, rapid.IntRange(0, depth-1).Draw(t, "depth"), atom))
}

func randomComparison(t *rapid.T, leaves ...string) string {
	multiple := func() string {
		return fmt.Sprintf(pick(t, "%s", "%s", "(- %s)", "(* 2 %s)", "(* 3 %s)"), pick(t, leaves...))
	}
	return fmt.Sprintf("(%s %s (+ %s %s))", pick(t, "<=", "<", "=", ">="), multiple(), multiple(), pick(t, "0", "1", "(- 2)", multiple()))
}

// checkMaximal asks Z3 for an input outside the precondition that has a solution.
// Z3 may fail to eliminate the quantifier; only a counterexample counts.
func checkMaximal(t *rapid.T, s spec, hidden, tactic string) string {
	answer, verdict, preamble := s.solve(t)
	if verdict == "partial" || verdict == "unrealizable" {
		query := "(assert (not applies))(assert (exists (" + eachPair(s.outputs, binding) + ") (forall (" + hidden + ") " + s.formula + ")))"
		reply := askZ3(t, preamble+query+"(check-sat-using (try-for "+tactic+" 500))")
		if reply == "sat" || strings.Contains(reply, "error") {
			t.Fatalf("%s\ngave\n%s\nand Z3 says %s", s, answer, reply)
		}
	}
	return answer
}

func TestRandomArithmetic(t *testing.T) {
	for sort, extras := range map[string][]string{
		"Int":  {"(mod y 2)", "(div u 2)", "(abs u)", "(ite (< y a) u b)"},
		"Real": {"(abs y)", "(ite (< u a) y b)"},
	} {
		t.Run(sort, func(t *testing.T) {
			seeded.Check(t, 30, func(t *rapid.T) {
				leaves := []string{"y", "u", "a", "b", pick(t, "y", "z"), pick(t, "u", "v"), pick(t, append([]string{"y", "a"}, extras...)...)}
				formula := randomFormula(t, 2, func() string { return randomComparison(t, leaves...) })
				typed := strings.NewReplacer("T", sort).Replace
				s := spec{typed("(declare-const u T)(declare-const v T)"), "u v", typed("a T, b T"), typed("y T, z T"), formula}
				if answer := checkMaximal(t, s, typed("(u T) (v T)"), "(then simplify qsat)"); strings.HasPrefix(answer, "unknown") {
					t.Fatalf("%s\ngave\n%s", s, answer)
				}
			})
		})
	}
}

func TestRandomFunctions(t *testing.T) {
	for _, sort := range []string{"E", "Int"} {
		t.Run(sort, func(t *testing.T) {
			seeded.Check(t, 30, func(t *rapid.T) {
				element := func() string { return fmt.Sprintf(pick(t, "%s", "%s", "(f %s)"), pick(t, "y", "u", "a", "b", "y")) }
				formula := randomFormula(t, 2, func() string {
					if relation := pick(t, "=", "p", "<"); relation == "=" || relation == "<" && sort == "Int" {
						return "(" + relation + " " + element() + " " + element() + ")"
					}
					return "(p " + element() + ")"
				})
				typed := strings.NewReplacer("T", sort).Replace
				s := spec{
					typed("(declare-sort E 0)(declare-const u T)(declare-fun f (T) T)(declare-fun p (T) Bool)"),
					pick(t, "u", "u p", "u f", "u f p"), typed("a T, b T"), typed("y T"), formula,
				}
				if s.hidden == "u" {
					checkMaximal(t, s, typed("(u T)"), "smt")
				} else {
					s.solve(t) // Z3 cannot quantify over functions
				}
			})
		})
	}
}
