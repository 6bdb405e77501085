package solve

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

const (
	integers = "(declare-const x Int)(declare-const y Int)(declare-const z Int)"
	// Z3 does not decide these two. The bounded engine refutes the first.
	noCubes   = "(= (+ (* x x x) (* y y y) (* z z z)) 13)"
	hardCubes = "(= (+ (* x x x) (* y y y) (* z z z)) 114)"
	// Z3 heeds a limit on this one, and needs hours without.
	factoring = "(declare-const a (_ BitVec 96))(declare-const b (_ BitVec 96))(assert (bvult #x000000000000000000000001 a))(assert (bvule a b))" +
		"(assert (bvult b #x000000000000ffffffffffff))(assert (= (bvmul a b) #x1fffffffffffffffffffffff))"
	// Squares has no model in small bit-vectors.
	squares = integers + "(assert (> z 3))(assert (> y (* z z)))(assert (> x (* y y)))"
)

// transcript returns the replies to script, then the warnings and the trace.
func transcript(t *testing.T, script string, options Options) string {
	t.Helper()
	var output, notes strings.Builder
	options.Trace, options.Warnings = &notes, &notes
	if options.Strategy != "" {
		path := filepath.Join(t.TempDir(), "s.smt2")
		if err := os.WriteFile(path, []byte(options.Strategy), 0o666); err != nil {
			t.Fatal(err)
		}
		options.Strategy = path
	}
	if err := Run(t.Context(), strings.NewReader(script), &output, options); err != nil && !errors.Is(err, ErrRejected) {
		t.Fatal(err)
	}
	return output.String() + "--\n" + notes.String()
}

