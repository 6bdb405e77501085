package worker

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/z3"
)

const (
	growing = Text(`(declare-const x Int)(declare-const y Int)(declare-const z Int)
		(assert (> z 3))(assert (! (> y (* z z)) :named second))(assert (> x (* y y)))`)
	endless = Text(`(declare-const x Int)(declare-const y Int)(declare-const z Int)
		(assert (= (+ (* x x x) (* y y y) (* z z z)) 33))`)
)

func newPool(t *testing.T, options Options) *Pool {
	t.Helper()
	lib, err := z3.Load("")
	if err != nil {
		t.Fatal(err)
	}
	options.Jobs = 1
	pool := NewPool(lib, options)
	t.Cleanup(pool.Close)
	return pool
}

func expect(t *testing.T, pool *Pool, job Job, want Status) Result {
	t.Helper()
	if job.Limit == 0 {
		job.Limit = 30 * time.Second
	}
	result, err := pool.Run(t.Context(), job)
	if err != nil || result.Status != want {
		t.Fatalf("%q: got %+v, %v; want %s", job.Strategy, result, err, want)
	}
	return result
}

func childPid(t *testing.T, pool *Pool) int {
	t.Helper()
	expect(t, pool, Job{Formula: growing}, Sat)
	child := <-pool.idle
	pool.idle <- child
	return child.command.Process.Pid
}

// withEachZ3 runs a test on the library and on the program.
func withEachZ3(t *testing.T, options Options, test func(*testing.T, *Pool)) {
	t.Run("library", func(t *testing.T) { test(t, newPool(t, options)) })
	t.Run("program", func(t *testing.T) {
		program, err := exec.LookPath("z3")
		if err != nil {
			t.Fatal(err)
		}
		test(t, Open(solver.Choice{Program: program}, options))
	})
}

func TestStatuses(t *testing.T) { withEachZ3(t, Options{}, testStatuses) }

func testStatuses(t *testing.T, pool *Pool) {
	expect(t, pool, Job{Formula: growing}, Sat)
	expect(t, pool, Job{Formula: growing + "(assert (< x 0))", Strategy: "smt"}, Unsat)
	expect(t, pool, Job{Formula: growing, Strategy: "simplify"}, Unknown)
	expect(t, pool, Job{Formula: growing, Strategy: "fail"}, Unknown)
	expect(t, pool, Job{Formula: growing, Strategy: "no-such-tactic"}, BadStrategy)
	expect(t, pool, Job{Formula: growing, Strategy: "(using-params smt :no_such true)"}, BadStrategy)
	expect(t, pool, Job{Formula: Text("(assert undeclared)")}, BadFormula)
	expect(t, pool, Job{Formula: endless, Limit: 50 * time.Millisecond}, Timeout)
	if got := expect(t, pool, Job{Kind: Script, Formula: Text(`(echo "hi")`)}, Done); got.Output != "hi\n" {
		t.Errorf("script printed %q", got.Output)
	}
}

func TestUnderApproximationIsNoRefutation(t *testing.T) {
	expect(t, newPool(t, Options{}), Job{Formula: growing, Strategy: "(then add-bounds simplify nla2bv simplify bit-blast sat)"}, Unknown)
}

func TestInvalidModelIsCaught(t *testing.T) {
	formula := Text(`(declare-const x (_ BitVec 8))(declare-const y (_ BitVec 8))
		(assert (= y #x00))(assert (! (= (bvudiv x y) #x01) :named quotient))`)
	pool := newPool(t, Options{})
	expect(t, pool, Job{Formula: formula}, Unsat)
	// This parameter changes what division by zero means.
	expect(t, pool, Job{Formula: formula, Strategy: "(then (using-params simplify :hi_div0 false) smt)"}, InvalidModel)
}

