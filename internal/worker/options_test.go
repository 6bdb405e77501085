package worker

import (
	"fmt"
	"os/exec"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/solver"
)

// chained needs three rounds of instantiation, so a low threshold makes Z3 give up.
const chained = `(declare-fun f (Int) Int)(declare-fun g (Int) Int)(declare-fun h (Int) Int)(declare-const n Int)
(assert (forall ((i Int)) (! (> (f i) (g (+ i 1))) :pattern ((f i)))))
(assert (forall ((i Int)) (! (> (g i) (h (+ i 1))) :pattern ((g i)))))
(assert (forall ((i Int)) (! (> (h i) 0) :pattern ((h i)))))
(assert (< (f n) 0))
`

const shallow = "(set-option :auto_config false)\n(set-option :smt.mbqi false)\n(set-option :smt.case_split 3)\n" +
	"(set-option :smt.qi.eager_threshold 1)\n(set-option :smt.qi.lazy_threshold 1)\n"

// pigeons takes Z3 minutes.
func pigeons() string {
	var text, names strings.Builder
	for i := range 17 {
		fmt.Fprintf(&text, "(declare-const p%d Int)(assert (and (<= 0 p%[1]d) (< p%[1]d 16)))\n", i)
		for j := range i {
			fmt.Fprintf(&names, "(assert (not (= p%d p%d)))", i, j)
		}
	}
	return text.String() + names.String()
}

func TestAQuerysOptionsHoldForItAlone(t *testing.T) {
	withEachZ3(t, Options{Jobs: 1}, func(t *testing.T, pool *Pool) {
		before := expect(t, pool, Job{Formula: Text(chained)}, Unsat)
		expect(t, pool, Job{Formula: Text(shallow + chained)}, Unknown)
		expect(t, pool, Job{Formula: Text(shallow + "(push 1)" + chained)}, Unknown)
		expect(t, pool, Job{Formula: Text(shallow + chained), Strategy: "smt"}, Unknown)
		expect(t, pool, Job{Formula: Text(shallow + chained), Strategy: "(using-params smt :qi.eager_threshold 10.0)"}, Unsat)
		expect(t, pool, Job{Formula: Text("(set-option :tactic.default_tactic |skip|)\n(set-logic UFLIA)\n" + chained)}, Unknown)
		expect(t, pool, Job{Formula: Text("(set-option :smt.of_a_later_version 1)\n(set-option :produce-proofs true)\n" + chained)}, Unsat)
		expect(t, pool, Job{Formula: Text("(set-option :memory_max_size 90)\n(assert true)")}, Sat)
		if got := expect(t, pool, Job{Kind: Script, Formula: Text("(get-option :memory_max_size)")}, Done); got.Output == "90\n" {
			t.Error("the limit on memory has stayed")
		}
		if after := expect(t, pool, Job{Formula: Text(chained)}, Unsat); after.Rlimit != before.Rlimit {
			t.Errorf("rlimit %d, and then %d", before.Rlimit, after.Rlimit)
		}
	})
}

func TestCoresAreOnInAScript(t *testing.T) {
	withEachZ3(t, Options{}, func(t *testing.T, pool *Pool) {
		script := Text("(set-option :produce-unsat-cores true)\n(assert (! false :named a))(check-sat)(get-unsat-core)")
		if got := expect(t, pool, Job{Kind: Script, Formula: script}, Done); got.Output != "unsat\n(a)\n" {
			t.Errorf("got %q", got.Output)
		}
	})
}

func TestAQueryCannotRaiseAProgramsMemoryLimit(t *testing.T) {
	program, err := exec.LookPath("z3")
	if err != nil {
		t.Skip("there is no z3 program")
	}
	for asked, want := range map[string]string{"90000": "500", "0": "500", "200": "200"} {
		process, err := solver.Z3{Program: program}.Start([]string{"-in", "-memory:500"}, false)
		if err != nil {
			t.Fatal(err)
		}
		got := solver.Run(process, "(set-option :memory_max_size "+asked+")", "(get-option :memory_max_size)", time.Minute, func(solver.Stage, Result) {})
		if process.Close(); got.Output != want+"\n" {
			t.Errorf("asked for %s, and got %+v", asked, got)
		}
	}
}