func TestReplies(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, script string
		options      Options
		want         string // a regular expression
	}{
		{"a strategy's model", "(declare-const b (_ BitVec 8))(declare-const r Real)(assert (= (bvmul b #x03) #x0f))(assert (= (* 2 r) 1))(check-sat)(get-value (b (+ r r)))",
			Options{Engine: Z3, Strategy: "(then simplify smt)"}, `^sat\n\(\(b #x05\)\n \(\(\+ r r\) 1.0\)\)\n.*strategy: sat`},
		{"an irrational model", "(declare-const r Real)(assert (= (* r r) 2))(assert (> r 0))(check-sat)(get-value ((* r r)))",
			Options{Engine: Z3, Strategy: "qfnra-nlsat"}, `^sat\n\(\(\(\* r r\) 2.0\)\)\n.*strategy: sat`},
		{"a model with functions and sorts", "(declare-sort U)(declare-const a U)(declare-fun f (U) Int)(declare-const n Int)(assert (= (f a) n 4))(check-sat)(get-value ((f a)))",
			Options{Engine: Z3, Strategy: "smt"}, `^sat\n\(\(\(f a\) 4\)\)\n.*strategy: sat`},
		{"a strategy that gives up", squares + "(check-sat)",
			Options{Engine: Z3, Strategy: "(then add-bounds simplify nla2bv simplify bit-blast sat)"}, `^sat\n.*strategy: unknown.*z3: sat`},
		{"a strategy that Z3 rejects", squares + "(check-sat)", Options{Engine: Z3, Strategy: "no-such-tactic"}, `^sat\n.*default takes over.*z3: sat`},
		{"a strategy with an invalid model", "(declare-const a (_ BitVec 8))(declare-const b (_ BitVec 8))(assert (= b #x00))(assert (distinct (bvudiv a b) #xff))(check-sat)",
			Options{Engine: Z3, Strategy: "(then (using-params simplify :hi_div0 false) smt)"}, `^unsat\n.*invalid model.*z3: unsat`},
		{"a model in which the assertions have no value", "(set-logic QF_LIA)" + integers + "(assert (> x y))(assert (> y x))(check-sat)",
			Options{Engine: Z3, Strategy: "(then nla2bv smt)"}, `^unsat\n`},
		{"a model is checked through names and assumptions", integers + "(assert (! (or (! (> x 2) :named a) (= (div y 0) 1)) :named b))(assert (not a))(check-sat-assuming (b (> z 0)))",
			Options{Engine: Z3, Strategy: "(then simplify smt)"}, `^sat\n--\n[^\n]*strategy: sat`},
		{"a strategy's model in decimals", "(set-option :pp.decimal true)(declare-const r Real)(assert (= (* r r) 2))(assert (> r 0))(check-sat)(get-value (r))",
			Options{Engine: Z3, Strategy: "qfnra-nlsat"}, `^sat\n\(\(r 1.414\d+\?\)\)\n.*strategy: sat`},
		{"a sort that only other logics have", "(set-logic QF_UF)(declare-sort Set 0)(declare-const a Set)(assert (distinct a a))(check-sat)", Options{}, `^unsat\n`},
		{"a datatype too, with a model from elsewhere", "(set-logic QF_DT)(declare-datatype String ((nil)))(declare-const a String)(check-sat)(get-value (a))",
			Options{Engine: Z3, Strategy: "smt"}, `^sat\n\(\(a nil\)\)\n`},
		{"a sort declared twice", "(set-logic QF_UF)(declare-sort U 0)(declare-sort U 0)(check-sat)", Options{}, `^\(error [^\n]*\nsat\n`},
		{"a negated assertion", "(assert-not true)(check-sat)", Options{}, `^unsat\n`},
		{"global declarations outlive partial pops", "(set-option :global-declarations true)(push 2)(declare-const w Int)(pop 1)(pop 1)(assert (< w w))(check-sat)", Options{}, `^unsat\n`},
		{"a reset drops negated assertions", "(assert-not true)(reset-assertions)(check-sat)", Options{}, `^sat\n`},
		{"the user's own tactic", "(set-logic QF_LIA)" + integers + "(assert (< x y))(check-sat)", Options{Engine: Z3, Parameters: []string{"tactic.default_tactic=skip"}}, `^unknown\n`},
		{"a proof from the program", "(set-option :produce-proofs true)(assert-not true)(check-sat)(get-proof)", Options{}, `^unsat\n.*\(asserted `},
		{"higher-order with bit-vectors", "(declare-const b (_ BitVec 4))(declare-fun g ((_ BitVec 4)) Int)(declare-fun h ((-> (_ BitVec 4) Int)) (_ BitVec 4))(assert (= (h g) b #x3))" +
			"(check-sat)(get-value ((bvadd b (h g))))(assert (bvult (h g) #x2))(check-sat)",
			Options{}, `^sat\n\(\(\(bvadd b \(h g\)\) #x6\)\)\nunsat\n`},
		{"higher-order with a theory that we lack", "(set-logic HO_ALL)(assert (< pi 3))(check-sat)", Options{}, `^\(error [^\n]*\nunknown\n`},
		{"higher-order with plain assertions", "(declare-fun h ((-> Int Int)) Int)" + integers + "(assert (= x 2))(check-sat)(get-value ((+ x 1)))", Options{}, `^sat\n\(\(\(\+ x 1\) 3\)\)\n`},
		{"a hard check among incremental ones", integers + "(push)(assert " + noCubes + ")(check-sat)(pop)(assert (= x 2))(check-sat)(get-value (x))",
			Options{}, `^unsat\nsat\n\(\(x 2\)\)\n.*bounded: unsat`},
		{"a core without Z3's help", "(set-option :produce-unsat-cores true)" + integers + "(assert (! " + noCubes + " :named cubes))(check-sat)(get-unsat-core)",
			Options{}, `^unsat\n\(cubes\)\n`},
		{"a small core", "(set-option :produce-unsat-cores true)" + integers + "(assert (! (> x 0) :named a))(assert (! (> y 0) :named b))(assert (! (< x 0) :named c))(check-sat)(get-unsat-core)",
			Options{}, `^unsat\n\((a c|c a)\)\n`},
		{"failed assumptions", "(set-option :produce-unsat-assumptions true)(declare-const p Bool)(declare-const q Bool)(assert (! (not p) :named n))(check-sat-assuming (q p))(get-unsat-assumptions)",
			Options{}, `^unsat\n\(p\)\n`},
		{"a proof", "(set-option :produce-proofs true)(assert false)(check-sat)(get-proof)", Options{}, `^unsat\n.*\(asserted false\)`},
		{"assertions", "(set-option :produce-assertions true)" + integers + "(assert (> x 0))(get-assertions)", Options{}, `^\(\(> x 0\)\)\n`},
		{"an objective is left to Z3", integers + "(assert (< 2 x 9))(maximize x)(check-sat)(get-value (x))", Options{}, `^sat\n\(\(x 8\)\)\n`},
		{"rules too", "(declare-var x Int)(declare-rel p (Int))(rule (p 1))(rule (=> (p x) (p x)))(query p)", Options{}, `^sat\n`},
		{"division by zero", integers + "(assert (= y 0))(assert (= (div x y) 5))(check-sat)(get-value ((div x y)))", Options{Engine: Bounded}, `^sat\n\(\(\(div x y\) 5\)\)\n`},
		{"a timeout, and on", "(push)" + factoring + "(set-option :timeout 50)(check-sat)(get-info :reason-unknown)(set-option :timeout 0)(pop)(check-sat)",
			Options{}, `^unknown\n\(:reason-unknown "\w+"\)\nsat\n`},
		{"an empty box", squares + "(check-sat)(get-info :reason-unknown)(get-model)", Options{Engine: Bounded, Bound: 9}, `^unknown\n.*no model from -9 to 9.*model is not available`},
		{"beyond the chosen engine", "(declare-const r Real)(assert (> r 0))(check-sat)", Options{Engine: Enumerate}, `^unknown\n.*only quantifier-free`},
		{"a rejected assertion does not count", integers + "(assert (and false w))(declare-const w Bool)(check-sat)", Options{}, `^\(error .*\nsat\n`},
		{"Z3's own place", "\n  (declare-const x Int) (assert (> y 0))", Options{}, `^\(error "line 2 column 35: unknown constant y"\)`},
		{"a compliant session", "(declare-const b (_ BitVec 2))(assert (= b b))(check-sat)", Options{Parameters: []string{"smtlib2_compliant=true"}}, `^success\nsuccess\nsat\n--`},
		{"higher-order, in any logic", "(declare-fun f (Int) Int)(declare-fun g (Int) Int)(declare-fun h ((-> Int Int)) Int)(assert (= (h f) 7))(assert (< (h g) 7))" +
			"(check-sat)(get-value ((h f) (= f g)))(check-sat-assuming ((= f g)))(assert (f g))",
			Options{}, `^sat\n\(\(\(h f\) 7\)\n \(\(= f g\) false\)\)\nunsat\n\(error .*higherorder: sat`},
		{"a functional equation", "(declare-fun f (Real) Real)(assert (forall ((x Real) (y Real)) (= (f (+ x y)) (+ (f x) y))))(assert (= (f 0.0) 1.0))(check-sat)(get-value ((f 2.0)))",
			Options{}, `^sat\n\(\(\(f 2.0\) 3.0\)\)\n`},
		{"a minimal core", "(set-option :produce-unsat-cores true)(set-option :smt.core.MINIMIZE true)" + integers + "(declare-const w Int)" +
			"(assert (! (> w 0) :named low))(assert (! " + noCubes + " :named cubes))(assert (! (< w 9) :named high))(check-sat)(get-unsat-core)", Options{}, `^unsat\n\(cubes\)\n.*bounded: unsat`},
		{"questions after another engine's unsat", integers + "(assert " + noCubes + ")(check-sat)(get-info :all-statistics)(get-info :reason-unknown)\n (get-model)(get-unsat-core)",
			Options{}, `^unsat\n.*:rlimit-count.*:reason-unknown ""\)\n\(error "line 2 column 11: model is not.*not enabled.*bounded: unsat`},
		{"questions after another engine's sat", squares + "(check-sat)(labels)(define-fun big () Bool (> x 9))(set-option :pp.decimal true)(get-value (big))(assert (< x 0))(check-sat)",
			Options{Engine: Bounded, Statistics: true}, `^sat\n\(labels\)\n\(\(big true\)\)\nunsat\n\(.*:rlimit-count`},
		{"each model", squares + "(check-sat)(check-sat)", Options{Engine: Bounded, Models: true}, `^(sat\n\(\n(  \(define-fun . \(\) Int\n +\d+\)\n){3}\)\n){2}--`},
		{"a limit on work keeps the engines out", "(set-option :RLIMIT 5000)" + integers + "(assert " + noCubes + ")(check-sat)", Options{Timeout: time.Minute}, `^unknown\n--\n[^\n]*no other engine runs: :rlimit[^\n]*\n[^\n]*z3: unknown[^\n]*\n$`},
		{"labels do not keep out a refutation", integers + "(assert (! " + noCubes + " :lblpos here))(check-sat)", Options{}, `^unsat\n--`},
		{"an assertion that Z3 half takes keeps them out", integers + "(assert (> x 0) 1)(assert " + noCubes + ")(check-sat)", Options{Engine: Bounded}, `\nunknown\n--\n.*not certain`},
		{"a rejected assertion does not", integers + "(assert (and false w))(assert " + noCubes + ")(check-sat)(assert w)", Options{}, `^\(error [^\n]*\nunsat\n\(error "line 1 column 154: .*bounded: unsat`},
		{"our limit holds where the script lifts Z3's", "(set-option :timeout 0)" + "(push)" + factoring + "(check-sat)(get-info :reason-unknown)(pop)(check-sat)",
			Options{Timeout: 50 * time.Millisecond, Engine: Z3}, `^unknown\n\(:reason-unknown "timeout"\)\n`},
		{"a warning comes once", "(declare-fun f (Int) Int)(push)(assert (forall ((a Int) (b Int)) (! (> (f a) (* b 0)) :pattern ((f a)))))(check-sat)(echo \"on\")(check-sat)",
			Options{Engine: Bounded}, `--\nWARNING[^W]*$`},
		{"first-order again after a reset", "(set-logic HO_ALL)(declare-const f (-> Int Int))(check-sat)(reset)(declare-const s String)(assert (= (str.len s) (- 1)))(check-sat)", Options{}, `^sat\nunsat\n`},
		{"rules under a logic", "(set-logic ALL)(declare-var x Int)(declare-rel p (Int))(rule (p 1))(query p)", Options{}, `^sat\n`},
		{"synthesis", "(declare-const a Int)(assert-synth ((x Int)) ((y Int)) (> y x))", Options{}, `define-fun y .*realize`},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			if got := transcript(t, c.script, c.options); !regexp.MustCompile("(?s)" + c.want).MatchString(got) {
				t.Errorf("got\n%s\nwant %s", got, c.want)
			}
		})
	}
}

