package normalize

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/proofcheck"
	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/smtlib/smtlibtest"
	"github.com/fastsmt/fastsmt/internal/term"
)

type fataler interface{ Fatal(...any) }

func must(t fataler, err error) {
	if err != nil {
		t.Fatal(err)
	}
}

func parse(t fataler, text string) []*smtlib.Expr {
	exprs, err := smtlib.Parse(text)
	must(t, err)
	return exprs
}

func checkProof(t fataler, script, proof string) error {
	read, err := proofcheck.ReadScript(parse(t, script))
	must(t, err)
	return read.Check(strings.NewReader(proof))
}

// proved normalizes script, and checks the proof and that the output can be read.
func proved(t fataler, script string, options Options) (output, proof string) {
	var out, steps bytes.Buffer
	options.Proof = &steps
	must(t, Script(&out, parse(t, script), options))
	must(t, checkProof(t, script, steps.String()))
	_, err := smtlib.ReadVerbatim(term.NewPool(), parse(t, out.String()))
	must(t, err)
	return out.String(), steps.String()
}

func lastAssertion(t fataler, script string) *nameless {
	exprs := parse(t, script)
	return toNameless(exprs[len(exprs)-1].List[1], nil)
}

func TestDatatypes(t *testing.T) {
	const declarations = `(declare-datatype Stack (par (T) ((empty) (on (top T) (below (Stack T))))))
		(declare-const s (Stack Int))(declare-const fs (Stack (-> Int Bool)))`
	for formula, want := range map[string]string{
		"((lambda ((F (-> (Stack Int) (Stack Int)))) (= s (F s))) (on 1))": `\(= s \(\(as on \(Stack Int\)\) 1 s\)\)`,
		"(let ((on 2)) (top fs on))":                                       `\(\(top fs\) 2\)`,
		// The inner s must not capture the one in the value of n.
		"(forall ((s (Stack Int))) (match s ((empty true) ((on n r) (exists ((s (Stack Int))) (= n (top s)))))))": `\(= \(top s!\d+\) \(top s!\d+\)\)`,
	} {
		output, _ := proved(t, declarations+"(assert "+formula+")", Options{})
		tops := regexp.MustCompile(`\(top s!\d+\)`).FindAllString(output, 2)
		if !regexp.MustCompile(want).MatchString(output) || len(tops) == 2 && tops[0] == tops[1] {
			t.Errorf("%s became %s", formula, output)
		}
		proved(t, declarations+"(assert (not "+formula+"))", Options{Skolemize: true})
	}
}

func TestPaperExamples(t *testing.T) {
	for _, example := range []struct{ declarations, formula, want, rules string }{
		{"(declare-fun p (U U) Bool)(declare-const a U)", "((lambda ((x U)) (p x x)) a)", "(p a a)", "refl cong beta"},
		{
			"(declare-fun p (U) Bool)(declare-fun f (U) U)(declare-fun k ((-> U Bool)) Bool)",
			"(k (lambda ((x U)) ((lambda ((y U)) ((lambda ((z U)) (p z)) y)) (f x))))",
			"(k (lambda ((w U)) (p (f w))))", "refl cong beta bind",
		},
		{
			"(declare-fun p (U) U)(declare-fun k ((-> U U)) Bool)",
			`(k (lambda ((y U)) (((lambda ((x (-> U U))) ((lambda ((z (-> U U))) z) x)) (lambda ((x U)) y))
				((lambda ((x U)) (p x)) y))))`,
			"(k (lambda ((w U)) w))", "refl cong beta bind trans",
		},
	} {
		output, proof := proved(t, "(declare-sort U 0)"+example.declarations+"(assert "+example.formula+")", Options{})
		if lastAssertion(t, output).String() != lastAssertion(t, "(assert "+example.want+")").String() {
			t.Errorf("got %s, want %s", output, example.want)
		}
		for rule := range strings.FieldsSeq(example.rules) {
			if !strings.Contains(proof, ":rule "+rule) {
				t.Errorf("no %s in\n%s", rule, proof)
			}
		}
	}
}

