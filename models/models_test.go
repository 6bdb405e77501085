package models

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/strategy"
)

func TestHeaderSurvivesAndStaysAComment(t *testing.T) {
	model := Model{Strategy: strategy.Tactic("smt"), Logic: "QF_LIA", Z3Version: "4.8.12", Data: "a\n(exit)\rb", BeatsDefault: true}
	read, err := Parse("name", model.Text())
	if err != nil || read.Data != "a (exit) b" || read.Logic != "QF_LIA" || !read.BeatsDefault || read.Strategy.String() != "smt" {
		t.Fatalf("got %+v, %v", read, err)
	}
	if read.VersionNotice("4.8.12") != "" || !strings.Contains(read.VersionNotice("5.1.0"), "trained on Z3 4.8.12") {
		t.Error("the notice is wrong")
	}
	if _, err := Parse("name", "; fastsmt strategy format: 3\nsmt"); err == nil || !strings.Contains(err.Error(), "version 3") {
		t.Errorf("a newer format gave %v", err)
	}
}

func TestShippedModelsRunAndEndInTheDefault(t *testing.T) {
	lib, err := z3.Load("")
	if err != nil {
		t.Fatal(err)
	}
	entries, _ := shipped.ReadDir("shipped")
	if len(Shipped()) != len(entries)-1 {
		t.Errorf("only %d of the files can be read", len(Shipped()))
	}
	for _, model := range Shipped() {
		c := lib.NewContext()
		answer := c.Eval(context.Background(), "(declare-const p Bool)(assert p)"+model.Strategy.Command())
		c.Close()
		endsInDefault := len(model.Strategy.WithoutDefault(model.Logic).Sequences()) < len(model.Strategy.Sequences())
		_, isDefault := Default(strings.ToLower(model.Name))
		if answer != "sat\n" || len(model.Text()) > 4096 || !endsInDefault ||
			model.Logic != model.Name || isDefault != (model.BeatsDefault && model.NoHarmOn != "") {
			t.Errorf("%s: Z3 says %s for\n%s", model.Name, answer, model.Text())
		}
	}
}

func ExampleParse() {
	model, _ := Parse("mine", "; fastsmt strategy format: 1\n; z3: 4.8.12\n(then simplify smt)")
	fmt.Println(model.Z3Version, model.Strategy)
	// Output: 4.8.12 (then simplify smt)
}

func TestAnOldFileCannotGiveUpEarly(t *testing.T) {
	const old = "; fastsmt strategy format: 1\n; logic: HORN\n(or-else (try-for (then ctx-simplify smt fail-if-undecided) 20) default)"
	const want = "(or-else (par-or fail (try-for (then ctx-simplify smt fail-if-undecided) 20)) horn)"
	if model, err := Parse("old", old); err != nil || model.For(strategy.Z3{}).String() != want {
		t.Errorf("got %v, %v", model.Strategy, err)
	}
}

func TestZ3FiveGetsNoGuard(t *testing.T) {
	const written = "(or-else (try-for qfnia 9) (then nnf (try-for (then qe-light reduce-args smt) 9)) (par-or fail (try-for sat 9)) default)"
	newest := strategy.Z3Version("5.1.0")
	for _, header := range []string{"", "; fastsmt strategy format: 1\n; z3: 5.1.0\n"} {
		if model, err := Parse("mine", header+written); err != nil || model.For(newest).String() != written {
			t.Errorf("after %q: got %v, %v", header, model.For(newest), err)
		}
	}
	for _, model := range Shipped() {
		fitted := model.For(newest)
		if text := fitted.String(); strings.Contains(text, "par-or") || strings.Contains(text, "(= depth 0)") || fitted.Dot() != model.Strategy.Dot() {
			t.Errorf("%s: got %s", model.Name, fitted.Indented())
		}
	}
}

// The file in testdata was written before there were gates.
func TestALearnedStrategyIsRightBesideRecursiveFunctions(t *testing.T) {
	lib, err := z3.Load("")
	if err != nil {
		t.Fatal(err)
	}
	old, err := Load("testdata/4da3b98")
	if err != nil {
		t.Fatal(err)
	}
	const query = `(declare-fun key ((_ BitVec 4)) (_ BitVec 4))(declare-const n (_ BitVec 2))(assert (= (key #x1) #x2))
		(define-fun-rec last ((n (_ BitVec 2))) (_ BitVec 4) (ite (= n #b00) (key #x1) (last (bvsub n #b01))))(assert (= (last n) #x3))`
	version := strategy.Z3Version(lib.Version)
	for _, model := range append(Shipped(), old) {
		c := lib.NewContext()
		if fitted := model.For(version); !version.SafeBesideRecursion(fitted) || c.Eval(t.Context(), query+version.Command(fitted)) != "unsat\n" {
			t.Errorf("%s is wrong as\n%s", model.Name, fitted.Indented())
		}
		c.Close()
	}
}

func TestShippedFilesNeedNoMending(t *testing.T) {
	for _, model := range Shipped() {
		if text, _ := shipped.ReadFile("shipped/" + model.Name + ".smt2"); string(text) != model.Text() {
			t.Errorf("%s should be\n%s", model.Name, model.Text())
		}
	}
}

// The slices with cofactor-term-ite and blast-term-ite expire on a sum of many choices.
func TestTheShippedStrategyGetsPastSlicesThatExpire(t *testing.T) {
	script, sum, total := "(set-logic QF_LIA)", "(+", 0
	for i := range 22 {
		weight := 101 + i*i*37%2903
		script, sum = script+fmt.Sprintf("(declare-const take%d Bool)", i), sum+fmt.Sprintf(" (ite take%d %d 0)", i, weight)
		total += weight * (i % 2)
	}
	model, _ := find("QF_LIA")
	expiring := regexp.MustCompile(`\) \d+\)`).ReplaceAllString(model.Strategy.Command(), ") 3)")
	z3 := exec.Command(cmp.Or(os.Getenv("FASTSMT_Z3"), "z3"), "-in")
	z3.Stdin = strings.NewReader(fmt.Sprintf("%s(assert (= %d %s)))%s", script, total, sum, expiring))
	if answer, err := z3.Output(); string(answer) != "sat\n" {
		t.Errorf("got %s, %v", answer, err)
	}
}