func TestAModelWithNoValueIsInvalid(t *testing.T) {
	formula := Text(`(set-logic QF_LIA)(declare-const x Int)(declare-const y Int)(declare-const z Int)
		(assert (< (+ (* 3 x) (* 2 y)) 0))(assert (<= (* 5 z) (* 3 x)))(assert (>= (+ (* 2 y) (* 5 z)) 0))`)
	pool := newPool(t, Options{})
	// Under a linear logic, smt takes bit-vectors for an uninterpreted sort.
	if result, _ := pool.Run(t.Context(), Job{Formula: formula, Strategy: "(then nla2bv smt)", Limit: time.Minute}); result.Status == Sat {
		t.Error("a wrong sat was believed")
	}
	expect(t, pool, Job{Formula: Text("(set-logic QF_NIA)(declare-const x Int)(assert (= (div 5 x) 77))")}, Sat)
	expect(t, pool, Job{Formula: Text("(set-logic QF_NRA)(declare-const x Real)(assert (= (* x x) 2))(assert (> (/ x 0) 1))")}, Sat)
}

func TestRlimitDoesNotDependOnEarlierJobs(t *testing.T) {
	pool := newPool(t, Options{})
	job := Job{Formula: growing, Strategy: "(then simplify smt)"}
	first := expect(t, pool, job, Sat)
	expect(t, pool, Job{Kind: Script, Formula: "(set-option :smt.arith.solver 2)" + growing + "(check-sat)"}, Done)
	if second := expect(t, pool, job, Sat); first.Rlimit == 0 || first.Rlimit != second.Rlimit {
		t.Errorf("rlimit was %d, then %d", first.Rlimit, second.Rlimit)
	}
}

func TestRlimitMatchesTheZ3Command(t *testing.T) {
	const sum = "(declare-const x Int)(declare-const y Int)(assert (or (> (+ x y) 7) (< x y)))(assert (= (* 3 x) (+ (* 5 y) 1)))"
	choice, err := solver.ForTrials()
	if err != nil {
		t.Fatal(err)
	}
	pool := Open(choice, Options{})
	t.Cleanup(pool.Close)
	for _, job := range []Job{
		{Formula: growing, Strategy: "(then simplify solve-eqs smt)"},
		{Formula: Text("(set-logic QF_NIA)" + sum)}, // Z3's general tactic would treat it as linear
	} {
		command := exec.Command(choice.Program, "-st", "-in")
		check := "(check-sat)"
		if job.Strategy != "" {
			check = "(check-sat-using " + job.Strategy + ")"
		}
		command.Stdin = strings.NewReader(job.Formula.Text() + check)
		output, err := command.Output()
		if err != nil {
			t.Fatal(err)
		}
		var want int64
		if _, err := fmt.Sscan(strings.SplitAfter(string(output), ":rlimit-count")[1], &want); err != nil {
			t.Fatal(err)
		}
		inLibrary := expect(t, pool, job, Sat).Rlimit
		job.InProgram = true
		if got := expect(t, pool, job, Sat).Rlimit; got != want || inLibrary < want-want/4 || inLibrary > want+want/4 {
			t.Errorf("%v: rlimit %d, and %d in the library, but z3 counts %d", job, got, inLibrary, want)
		}
	}
}

func TestAnAbortIsToldFromAFailure(t *testing.T) {
	withEachZ3(t, Options{}, func(t *testing.T, pool *Pool) {
		for _, strategy := range []string{"fail", "simplify"} {
			if expect(t, pool, Job{Formula: growing, Strategy: strategy}, Unknown).Aborted() {
				t.Errorf("%s counts as an abort", strategy)
			}
		}
		choices := growing + "(assert (= x (+ (ite (> y 1) y 2) (ite (> z 1) z 2))))"
		for _, tactic := range []string{"(using-params simplify :max_steps 1)", "(using-params blast-term-ite :max_steps 1)"} {
			output := expect(t, pool, Job{Kind: Script, Formula: choices + Text("(check-sat-using (or-else "+tactic+" smt))")}, Done).Output
			if strings.Contains(output, "unknown parameter") { // Z3 5 has no max_steps for the second
				continue
			}
			if result := expect(t, pool, Job{Formula: choices, Strategy: tactic}, Unknown); result.Aborted() == strings.HasSuffix(output, "sat\n") {
				t.Errorf("%s: got %+v, and in an or-else %q", tactic, result, output)
			}
		}
	})
}

func TestAProgramThatDiesLeavesItsWords(t *testing.T) {
	program := filepath.Join(t.TempDir(), "z3")
	if err := os.WriteFile(program, []byte("#!/bin/sh\necho no licence >&2\nexit 7\n"), 0o777); err != nil {
		t.Fatal(err)
	}
	result := expect(t, Open(solver.Choice{Program: program}, Options{}), Job{Formula: growing}, Crashed)
	if result.CrashedInStrategy() || !strings.Contains(result.Output, "exit status 7\nno licence") {
		t.Errorf("got %+v", result)
	}
}

