package solve

import "testing"

func TestAMethodsGlobalOptionsAreSetForIt(t *testing.T) {
	// With no instances allowed, only a method that allows them has an answer.
	const starved = "(set-option :auto_config false)(set-option :smt.mbqi false)(set-option :smt.ematching false)(declare-fun f (Int) Int)(declare-const n Int)" +
		"(assert (forall ((i Int)) (! (> (f i) i) :pattern ((f i)))))(assert (< (f n) n))(check-sat)"
	const method = "(using-params smt :global.smt.ematching true)"
	expect(t, transcript(t, starved, Options{Prior: "none"}), `^unknown\n`)
	for _, strategy := range []string{method, planOf("smt", "500", method, "5000"), "; fastsmt strategy format: 2\n; options: smt.ematching=true\nsmt"} {
		expect(t, transcript(t, starved, Options{Strategy: strategy}), `^unsat\n`)
	}
	expect(t, transcript(t, "(assert false)(check-sat)", Options{Engine: Z3, Strategy: "(using-params smt :global.nonesuch 1)"}), `^unsat\n.*default takes over`)
}

func TestTheNewCoreIsNotBelievedOnStrings(t *testing.T) {
	const unsat = `(declare-const s String)(declare-const k Int)(assert (= k (str.len s)))(assert (or (= s "p") (= s "pq")))(assert (> k 2))`
	for _, script := range []string{unsat, unsat + "(declare-fun f (Int) Int)(assert (forall ((i Int)) (>= (f i) (f 0))))"} {
		expect(t, transcript(t, script+"(check-sat)", Options{Engine: Z3, Strategy: "(using-params smt :global.sat.smt true)"}), `^unsat\n`)
	}
}
