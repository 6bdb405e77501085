package strategy

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/solver"
)

// stockZ3 starts the z3 program, which $FASTSMT_Z3 can name.
func stockZ3(t *testing.T) *solver.Process {
	t.Helper()
	z3, err := solver.Find("")
	if err != nil {
		t.Fatal(err)
	}
	process, err := z3.Start([]string{"-in"}, false)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(process.Close)
	hang := time.AfterFunc(2*time.Minute, process.Kill)
	t.Cleanup(func() { hang.Stop() })
	return process
}

func versionOf(t *testing.T, z3 *solver.Process) Z3 {
	t.Helper()
	return Z3Version(strings.TrimPrefix(z3.Eval(t.Context(), "(get-info :version)"), `(:version "`))
}

// largeFormula has work for every tactic: equations, choices, bounds, products and free constants.
func largeFormula(bits bool) string {
	var text strings.Builder
	const count = 400
	sort, pattern := "Int", "(assert (<= 0 x%[1]d 1))(assert (= y%[1]d (+ (* 3 x%[1]d) (ite (< x%[2]d x%[3]d) x%[2]d %[1]d))))"+
		"(assert (or (< (* y%[2]d x%[1]d) (+ y%[3]d u%[1]d)) (and (> y%[1]d y%[2]d) (<= (+ x%[1]d x%[2]d x%[3]d) 2))))"
	if bits {
		sort, pattern = "(_ BitVec 8)", "(assert (bvule x%[1]d #x1f))(assert (= y%[1]d (bvadd x%[1]d (ite (bvult x%[2]d x%[3]d) x%[2]d x%[3]d))))"+
			"(assert (or (= (bvmul y%[2]d x%[1]d) (bvadd y%[3]d u%[1]d)) (bvult y%[1]d y%[2]d)))"
	}
	for i := range count {
		fmt.Fprintf(&text, "(declare-const x%[1]d %[2]s)(declare-const y%[1]d %[2]s)(declare-const u%[1]d %[2]s)", i, sort)
	}
	for i := range count {
		fmt.Fprintf(&text, pattern, i, (7*i+1)%count, (13*i+5)%count)
	}
	return text.String()
}

func TestASliceThatExpiresInAnyTacticPassesOn(t *testing.T) {
	for _, bits := range []bool{false, true} {
		z3, sequences := stockZ3(t), map[string]*Strategy{}
		version := versionOf(t, z3)
		z3.Eval(t.Context(), largeFormula(bits))
		for _, logic := range append(cataloguedLogics, otherLogics) {
			if catalogue := BuiltinCatalogue(logic); bits == (logic == "QF_BV") {
				for i, entry := range catalogue.Tactics {
					sequences[entry.Name] = Tactic(entry.Name)
					if !bits && slices.Contains(interruptible, entry.Name) {
						sequences[entry.Name+" in its place"] = catalogue.Sequence(catalogue.Extend(nil, catalogue.UsualStep(i)))
					}
				}
			}
		}
		for name, sequence := range sequences {
			limits := []time.Duration{2}
			if sequence.isInterruptible() { // these stand unguarded, so they get more chances to abort
				limits = []time.Duration{1, 2, 3, 5, 8}
			}
			if !(Z3{}).withoutTimers(sequence).equal(sequence) { // long enough to get past its first steps
				limits = append(limits, 150)
			}
			for _, limit := range limits {
				slice := TryFor(Then(sequence, Tactic("fail")), limit*time.Millisecond)
				whole := OrElse(slice, &Strategy{head: echo, suffix: `"next"`})
				hang := time.AfterFunc(10*time.Second, z3.Kill)
				reply := z3.Eval(t.Context(), version.Command(whole))
				// Now and then Z3 4.8.12 waits for ever on an expired timer. Only a hang that comes again is the slice's fault.
				if !hang.Stop() {
					z3 = stockZ3(t)
					z3.Eval(t.Context(), largeFormula(bits))
					reply = z3.Eval(t.Context(), version.Command(whole))
				}
				if !strings.HasPrefix(reply, "next\n") && reply != "sat\n" && !strings.Contains(reply, "unknown tactic") {
					t.Errorf("%s: %s gives %q", name, whole, reply)
				}
			}
		}
	}
}

