package strategy

import (
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/z3"
)

// byZero is unsat, unless the option hi_div0 is off. So its answer shows whether that option was set.
const (
	byZero       = "(declare-const x (_ BitVec 4))(declare-const y (_ BitVec 4))(assert (= y #x0))(assert (distinct (bvudiv x y) #xf))"
	needsAGlobal = "(or-else (try-for (then simplify (using-params smt :relevancy 0 :global.rewriter.hi_div0 false) fail-if-undecided) 5000) smt)"
)

func TestEveryExportSetsTheGlobalOptions(t *testing.T) {
	s := parsed(t, needsAGlobal)
	if got := output(t, "z3", write(t, "f.smt2", byZero+s.Command())); got != "sat" {
		t.Errorf("%s: got %s", s.Command(), got)
	}
	if got := output(t, "sh", "-c", "z3 "+s.Flag()+` "$0"`, write(t, "f.smt2", byZero+"(check-sat)")); got != "sat" {
		t.Errorf("%s: got %s", s.Flag(), got)
	}
	module, _, _ := strings.Cut(s.Python(), `if __name__ == "__main__":`)
	program := module + `
for make in z3.Solver, make_solver, z3.Solver:
    solver = make()
    solver.from_string("` + byZero + `")
    print(solver.check(), end=" ")
`
	if got := output(t, z3py(t), write(t, "program.py", program)); got != "unsat sat unsat" {
		t.Errorf("before, with and after our solver, Python got %s", got)
	}
}

func TestNoExportHoldsTheNewCore(t *testing.T) {
	s := parsed(t, "(using-params smt :global.sat.smt true)")
	if s.CheckExport() == nil || parsed(t, needsAGlobal).CheckExport() != nil {
		t.Error("CheckExport has the wrong one")
	}
	for _, text := range []string{s.Command(), s.Flag(), s.Python()} {
		if strings.Contains(text, "sat.smt") {
			t.Errorf("exported %s", text)
		}
	}
	if !parsed(t, "(or-else smt (then euf-completion smt))").MaySatWrongly() || parsed(t, needsAGlobal).MaySatWrongly() {
		t.Error("MaySatWrongly has the wrong one")
	}
	c := BuiltinCatalogue("QF_BV")
	if steps := c.Steps(s); steps == nil || c.GlobalOptions(steps) != nil {
		t.Errorf("as options, got %v for %v", c.GlobalOptions(steps), steps)
	}
}

func TestWithGlobalsUndoesGlobals(t *testing.T) {
	c, random := BuiltinCatalogue("ALL"), rand.New(rand.NewPCG(2, 2))
	options := []Param{{"lp.dio", "false"}, {"smt.seq.min_unfolding", "16"}}
	for i := range 200 {
		method, _ := c.Sequence(c.Extend(nil, c.RandomStep(c.RandomTactic(random), random))).Globals()
		if i%2 == 0 {
			method = OrElse(TryFor(Deciding(method), time.Second), Default("ALL"))
		}
		rest, got := parsed(t, method.WithGlobals(options).String()).Globals()
		if !rest.equal(method) || !slices.Equal(got, options) {
			t.Fatalf("%s came back as %s with %v", method, rest, got)
		}
	}
}

func TestAParameterIsOfferedOnlyWhereItActs(t *testing.T) {
	for _, c := range []struct{ version, logic, method, want string }{
		{"4.8.12", "QF_LIA", "(using-params smt :arith.branch_cut_ratio 4)", "(using-params smt :arith.branch_cut_ratio 4)"},
		{"5.1.0", "QF_LIA", "(using-params smt :arith.branch_cut_ratio 4)", "smt"},
		{"5.1.0", "QF_LIA", "(using-params smt :arith.solver 2 :arith.branch_cut_ratio 4)", "(using-params smt :arith.solver 2 :arith.branch_cut_ratio 4)"},
		{"5.1.0", "ALL", "(using-params smt :mbqi false :mbqi.max_cexs 4)", "(using-params smt :mbqi false)"},
		{"5.1.0", "ALL", "(using-params smt :sls.enable true)", "(using-params smt :sls.enable true :sls.parallel false)"},
		{"5.1.0", "ALL", "(using-params smt :global.smt.seq.min_unfolding 16)", "(using-params smt :global.smt.seq.min_unfolding 16)"},
		{"4.8.12", "ALL", "(using-params smt :global.smt.seq.min_unfolding 16)", "skip"},
		{"5.1.0", "ALL", "(using-params smt :seq.min_unfolding 16)", "skip"},
		{"5.1.0", "QF_BV", "(using-params smt :global.smt.bv.solver 2)", "smt"},
		{"5.1.0", "QF_BV", "(then reduce-invertible smt)", "skip"},
	} {
		catalogue := BuiltinCatalogue(c.logic).On(Z3Version(c.version))
		if got := catalogue.Sequence(catalogue.Steps(parsed(t, c.method))).String(); got != c.want {
			t.Errorf("%s on %s: got %s", c.method, c.version, got)
		}
	}
}

func TestTheLoadedZ3HasAllThatIsOfferedOnIt(t *testing.T) {
	lib, err := z3.Load("")
	if err != nil {
		t.Fatal(err)
	}
	for _, logic := range logics {
		_, dropped := BuiltinCatalogue(logic).On(Z3Version(lib.Version)).Accepted(func(s *Strategy) bool {
			options, tactic := SplitGlobals(s.String())
			return !strings.Contains(runZ3(t, options+"(check-sat-using (or-else skip "+tactic+"))"), "error")
		})
		if dropped = slices.DeleteFunc(dropped, func(name string) bool { return name == "aig :aig_per_assertion" }); len(dropped) > 0 {
			t.Errorf("%s: Z3 %s lacks %v", logic, lib.Version, dropped)
		}
	}
}

func TestACatalogueOfFormatVersion1Opens(t *testing.T) {
	text, err := os.ReadFile("testdata/catalogue-version1.json")
	if err != nil {
		t.Fatal(err)
	}
	c, err := ParseCatalogue(string(text), "ALL")
	if err != nil {
		t.Fatal(err)
	}
	const method = "(then elim-uncnstr2 (using-params smt :restart_strategy 0 :solve_eqs false))"
	if c = c.On(Z3Version("5.1.0")); c.Sequence(c.Steps(parsed(t, method))).String() != method || c.Portable().Steps(parsed(t, method)) != nil {
		t.Errorf("got %+v", c)
	}
}
