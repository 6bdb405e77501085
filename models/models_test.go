package models

import (
	"context"
	"fmt"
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
		endsInDefault := parts[len(parts)-2].String() == strategy.Deciding(strategy.DefaultTactic(model.Logic)).String()
		_, isDefault := Default(strings.ToLower(model.Name))
		if answer != "sat\n" || len(model.Text()) > 4096 || !endsInDefault ||
			model.Logic != model.Name || isDefault != model.BeatsDefault {
			t.Errorf("%s: Z3 says %s for\n%s", model.Name, answer, model.Text())
		}
	}
}

func ExampleParse() {
	model, _ := Parse("mine", "; fastsmt strategy format: 1\n; z3: 4.8.12\n(then simplify smt)")
	fmt.Println(model.Z3Version, model.Strategy)
	// Output: 4.8.12 (then simplify smt)
}