func TestGuarded(t *testing.T) {
	for before, want := range map[string]string{
		"(or-else (try-for (then simplify smt) 5) smt)":                                    "",
		"(or-else smt (try-for qflia 5))":                                                  "",
		"(or-else (try-for (then add-bounds nla2bv simplify sat) 5) smt)":                  "(or-else (then add-bounds nla2bv (try-for (then simplify sat) 5)) smt)",
		"(or-else (try-for (then blast-term-ite smt) 5) smt)":                              "(or-else (par-or fail (try-for (then blast-term-ite smt) 5)) smt)",
		"(or-else (if is-pb (try-for from-the-future 5) fail) smt)":                        "(or-else (if is-pb (par-or fail (try-for from-the-future 5)) fail) smt)",
		"(or-else (try-for (then (using-params simplify :som true) solve-eqs smt) 5) smt)": "(or-else (par-or fail (try-for (then (using-params simplify :som true) solve-eqs smt) 5)) smt)",
	} {
		if want == "" {
			want = before
		}
		s, err := Parse(before)
		if err != nil {
			t.Fatal(err)
		}
		got := s.Guarded()
		if got.String() != want || got.Guarded().String() != want {
			t.Errorf("%s: got %s, and then %s", before, got, got.Guarded())
		}
		if newest.Guarded(s) != s || newest.Unguarded(got, "QF_LIA").String() != before {
			t.Errorf("%s: Z3 5 gets %s, and %s from an old file", before, newest.Guarded(s), newest.Unguarded(got, "QF_LIA"))
		}
		if got.Dot() != s.Dot() || fmt.Sprint(got.Sequences()) != fmt.Sprint(s.Sequences()) {
			t.Errorf("%s shows as\n%s%s", before, got.Dot(), got.Sequences())
		}
	}
}

// The count of work tells tactics apart. For finite domains, check-sat runs a solver that the tactic wraps.
func TestTheDefaultRunsWhatPlainCheckSatDoes(t *testing.T) {
	for _, logic := range append(slices.Sorted(maps.Keys(logicTactics)), "ALL", "QF_UFLIA", "QF_S", "UF") {
		z3, atoms := stockZ3(t), "(declare-const p Bool)(declare-const q Bool)(assert (xor p q))"
		work := func(check string) string {
			return z3.Eval(t.Context(), "(reset)(set-logic "+logic+")"+atoms+check+"(get-info :rlimit)")
		}
		if logic == "HORN" {
			atoms = "(declare-fun r (Int) Bool)(assert (r 0))(assert (forall ((n Int)) (=> (r n) (r (+ n 2)))))(assert (not (r (- 1))))"
		} else if strings.Contains(logic, "BV") {
			atoms += "(declare-const a (_ BitVec 4))(declare-const b (_ BitVec 4))(assert (= (bvmul a b) (ite p a #x6)))(assert (bvult a b))"
		} else if sort := map[bool]string{true: "Real", false: "Int"}[strings.HasSuffix(logic, "RA")]; strings.HasSuffix(logic, "A") || strings.HasSuffix(logic, "DL") {
			atoms += "(declare-const a " + sort + ")(declare-const b " + sort + ")(assert (or p (< (- a b) 2)))(assert (or q (< (- b a) 1)))(assert (> a b))"
		}
		var plain, ours int
		want, got := work("(check-sat)"), work(DefaultTactic(logic).Command())
		_, plainErr := fmt.Sscanf(want, "sat\n(:rlimit %d)", &plain)
		_, ourErr := fmt.Sscanf(got, "sat\n(:rlimit %d)", &ours)
		if plainErr != nil || ourErr != nil || logic != "QF_FD" && max(ours-plain, plain-ours) > 4+plain/20 {
			t.Errorf("%s: check-sat gives %q, and %s gives %q", logic, want, DefaultTactic(logic), got)
		}
		z3.Kill()
	}
}