func TestNormalFormIsTheNamelessOneAndProofsCheck(t *testing.T) {
	seeded.Check(t, 100, func(t *rapid.T) {
		script := smtlibtest.Declarations + "(assert " + smtlibtest.Formula(t, 5) + ")"
		t.Log(script)
		output, _ := proved(t, script, Options{})
		if strings.Contains(output, "define-fun") {
			t.Skip("too large for a tree")
		}
		if got, want := lastAssertion(t, output).String(), lastAssertion(t, script).normal().String(); got != want {
			t.Fatalf("got  %s\nwant %s", got, want)
		}
		if skolemized, _ := proved(t, script, Options{Skolemize: true}); strings.Contains(skolemized, "choice") {
			t.Fatal(skolemized)
		}
	})
}

func TestScripts(t *testing.T) {
	const declarations = "(declare-const c Int)\n(declare-fun p (Int Int) Bool)\n"
	renumbered := regexp.MustCompile(`!\d+`)
	for _, test := range []struct{ script, want string }{
		{"(assert (let ((x 5) (y 1.50)) (< (- x) (/ y 3) -2)))", "(assert (and (< (to_real (- 5)) (/ 1.5 3.0)) (< (/ 1.5 3.0) -2.0)))"},
		{"(define-fun d ((x Int)) Bool (let ((y c)) (p x y))) (assert (forall ((c Int)) (d c)))",
			"(define-fun d ((x! Int)) Bool (p x! c)) (assert (forall ((c! Int)) (p c! c)))"},
		{"(assert (! (let ((x c)) (p x x)) :named |a b|)) (check-sat-assuming ((not |a b|))) (get-value (|a b|))",
			"(assert (! (p c c) :named |a b|)) (check-sat-assuming ((not (p c c)))) (get-value ((p c c)))"},
		{"(assert (forall ((x Int)) (exists ((y Int) (z Int)) (p (+ x y) z))))",
			"(declare-fun y! (Int) Int) (declare-fun z! (Int) Int) (assert (forall ((x! Int)) (p (+ x! (y! x!)) (z! x!))))"},
		{"(assert (=> (forall ((x Int)) (p x x)) (= false (exists ((x Int)) (p x c)))))",
			"(declare-fun x! () Int) (assert (=> (p x! x!) (= false (exists ((x Int)) (p x c)))))"},
		{"(push 1) (declare-const v Int) (assert (p v v)) (pop 1) (declare-const v Bool) (assert v) (exit) (assert w)",
			"(push 1) (declare-const v Int) (assert (p v v)) (pop 1) (declare-const v Bool) (assert v) (exit)"},
		{"(define-fun d () Bool (let ((x c)) (p x x))) (assert d)", "(define-fun d () Bool (p c c)) (assert (p c c))"},
		{"(assert (let ((v #x0f)) (= ((_ extract 3 0) v) (_ bv15 4))))", "(assert (= ((_ extract 3 0) #x0f) (_ bv15 4)))"},
	} {
		output, _ := proved(t, declarations+test.script, Options{Skolemize: true})
		got := strings.Join(strings.Fields(renumbered.ReplaceAllString(strings.TrimPrefix(output, declarations), "!")), " ")
		if got != test.want {
			t.Errorf("got  %s\nwant %s", got, test.want)
		}
	}
}

func TestInstantiation(t *testing.T) {
	instances := map[string]*smtlib.Expr{"P": parse(t, "(lambda ((n Int)) (> n c))")[0]}
	output, proof := proved(t, "(declare-const c Int)(assert (forall ((P (-> Int Bool))) (P 1)))", Options{Instances: instances})
	if !strings.HasSuffix(output, "(assert (> 1 c))\n") || !strings.Contains(proof, "forall_inst") {
		t.Error(output, proof)
	}
}