func TestEachCommandIsAnsweredBeforeTheNextArrives(t *testing.T) {
	t.Parallel()
	input, commands := io.Pipe()
	replies, output := io.Pipe()
	done := make(chan error)
	go func() { done <- Run(t.Context(), input, output, Options{}) }()
	lines := bufio.NewScanner(replies)
	for _, turn := range [][2]string{
		{"(assert nothing)", "(error"}, {"(set-option :print-success true)", "success"}, {"(declare-const x Int)", "success"},
		{"(push)", "success"}, {"(check-sat)", "sat"}, {"(exit)", "success"},
	} {
		if _, err := io.WriteString(commands, turn[0]); err != nil || !lines.Scan() || !strings.HasPrefix(lines.Text(), turn[1]) {
			t.Fatalf("%s: got %q, %v", turn[0], lines.Text(), err)
		}
	}
	if err := <-done; !errors.Is(err, ErrRejected) {
		t.Errorf("got %v", err)
	}
}

func TestAHardCheckAmongEasyOnesGetsEveryEngine(t *testing.T) {
	t.Parallel()
	easy := strings.Repeat("(push)(assert (> x 0))(check-sat)(pop)", 100)
	var output strings.Builder
	err := Run(t.Context(), strings.NewReader(integers+easy+"(push)(assert "+noCubes+")(check-sat)(pop)"+easy), &output, Options{})
	if sats := strings.Repeat("sat\n", 100); err != nil || output.String() != sats+"unsat\n"+sats {
		t.Errorf("got %q, %v", output.String(), err)
	}
}