func TestAQuerysOwnLimitIsNoAbort(t *testing.T) {
	withEachZ3(t, Options{}, func(t *testing.T, pool *Pool) {
		for _, limit := range []string{":rlimit 1", ":rlimit 30000", ":timeout 50"} {
			query := Text("(set-option " + limit + ")\n(set-logic QF_LIA)\n" + pigeons())
			for _, tactic := range []string{"", "(then simplify solve-eqs smt)"} {
				if got := expect(t, pool, Job{Formula: query, Strategy: tactic}, Unknown); got.Aborted() {
					t.Errorf("%s, %q: %+v", limit, tactic, got)
				}
			}
			expect(t, pool, Job{Kind: Inspect, Formula: query, Strategy: "simplify"}, Done)
		}
	})
}

func TestAComplaintCountsTheLinesOfTheQuery(t *testing.T) {
	withEachZ3(t, Options{}, func(t *testing.T, pool *Pool) {
		query := Text("(set-option :smt.no_such 1)\n(set-logic QF_LIA)\n(assert true)\n(assert oops)\n")
		if got := expect(t, pool, Job{Formula: query}, BadFormula); !strings.HasPrefix(got.Output, "line 4 column 8: ") {
			t.Errorf("got %q", got.Output)
		}
	})
}

func TestModelsOfToolsQueries(t *testing.T) {
	withEachZ3(t, Options{}, func(t *testing.T, pool *Pool) {
		for query, proven := range map[Text]bool{
			"(declare-const p Bool)(assert (! (or (! p :lblneg a) (not p)) :lblpos b))":                                  true,
			"(declare-const x Float32)(assert (and (fp.isNaN x) (= ((_ fp.to_ubv 8) RNE x) #x2a)))":                      true,
			"(declare-const a (Array Int Int))(declare-const b (Array Int Int))(assert (distinct a b))":                  true,
			`(declare-const s String)(assert (= (str.to_int s) 12))`:                                                     true,
			"(declare-sort U 0)(declare-fun p (U) Bool)(assert (exists ((x U) (y U)) (and (p x) (not (p y)))))":          false,
			"(set-logic HORN)(declare-fun p (Int) Bool)(assert (p 1))(assert (forall ((x Int)) (=> (p x) (>= x 0))))":    false,
			"(set-option :rlimit 100000)\n(set-logic QF_LIA)\n(declare-const x Int)(assert (> x 3))(assert (< x 99999))": true,
		} {
			if got := expect(t, pool, Job{Formula: query}, Sat); proven && !got.Proven() {
				t.Errorf("%s: %+v", query, got)
			}
		}
	})
}

func TestAMethodsGlobalOptionsHoldForItAlone(t *testing.T) {
	withEachZ3(t, Options{Jobs: 1}, func(t *testing.T, pool *Pool) {
		const deeper = "(using-params smt :global.smt.qi.eager_threshold 10.0)"
		if got := expect(t, pool, Job{Formula: Text(shallow + chained), Strategy: deeper}, Unsat); got.CPU <= 0 && runtime.GOOS == "linux" {
			t.Errorf("it took %v", got.CPU)
		}
		expect(t, pool, Job{Formula: Text(chained), Strategy: "(using-params smt :auto_config false :mbqi false :global.smt.qi.max_instances 0)"}, Unknown)
		expect(t, pool, Job{Formula: Text(chained), Strategy: "(using-params smt :auto_config false :mbqi false)"}, Unsat)
		expect(t, pool, Job{Formula: Text(chained), Strategy: "(using-params smt :global.smt.nonesuch 1)"}, BadStrategy)
	})
}

// The new core takes each of these theories for uninterpreted. The quantifier keeps the model from being evaluated.
func TestTheNewCoreNeverGetsAWrongSatThrough(t *testing.T) {
	const vague = "(declare-fun f (Int) Int)(assert (forall ((i Int)) (>= (f i) (f 0))))"
	pool := newPool(t, Options{Jobs: 1})
	for _, unsat := range []string{
		`(declare-const s String)(declare-const k Int)(assert (= k (str.len s)))(assert (or (= s "p") (= s "pq")))(assert (> k 2))`,
		`(declare-const s (Seq Int))(declare-const k Int)(assert (= k (seq.len s)))(assert (< (* 2 k) 0))`,
		`(declare-const s String)(declare-const t String)(assert (str.in_re s (re.+ (str.to_re "p"))))(assert (or (= s "q") (= s (str.++ "q" t))))`,
	} {
		for _, query := range []string{unsat, vague + unsat} {
			result, err := pool.Run(t.Context(), Job{Formula: Text(query), Strategy: "(using-params smt :global.sat.smt true)", Limit: time.Second})
			if err != nil || result.Status == Sat {
				t.Errorf("%s: got %+v, %v", query, result, err)
			}
		}
	}
}