func TestInspect(t *testing.T) { withEachZ3(t, Options{}, testInspect) }

func testInspect(t *testing.T, pool *Pool) {
	inspect := func(strategy string) Result {
		return expect(t, pool, Job{Kind: Inspect, Formula: growing, Strategy: strategy}, Done)
	}
	if got := inspect("").Probes[slices.Index(Probes, "num-consts")]; got != 3 {
		t.Errorf("num-consts = %v", got)
	}
	if once, twice := inspect("simplify"), inspect("(then simplify simplify)"); once.Goal != twice.Goal {
		t.Error("equal goals differ")
	}
	if inspect("add-bounds").Goal == inspect("(using-params add-bounds :add_bound_lower -5)").Goal {
		t.Error("different goals are equal")
	}
	expect(t, pool, Job{Kind: Inspect, Formula: growing, Strategy: "fail"}, Unknown)
}

func TestFaultsCostOneJob(t *testing.T) {
	for signal, want := range map[syscall.Signal]Status{syscall.SIGKILL: Crashed, syscall.SIGSEGV: Crashed, syscall.SIGSTOP: Timeout} {
		pool := newPool(t, Options{})
		pid := childPid(t, pool)
		time.AfterFunc(500*time.Millisecond, func() { _ = syscall.Kill(pid, signal) })
		limit := 30 * time.Second
		if signal == syscall.SIGSTOP {
			limit = time.Second
		}
		expect(t, pool, Job{Formula: endless, Limit: limit}, want)
		expect(t, pool, Job{Formula: growing}, Sat)
	}
}

func TestMemoryLimit(t *testing.T) { withEachZ3(t, Options{MemoryMiB: 150}, testMemoryLimit) }

func testMemoryLimit(t *testing.T, pool *Pool) {
	huge := Text("(declare-const a (_ BitVec 4096))(declare-const b (_ BitVec 4096))(assert (= (bvmul a b) (bvadd a (bvmul b b b))))")
	expect(t, pool, Job{Formula: huge, Strategy: "(then simplify bit-blast sat)"}, OutOfMemory)
	expect(t, pool, Job{Formula: growing}, Sat)
}

func TestCancel(t *testing.T) { withEachZ3(t, Options{}, testCancel) }

func testCancel(t *testing.T, pool *Pool) {
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if _, err := pool.Run(ctx, Job{Formula: endless, Limit: time.Hour}); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatal(err)
	}
	expect(t, pool, Job{Formula: growing}, Sat)
}

func TestChildDiesWithItsParent(t *testing.T) {
	if os.Getenv("BE_THE_PARENT") != "" {
		pool := newPool(t, Options{})
		fmt.Println(childPid(t, pool))
		expect(t, pool, Job{Formula: endless, Limit: time.Minute}, Timeout)
	}
	parent := exec.Command(os.Args[0], "-test.run=^TestChildDiesWithItsParent$")
	parent.Env = append(os.Environ(), "BE_THE_PARENT=1")
	output, _ := parent.StdoutPipe()
	var pid int
	if err := parent.Start(); err != nil {
		t.Fatal(err)
	}
	if _, err := fmt.Fscan(output, &pid); err != nil {
		t.Fatal(err)
	}
	time.Sleep(200 * time.Millisecond)
	_ = parent.Process.Kill()
	_ = parent.Wait()
	for range 500 {
		stat, _ := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/stat")
		if syscall.Kill(pid, 0) != nil || strings.Contains(string(stat), ") Z ") {
			return
		}
		time.Sleep(20 * time.Millisecond)
	}
	t.Error("the child outlived its parent")
}

func TestABusyMachineIsReportedOnce(t *testing.T) {
	var warnings []string
	meter := loadMeter{warn: func(message string) { warnings = append(warnings, message) }}
	for _, share := range []time.Duration{95, 50, 95, 95, 50, 50, 40, 40} {
		meter.add(share*loadWindow/200, loadWindow/2)
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], "only 50%") {
		t.Errorf("got %q", warnings)
	}
}
