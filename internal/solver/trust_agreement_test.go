package solver

// The trust table is put to each solver that is on PATH or in $FASTSMT_SOLVERS, with the z3 on PATH as the oracle.

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// installedSolvers returns the z3 on PATH, and the others.
func installedSolvers(t *testing.T) (Z3, []Program) {
	t.Helper()
	baseline, err := Named([]string{"z3"})
	if err != nil {
		t.Fatal(err)
	}
	programs, err := Named(nil)
	if err != nil {
		t.Fatal(err)
	}
	if programs = append(programs, OnPath(strings.TrimPrefix(baseline[0].Name, "z3-"))...); len(programs) == 0 {
		t.Skip("there is no other solver")
	}
	return Z3{baseline[0].Command[0]}, programs
}

type oracle struct{ process *Process }

func newOracle(t *rapid.T, z3 Z3) oracle {
	process, err := z3.Start([]string{"-in"}, true)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(process.Close)
	return oracle{process}
}

func (o oracle) ask(t *rapid.T, commands string) string {
	defer time.AfterFunc(time.Minute, o.process.Kill).Stop()
	reply := strings.TrimSpace(o.process.Eval(t.Context(), commands))
	if strings.Contains(reply, "(error") || o.process.Ended() {
		t.Fatalf("Z3 says %q to\n%s", reply, commands)
	}
	return reply
}

func (o oracle) check(t *rapid.T, formula string) Status {
	return Status(o.ask(t, "(push)(assert "+formula+")(check-sat)(pop)"))
}

// equations returns each name with its value in a model.
func (o oracle) equations(t *rapid.T, names []string) (all []string) {
	if status := Status(o.ask(t, "(check-sat)")); status != Sat {
		t.Fatalf("Z3 says %s", status)
	}
	parsed, err := smtlib.Parse(o.ask(t, "(get-value ("+strings.Join(names, " ")+"))"))
	if err != nil {
		t.Fatal(err)
	}
	for _, pair := range parsed[0].List {
		all = append(all, "(= "+pair.List[0].Text+" "+pair.List[1].String()+")")
	}
	return all
}

func allOf(formulas []string) string { return "(and true true " + strings.Join(formulas, " ") + ")" }

// claims returns a query that names the terms of a sample, the values that it forces in Z3, and those of one of Z3's models.
// Where a value is open, that model is steered away from the default, which a solver would allow even if it tied the value down.
func (o oracle) claims(t *rapid.T, s *sample) (query string, forced, possible []string) {
	var names []string
	for _, seen := range s.observed {
		name := s.declare(seen.sort)
		names, query = append(names, name), query+"(assert (= "+name+" "+seen.text+"))\n"
	}
	query = s.declarations + query
	o.ask(t, "(push)"+query)
	if possible = o.equations(t, names); o.check(t, "(not "+allOf(possible)+")") == Unsat {
		return query, possible, possible
	}
	var open []int
	for i, equation := range possible {
		if o.check(t, "(not "+equation+")") == Unsat {
			forced = append(forced, equation)
		} else {
			open = append(open, i)
		}
	}
	for n, i := range open {
		wish := "(not " + possible[i] + ")"
		if last := open[max(0, n-1)]; s.observed[last].sort == s.observed[i].sort && n > 0 {
			wish = fmt.Sprintf("(%s %s %s)", rapid.SampledFrom([]string{"distinct", "="}).Draw(t, "relation"), names[last], names[i])
		}
		if o.check(t, wish) == Sat {
			o.ask(t, "(assert "+wish+")")
		}
	}
	return query, forced, o.equations(t, names)
}

// disagreement returns nil if the table lists a query for p, and p has Z3's answer.
func disagreement(ctx context.Context, p Program, z3 Z3, query string, want Status) error {
	if doubt := p.doubt(smtlib.StatementsOf(query)); doubt != nil {
		return fmt.Errorf("%w in\n%s", doubt, query)
	}
	answer := p.Try(ctx, OtherTrial{Query: query, Limit: time.Minute, Judge: z3})
	if answer.Status == want || answer.Status == InvalidModel && want == Sat { // a model leaves open values out
		return nil
	}
	return fmt.Errorf("%s says %s %s and Z3 %s to\n%s", p.Name, answer.Status, answer.Output, want, query)
}

func operatorRows(solver trustees) (rows []trustRow) {
	table := trustTable()
	for _, needed := range slices.Sorted(maps.Keys(table)) {
		for _, row := range table[needed] {
			if row.item == operatorItem && newAudit(solver).trusts(&row) {
				rows = append(rows, row)
			}
		}
	}
	return rows
}

