package models

import (
	"strings"
	"testing"

	"github.com/fastsmt/fastsmt/strategy"
)

func TestAFileKeepsGlobalOptionsInItsHeader(t *testing.T) {
	s, err := strategy.Parse("(or-else (try-for (then (using-params smt :relevancy 0 :global.smt.seq.min_unfolding 16) fail-if-undecided) 50) default)")
	if err != nil {
		t.Fatal(err)
	}
	text := Model{Strategy: s, Logic: "QF_S", Z3Version: "5.1.0"}.Text()
	if !strings.Contains(text, "format: 2\n") || !strings.Contains(text, "; options: smt.seq.min_unfolding=16\n") || strings.Contains(text, "global") {
		t.Errorf("got %s", text)
	}
	if read, err := Parse("f", text); err != nil || read.Strategy.String() != s.String() {
		t.Errorf("got %v, %v", read.Strategy, err)
	}
	if plain := (Model{Strategy: strategy.Tactic("smt")}).Text(); !strings.Contains(plain, "format: 1\n") {
		t.Errorf("an earlier release could have read %s", plain)
	}
	for _, bad := range []string{"a", "a=", "=1", "a=1)(exit", "a=|b"} {
		if _, err := Parse("f", "; fastsmt strategy format: 2\n; options: "+bad+"\nsmt"); err == nil {
			t.Errorf("took %s", bad)
		}
	}
}
