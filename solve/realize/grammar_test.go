package realize

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
)

const (
	threeVariables = "(declare-var a Int)(declare-var b Int)(declare-var c Int)"
	conditionals   = "((N Int) (C Bool)) ((N Int (p q r 0 1 (+ N N) (- N N) (ite C N N))) (C Bool ((< N N) (not C) (and C C))))"
)

// inGrammar returns the answer for a function of a, b and c, and has Z3 check any definition in it.
func inGrammar(t failer, definitions, grammar, constraint string) string {
	t.Helper()
	answer := mustRun(t, definitions+"(synth-fun f ((p Int) (q Int) (r Int)) Int "+grammar+")"+threeVariables+"(constraint "+constraint+")(check-synth)")
	if function, found := strings.CutPrefix(answer, "(\n"); found {
		script := definitions + strings.TrimSuffix(function, ")\n") + strings.ReplaceAll(threeVariables, "declare-var", "declare-const")
		if reply := askZ3(t, script+"(assert (not "+constraint+"))(check-sat)"); reply != "unsat" {
			t.Fatalf("%s\ngave\n%s\nand Z3 says %s", constraint, answer, reply)
		}
	}
	return answer
}

func TestGrammars(t *testing.T) {
	const y = "(f a b c)"
	for _, c := range []struct{ definitions, grammar, constraint, want string }{
		{"", conditionals, "(and (<= " + y + " a) (<= " + y + " b) (<= " + y + " c) (or (= " + y + " a) (= " + y + " b) (= " + y + " c)))", `Int \(ite \(`},
		{"", conditionals, "(= " + y + " (abs (- a b)))", `Int \(ite \(< `},
		{"", "((N Int)) ((N Int (p (+ N N))))", "(= " + y + " (* 3 a))", `Int [(+ p)]+\n`},
		{"", "((N Int ((Variable Int) (Constant Int) (* N N))))", "(= " + y + " (* 17 c))", `Int \(\* (r 17|17 r)\)`},
		{"(define-fun dec ((n Int)) Int (- n 1))", "((N Int)) ((N Int (q (dec N))))", "(< " + y + " (- b 1))", `Int \(dec \(dec q\)\)`},
		{"", "((S Int) (L Int)) ((S Int ((- L L))) (L Int (p q)))", "(= " + y + " c)", `^infeasible\n$`},
		{"", conditionals, "(= (* 2 " + y + ") a)", `^infeasible\n$`},
		{"", "((N Int)) ((N Int ((Constant Int))))", "(= " + y + " (+ 2 3))", `^fail\n; .*constants`},
	} {
		if got := inGrammar(t, c.definitions, c.grammar, c.constraint); !regexp.MustCompile(c.want).MatchString(got) {
			t.Errorf("%s in %s gave\n%s", c.constraint, c.grammar, got)
		}
	}
}

func TestAnyTermOfAGrammarIsFoundAgain(t *testing.T) {
	seeded.Check(t, 15, func(t *rapid.T) {
		leaf := func() string { return rapid.SampledFrom([]string{"a", "b", "c", "1"}).Draw(t, "leaf") }
		target := fmt.Sprintf("(ite (< %s %s) (+ %s %s) (- %s %s))", leaf(), leaf(), leaf(), leaf(), leaf(), leaf())
		got := inGrammar(t, "", conditionals, "(= (f a b c) "+target+")")
		if !regexp.MustCompile(`^\(\n\(define-fun f \(\(p Int\) \(q Int\) \(r Int\)\) Int (ite|not|and|[-+<pqr01() ])+\n\)\n$`).MatchString(got) {
			t.Fatalf("%s gave\n%s", target, got)
		}
	})
}
