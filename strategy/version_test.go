package strategy

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

var newest = Z3Version("5.1.0")

func TestVersionsAreInOrder(t *testing.T) {
	texts := []string{"", "4.8.12", "4.8.16", "4.13.3", "5.0.0", "5.1.0.0", "10.0"}
	for i, a := range texts {
		for k, b := range texts {
			if Z3Version(a).Before(Z3Version(b)) != (i < k) {
				t.Errorf("%q and %q are out of order", a, b)
			}
		}
	}
	for fault := range Fault(len(curedIn)) {
		if newest.Has(fault) || !Z3Version("4.8.12").Has(fault) {
			t.Errorf("fault %d is in Z3 5, or not in the oldest", fault)
		}
	}
}

// A demonstration is a script that is sent to a fresh z3, and a judge of its reply. The reply to one that hangs is cut short.
type demonstration struct {
	script  string
	shows   func(reply string) bool
	isRaced bool // a timer must expire at the right moment, so the fault may stay hidden
}

// expiring tries a slice under each limit. Where one ends the strategy, there is neither a "next" nor an answer.
func expiring(query, sequence string, limits ...int) demonstration {
	for _, limit := range limits {
		query += fmt.Sprintf(`(check-sat-using (or-else (try-for (then %s fail) %d) (echo "next")))`, sequence, limit)
	}
	return demonstration{query, func(reply string) bool {
		return strings.Count(reply, "next")+strings.Count(reply, "sat\n") < len(limits)
	}, true}
}

func counting(tactic string) string {
	return "(reset)" + largeFormula(true) + "(apply " + tactic + " :print false)(get-info :rlimit)"
}

const triangular = "(define-fun-rec sum ((n Int)) Int (ite (<= n 0) 0 (+ n (sum (- n 1)))))(declare-const k Int)(assert (< 2 k 5))(assert (= (sum k) 7))"

var demonstrations = [len(curedIn)]demonstration{
	ExpiryEscapes: expiring(largeFormula(false), "simplify solve-eqs cofactor-term-ite", 2, 5, 10, 20, 40),
	MBQIEscapes:   expiring(endless(), "(using-params smt :ematching false)", 15, 20, 25, 30, 40, 50, 60, 75, 90),
	TimersHang:    expiring(largeFormula(false), "qfnia", 100, 150, 200),
	ParOrForgets:  {script: triangular + "(check-sat-using (par-or fail smt))", shows: func(reply string) bool { return reply != "unsat\n" }},
	MacrosForget:  {script: triangular + "(apply quasi-macros)", shows: func(reply string) bool { return !strings.Contains(reply, ":depth 0") }},
	ParOrUncounted: {
		script: counting("(then simplify bit-blast)") + counting("(par-or fail (then simplify bit-blast))"),
		shows: func(reply string) bool {
			var bare, shielded int
			_, err := fmt.Sscanf(reply, "(:rlimit %d)\n(:rlimit %d)", &bare, &shielded)
			return err != nil || shielded < bare/2
		},
	},
}

// The table must agree with the Z3 at hand. Run this under a new one to see what it needs.
func TestEachFaultIsWhereTheTableSays(t *testing.T) {
	for i, d := range demonstrations {
		fault, z3 := Fault(i), stockZ3(t)
		version, patience := versionOf(t, z3), time.Minute
		if fault == TimersHang && version.Has(fault) {
			patience = 3 * time.Second
		}
		hang := time.AfterFunc(patience, z3.Kill)
		reply := z3.Eval(t.Context(), d.script)
		hang.Stop()
		// Between the versions that have been tried, the table may err on the safe side.
		isKnown := slices.Contains([]Z3{Z3Version("4.8.12"), Z3Version("4.13.3")}, version)
		switch shown := d.shows(reply); {
		case shown && !version.Has(fault), !shown && version.Has(fault) && isKnown && !d.isRaced:
			t.Errorf("fault %d: the table says %v, and Z3 %q", fault, version.Has(fault), reply)
		default:
			t.Logf("fault %d: the table says %v, and it showed: %v", fault, version.Has(fault), shown)
		}
	}
}