func TestCancellingEndsACheck(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	var output strings.Builder
	err := Run(ctx, strings.NewReader(integers+"(assert "+hardCubes+")(check-sat)"), &output, Options{})
	if !errors.Is(err, context.DeadlineExceeded) || output.Len() > 0 {
		t.Errorf("got %q, %v", output.String(), err)
	}
}

func TestRecordedQueriesStandAloneAndOnce(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	script := "(set-logic QF_LIA)(declare-const x Int)(declare-const p Bool)(assert (=> p (< x x)))" +
		"(push)(assert (> x 1))(check-sat)(pop)(push)(assert (>   x 1))(check-sat)(pop)(check-sat-assuming (p))"
	transcript(t, script, Options{Record: folder})
	transcript(t, script, Options{Record: folder})
	files, _ := filepath.Glob(filepath.Join(folder, "[^.]*"))
	var answers strings.Builder
	for _, file := range files {
		if err := RunFile(t.Context(), file, &answers, Options{Engine: Z3}); err != nil {
			t.Error(err)
		}
	}
	if got := answers.String(); got != "sat\nunsat\n" && got != "unsat\nsat\n" {
		t.Errorf("%d files answer %q", len(files), got)
	}
}

// A tool that waits for each reply has its checks sent with no echo before them.
func TestAHardCheckOfAToolThatWaitsGetsEveryEngine(t *testing.T) {
	t.Parallel()
	input, commands := io.Pipe()
	replies, output := io.Pipe()
	done := make(chan error)
	go func() { done <- Run(t.Context(), input, output, Options{}) }()
	lines := bufio.NewScanner(replies)
	for _, turn := range [][2]string{
		{integers + "(push)(check-sat)", "sat"}, {"(assert (> x 0))(check-sat)", "sat"}, {"(pop)(push)(assert " + noCubes + ")(check-sat)", "unsat"},
		{"(pop)(check-sat)", "sat"}, {"(assert none)(assert (< x x))(check-sat)", `(error "line 5 column 8`}, {"", "unsat"}, {"(check-sat)(exit)", "unsat"},
	} {
		if _, err := io.WriteString(commands, turn[0]+"\n"); err != nil || !lines.Scan() || !strings.HasPrefix(lines.Text(), turn[1]) {
			t.Fatalf("%s: got %q, %v", turn[0], lines.Text(), err)
		}
	}
	if err := <-done; !errors.Is(err, ErrRejected) {
		t.Errorf("got %v", err)
	}
}
