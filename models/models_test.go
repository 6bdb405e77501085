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
	if _, err := Parse("name", "; fastsmt strategy format: 2\nsmt"); err == nil || !strings.Contains(err.Error(), "version 2") {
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
		parts := model.Strategy.Parts()
		own := strategy.DefaultTactic(model.Logic)
		endsInDefault := parts[len(parts)-2].String() == strategy.Deciding(own).String() || parts[len(parts)-1].String() == own.String()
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
	if model, err := Parse("old", old); err != nil || model.Strategy.String() != want {
		t.Errorf("got %v, %v", model.Strategy, err)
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