// redexes returns a script with count redexes of one shape.
func redexes(shape string, count int) string {
	var opening, closing strings.Builder
	last := "a"
	for i := range count {
		switch shape {
		case "wide":
			fmt.Fprintf(&opening, "((lambda ((x Int)) (f x)) %d) ", i)
		case "arguments":
			opening.WriteString("((lambda ((x Int)) (f x)) ")
			closing.WriteString(")")
		case "bodies":
			fmt.Fprintf(&opening, "((lambda ((x%d Int)) ", count-i)
			fmt.Fprintf(&closing, ") (f x%d))", i+2)
			last = "x1"
		case "doubling":
			opening.WriteString("(let ((a (+ a a))) ")
			closing.WriteString(")")
		}
	}
	return fmt.Sprintf("(declare-const a Int)(declare-const x%d Int)(declare-fun f (Int) Int)(assert (distinct 0 %s%s%s))",
		count+1, &opening, last, &closing)
}

var shapes = []string{"wide", "arguments", "bodies", "doubling"}

func TestOutputAndProofGrowLinearly(t *testing.T) {
	for _, shape := range shapes {
		smallOutput, small := proved(t, redexes(shape, 200), Options{})
		largeOutput, large := proved(t, redexes(shape, 2000), Options{})
		if len(large) > 13*len(small) || len(largeOutput) > 13*len(smallOutput) {
			t.Errorf("%s: the proof grew from %d to %d bytes, the output from %d to %d", shape, len(small), len(large), len(smallOutput), len(largeOutput))
		}
	}
}

func TestSharedDefinitionsAreProvedOnce(t *testing.T) {
	script := "(declare-fun p (Int) Bool)(define-fun d0 () Bool (let ((x 1)) (p x)))"
	for i := range 60 {
		script += fmt.Sprintf("(define-fun d%d () Bool (and (forall ((x Int)) (or (p x) d%d)) (forall ((y Int)) (or d%[2]d (p y)))))", i+1, i)
	}
	if _, proof := proved(t, script+"(assert d60)", Options{}); len(proof) > 200_000 {
		t.Errorf("the proof has %d bytes", len(proof))
	}
}

func TestNestedQuantifiersAreSkolemizedInOnePass(t *testing.T) {
	const depth = 5000
	var script strings.Builder
	script.WriteString("(declare-fun p (Int) Bool)(declare-const x0 Int)(assert ")
	for i := range depth {
		fmt.Fprintf(&script, "(exists ((x%d Int)) (and (p x%d) ", i+1, i)
	}
	output, _ := proved(t, script.String()+"true"+strings.Repeat(")", 2*depth+1), Options{Skolemize: true})
	if strings.Contains(output, "exists") {
		t.Error("a quantifier is left")
	}
}

func TestExplosionMeetsTheLimit(t *testing.T) {
	script := "(declare-fun f (Int) Int)(assert (= 0 (let ((twice (lambda ((g (-> Int Int)) (x Int)) (g (g x))))) (" +
		strings.Repeat("(twice ", 40) + "f" + strings.Repeat(")", 40) + " 0))))"
	err := Script(io.Discard, parse(t, script), Options{})
	if err == nil || !strings.Contains(err.Error(), "line 1 column 26: the normal form is too large") {
		t.Error(err)
	}
}

func TestCorpusIsProved(t *testing.T) {
	paths, _ := filepath.Glob("../../../shared/corpus/higher-order/*.smt2")
	if len(paths) == 0 {
		t.Skip("no corpus")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			must(t, err)
			proved(t, string(text), Options{})
			proved(t, string(text), Options{Skolemize: true})
		})
	}
}

func BenchmarkNormalizeAndCheck(b *testing.B) {
	for _, shape := range shapes {
		for _, count := range []int{10_000, 100_000} {
			b.Run(fmt.Sprint(shape, "/", count), func(b *testing.B) {
				script := redexes(shape, count)
				for b.Loop() {
					var proof strings.Builder
					must(b, Script(io.Discard, parse(b, script), Options{Proof: &proof}))
					must(b, checkProof(b, script, proof.String()))
				}
			})
		}
	}
}
