package eval

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/worker/workertest"
	"github.com/fastsmt/fastsmt/strategy"
)

// needsMBQI has two checks. Only model-based instantiation decides the second.
func needsMBQI(count int) (scripts []string) {
	for i := range count {
		scripts = append(scripts, fmt.Sprintf(`(set-option :smt.MBQI false)(declare-fun f (Int) Int)
			(push)(assert (distinct (f %d) (f %[1]d)))(check-sat)(pop)(echo "unsat")
			(push)(assert (forall ((x Int)) (> (f x) %[1]d)))(check-sat)(pop)(exit)`, i))
	}
	return scripts
}

func TestOptionsThatDecideMoreAreBetter(t *testing.T) {
	r, err := CompareOptions(t.Context(), []strategy.Param{{Name: "smt.mbqi", Value: "true"}}, read(t, needsMBQI(8)...), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if r.Verdict != Better || r.Scripts != 8 || r.Checks != 16 || r.Z3.Solved != 8 || r.WithOptions.Solved != 16 || !slices.Equal(r.SetByTool, []string{"smt.mbqi"}) {
		t.Fatalf("got %+v", r)
	}
	report, _, _ := compare(t, "smt")
	report.Options = r
	for _, r.Verdict = range []Verdict{Better, NoGainShown} {
		page, _ := report.HTML()
		for _, text := range []string{page, report.Table()} {
			for _, paste := range []string{"(set-option :smt.mbqi true)", "smt.mbqi=true", "Your tool sets smt.mbqi"} {
				if strings.Contains(text, paste) != (r.Verdict == Better) || !strings.Contains(text, "Options alone: "+string(r.Verdict)) {
					t.Errorf("%s is wrong about %s in\n%s", r.Verdict, paste, report.Table())
				}
			}
		}
	}
}

func TestOptionsThatChangeAnAnswerAreWorse(t *testing.T) {
	formulas := read(t, "(declare-const x Int)(push)(check-sat)(assert (= (bvudiv #x01 #x00) #x01))(check-sat)")
	r, err := CompareOptions(t.Context(), []strategy.Param{{Name: "rewriter.hi_div0", Value: "false"}}, formulas, Options{})
	if err != nil || r.Verdict != Worse || !slices.Equal(r.Clashes, []string{"<script>0#2"}) {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestEachCheckOfAScriptHasTheTimeout(t *testing.T) {
	formulas := read(t, `(set-option :timeout 0)(declare-const x Int)(declare-const y Int)(declare-const z Int)
		(push)(assert (= (+ (* x x x) (* y y y) (* z z z)) 33))(check-sat)(pop)(assert (> x 0))(check-sat)`)
	r, err := CompareOptions(t.Context(), []strategy.Param{{Name: "smt.relevancy", Value: "1"}}, formulas, Options{Timeout: 300 * time.Millisecond})
	if err != nil || r.Z3.Solved != 1 || r.WithOptions.Solved != 1 || r.Z3.Wall > 3 || r.Z3.PAR2 < 0.6 || r.Verdict != NoGainShown {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	for _, options := range [][]strategy.Param{nil, {{Name: "smt.nonesuch", Value: "1"}}, {{Name: "smt.mbqi", Value: "7"}}, {{Name: "smt.mbqi", Value: "true)(assert false"}}} {
		if r, err := CompareOptions(t.Context(), options, nil, Options{}); err == nil {
			t.Errorf("%v: got %+v", options, r)
		}
	}
}

func TestAnOptionsReportCoversWhatWasFinished(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	pool, _ := workertest.Pool(t, 1)
	r, err := CompareOptions(ctx, []strategy.Param{{Name: "smt.mbqi", Value: "true"}}, read(t, needsMBQI(4)...),
		Options{Runner: pool, Progress: func(int, int) { cancel() }})
	if err != nil || r.Scripts != 1 || !strings.Contains(r.Advice(), "and 1 could be measured") {
		t.Errorf("got %+v, %v", r, err)
	}
}