func TestListedOperatorsMeanWhatTheyDoToZ3(t *testing.T) {
	z3, programs := installedSolvers(t)
	for _, p := range programs {
		for _, row := range operatorRows(p.trustees()) {
			terms := 32
			if row.names[0] == "str.<" || row.names[0] == "div" && row.signature.repeats { // Z3 has to search for these, even on literals
				terms = 10
			}
			t.Run(p.Name+" "+row.names[0], func(t *testing.T) {
				seeded.Check(t, 1, func(t *rapid.T) {
					s := newSample(p.trustees())
					for tries := 0; len(s.observed) < terms && tries < 10*terms; tries++ {
						s.apply(t, row)
					}
					if len(s.uses) < len(row.names) {
						t.Fatalf("of %v, only these were used: %v", row.names, s.uses)
					}
					query, forced, possible := newOracle(t, z3).claims(t, s)
					for claim, want := range map[string]Status{allOf(possible): Sat, "(not " + allOf(forced) + ")": Unsat} {
						if err := disagreement(t.Context(), p, z3, query+"(assert "+claim+")", want); err != nil {
							t.Fatal(err)
						}
					}
				})
			})
		}
	}
}

// These are about what is no operator, and about open values that two operators could share.
func TestListedCommandsAndFormsMeanWhatTheyDoToZ3(t *testing.T) {
	t.Parallel()
	const (
		bits  = "(declare-const x (_ BitVec 4))"
		pairs = "(declare-datatypes ((T 0)) (((a (left Int)) (b (right Int)) (c))))"
	)
	queries := []string{
		bits + "(define-sort W () (_ BitVec 4))(define-fun f ((x W)) W (bvnot x))(assert (= x (f x)))",
		bits + "(assert (= x #x1))(assert (let ((x #x2) (y x)) (= y (_ bv1 4))))",
		bits + "(assert (! (= x #x1) :named n))(assert (not n))",
		bits + "(assert (forall ((x (_ BitVec 4))) (! (exists ((y (_ BitVec 4))) (bvult x y)) :qid q :weight 2)))",
		"(declare-sort U 0)(declare-fun |f| (U) U)(declare-const u U)(assert (distinct (f |u|) (|f| u)))",
		"(declare-fun witness (Int) Int)(define-const lambda Int 2)(assert (distinct (witness lambda) (witness 2)))",
		"(declare-fun p (Int) Bool)(assert (forall ((n Int)) (! (p n) :pattern ((p n)))))(assert (not (! (p 1) :lblneg here)))",
		"(declare-fun f ((RegEx String)) Int)(assert (forall ((r (RegEx String))) (> (f r) (f r))))",
		"(set-logic QF_LRA)(declare-const r Real)(assert (= (* 2 r) (/ 1 2)))",
		"(assert (distinct (div 1 0) (mod 1 0) (div 0 0) (mod 0 0) (to_int (/ 1.0 0.0)) (to_int (/ 0.0 0.0)) 0 1))",
		pairs + "(assert (distinct (left (b 1)) (right (b 1)) (left c) (right c) (left (b 2))))",
		pairs + "(declare-const t T)(assert (not (or ((_ is a) t) ((_ is b) t) (= t c))))",
		"(declare-datatypes ((L 1)) ((par (E) ((none) (more (first E) (rest (L E)))))))(declare-const l (L Int))(assert (distinct (first l) (first (more (first l) l))))",
		`(assert (= (str.len "\x41\n\101\\""\u{41}\u0041\u{5c}u{41}") 21))`,
		"(assert (distinct (fp.min (_ +zero 8 24) (_ -zero 8 24)) (fp.min (_ -zero 8 24) (_ +zero 8 24))))",
		"(assert (= (fp.min (_ +zero 8 24) (_ -zero 8 24)) (fp.max (_ +zero 8 24) (_ -zero 8 24))))",
		"(assert (distinct ((_ fp.to_ubv 8) RNE (_ NaN 8 24)) ((_ fp.to_sbv 8) RNE (_ NaN 8 24))))",
		"(declare-const i Int)(assert (= (select (store ((as const (Array Int Int)) 0) 1 1) i) 2))",
	}
	z3, programs := installedSolvers(t)
	for _, query := range queries {
		if (Program{Name: "cvc5-1.3.2"}).Doubt(query) != nil {
			t.Errorf("not listed: %s", query)
		}
		process, err := z3.Start([]string{"-in"}, true)
		if err != nil {
			t.Fatal(err)
		}
		want := Status(strings.TrimSpace(process.Eval(t.Context(), query+"(check-sat)")))
		process.Close()
		for _, p := range programs {
			if p.Doubt(query) != nil {
				continue
			}
			if err := disagreement(t.Context(), p, z3, query, want); err != nil {
				t.Error(err)
			}
		}
	}
}
