package proofcheck

import (
	"strings"
	"testing"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

const declarations = "(declare-const a Int)(declare-const b Int)(declare-fun p (Int) Bool)(declare-fun r (Int Int) Bool)\n"

func check(t *testing.T, assertions, proof string) error {
	t.Helper()
	exprs, err := smtlib.Parse(declarations + assertions)
	if err != nil {
		t.Fatal(err)
	}
	script, err := ReadScript(exprs)
	if err != nil {
		t.Fatal(err)
	}
	return script.Check(strings.NewReader(proof))
}

const (
	start = "(assume h (p a))"
	end   = "(step e1 (cl (= (p a) (p a))) :rule refl)(step e2 (cl (not (p a)) (p a)) :rule equiv1 :premises (e1))" +
		"(step e3 (cl (p a)) :rule resolution :premises (e2 h))"
	fixX = "(anchor :step out :args ((x Int) (:= (x Int) x)))"
)

// Each case is some steps, and the start of the message about them, if they are wrong.
var cases = []struct{ steps, fault string }{
	{`(anchor :step s :args ((y Int) (:= (x Int) y))) (step s1 (cl (= (p x) (p y))) :rule refl)
		(step s (cl (= (forall ((x Int)) (p x)) (forall ((y Int)) (p y)))) :rule bind)`, ""},
	{`(anchor :step s :args ((:= (x Int) (choice ((z Int)) (not (p z)))))) (step s1 (cl (= (p x) (p (choice ((w Int)) (not (p w)))))) :rule refl)
		(step s (cl (= (forall ((x Int)) (p x)) (p (choice ((w Int)) (not (p w)))))) :rule sko_forall)`, ""},
	{"(step s (cl (or (not (p a)) (exists ((x Int)) (p x)))) :rule exists_inst :args (a))", ""},
	{"(step s (cl (or (not (forall ((P (-> Int Bool))) (P a))) (r b a))) :rule forall_inst :args ((r b)))", ""},

	{"(step s (cl (= a b)) :rule refl)", "step s: refl: the right side should be a, but is b"},
	{"(step s (cl (= a a)) :rule hole)", "step s: unknown rule"},
	{"(step s (cl (= a a)) :rule trans :premises (s))", "step s: the premise s is no earlier step"},
	{"(step h (cl (= a a)) :rule refl)", "step h: its id"},
	{"(step s (cl (= a a)) :rule beta)", "step s: bind, beta"},
	{"(anchor :step s :args ()) (step s (cl (= a a)) :rule let)", "step s: its subproof is empty"},
	{"(anchor :step s :args ()) (assume g false)", "assume g: an assumption inside"},
	{"(step s (cl (= (forall ((x Int)) (! (p x) :named open)) (forall ((x Int)) open))) :rule refl) (step u (cl (= open open)) :rule refl)",
		"step u: refl: the variable x is not in the context"},
	{`(anchor :step s :args ((:= (x Int) a))) (step s1 (cl (= x a)) :rule refl) (step s0 (cl (= (! x :named v) a)) :rule refl)
		(anchor :step u :args ((:= (x Int) b))) (step u1 (cl (= x a)) :rule trans :premises (s1))`, "step u1: the premise s1 was derived in another context"},
	{`(step s0 (cl (= a a)) :rule refl) (anchor :step s :args ((:= (x Int) b))) (step s1 (cl (= x b)) :rule refl)
		(step s (cl (= (let ((x a)) x) b)) :rule let :premises (s0))`, "step s: let: the anchor's value for x should be a"},
	{`(anchor :step s :args ((:= (x Int) a))) (step s1 (cl (= (p x) (p a))) :rule refl)
		(step s (cl (= (exists ((x Int)) (p x)) (p a))) :rule sko_ex)`, "step s: sko_ex: the anchor's value"},
	{`(anchor :step s :args ((:= (x Int) (! (choice ((x Int)) (p x)) :named c)))) (step s1 (cl (= (p x) (p c))) :rule refl)
		(step s (cl (= (forall ((x Int)) (p x)) (p c))) :rule sko_forall)`, "step s: sko_forall: the anchor's value"},
	{`(anchor :step s :args ((x Int) (:= (x Int) x))) (step s1 (cl (= (p x) (p x))) :rule refl)
		(step s (cl (= (forall ((x Int)) (p x)) (exists ((x Int)) (p x)))) :rule bind)`, "step s: bind: both sides"},
	{`(anchor :step s :args ((y Int) (:= (x Int) y))) (step s1 (cl (= (r x y) (r y y))) :rule refl)
		(step s (cl (= (forall ((x Int)) (! (r x (! a :named unused)) :named t)) (forall ((y Int)) (r y y)))) :rule bind)`, "step s: bind: the subproof's last left side"},
	{`(anchor :step o :args ((:= (y Int) a))) (anchor :step s :args ((y Int) (:= (x Int) y))) (step s1 (cl (= (r x y) (r y y))) :rule refl)
		(step s (cl (= (forall ((x Int)) (r x y)) (forall ((y Int)) (r y y)))) :rule bind)`, "step s: bind: y is free on the left"},
	{fixX + "(anchor :step s :args ((x Int) (:= (y Int) x)))", "anchor s: x is already fixed"},
	{fixX + "(anchor :step s :args ((:= (y Int) x))) (step s1 (cl (= (forall ((x Int)) (r x y)) (forall ((x Int)) (r x x)))) :rule refl)",
		"step s1: refl: the right side"},
	{fixX + `(anchor :step s :args ((:= (x Int) (+ x 1)))) (step s1 (cl (= x (+ x 1))) :rule refl) (step s2 (cl (= (+ x 1) (+ (+ x 1) 1))) :rule refl)
		(step s3 (cl (= x (+ (+ x 1) 1))) :rule trans :premises (s1 s2))`, "step s3: trans: the context must leave (+ x 1) unchanged"},
	{fixX + `(anchor :step s :args ((:= (x Int) (+ x 1)))) (step s1 (cl (= x (+ x 1))) :rule refl)
		(anchor :step u :args ((:= (y Int) (+ x 1)))) (step u1 (cl (= y (+ x 1))) :rule refl)
		(step u (cl (= ((lambda ((y Int)) y) x) (+ x 1))) :rule beta :premises (s1))`, "step u: beta: the context must leave"},
	{"(step s0 (cl (= a a)) :rule refl) (step s (cl (= (+ a a) (* a a))) :rule cong :premises (s0 s0))", "step s: cong: the right side"},
	{"(step s (cl (or (not (exists ((x Int)) (p x))) (p a))) :rule forall_inst :args (a))", "step s: forall_inst: expected"},
	{"(step s (cl (or (not (forall ((x Int)) (r x a))) (r b b))) :rule forall_inst :args (b))", "step s: forall_inst: the instance should be (r b a)"},
	{"(step s (cl (p b)) :rule resolution :premises (h h))", "step s: resolution"},
}

func TestRules(t *testing.T) {
	for _, test := range cases {
		err := check(t, "(assert (p a))", start+test.steps+end)
		if (err == nil) != (test.fault == "") || err != nil && !strings.Contains(err.Error(), ": "+test.fault) {
			t.Errorf("%s\ngot %v, want %q", test.steps, err, test.fault)
		}
	}
}

func TestProofMustCoverTheScript(t *testing.T) {
	for _, test := range []struct{ assertions, proof, fault string }{
		{"(assert (p b))", start + end, "not the script's next assertion, at line 2"},
		{"", start + end, "no further assertion"},
		{"(assert (p a))", "", "ends without the assertion at line 2"},
		{"(assert (p a))", start, "no normal form"},
		{"(assert (p a))\n(check-sat-assuming (true))", start + end, "ends without the assertion at line 3"},
		{"(assert (p a))", start + end + fixX, "ends before step out"},
		{"(assert (p a))(assert (p a))", start + end + "(assume g (p a))(step s (cl (p a)) :rule resolution :premises (e2 h))", "another assertion"},
		{"(assert (let ((x a)) (p x)))", `(assume h (! (let ((x a)) (p x)) :named f)) (step e1 (cl (= f f)) :rule refl)
			(step e2 (cl (not f) f) :rule equiv1 :premises (e1)) (step e3 (cl f) :rule resolution :premises (e2 h))`, "no normal form"},
		{"(assert (let ((x a)) (p x)))", `(assume h (let ((x a)) (p x)))
			(step i (cl (! (or (not (forall ((y Int)) true)) true) :named T)) :rule forall_inst :args (0)) (step e (cl (= T T)) :rule refl)
			(step q (cl (not T) T) :rule equiv1 :premises (e)) (step r (cl T) :rule resolution :premises (q i))`, "no normal form"},
	} {
		if err := check(t, test.assertions, test.proof); err == nil || !strings.Contains(err.Error(), test.fault) {
			t.Errorf("%s\ngot %v, want %q", test.proof, err, test.fault)
		}
	}
}

func TestANameHidesNothing(t *testing.T) {
	const script = "(define-fun d () Int 1)(assert (! (p a) :named goal))(push 1)(declare-const later Int)(pop 1)"
	named := func(name string) string { return "(step s (cl (= a (! a :named " + name + "))) :rule refl)" }
	for steps, fault := range map[string]string{
		named("fresh"):    "",
		named("false"):    "false is built in",
		named("|true|"):   "|true| is built in",
		named("+"):        "+ is built in",
		named("bv1"):      "bv1 is built in",
		named("extract"):  "extract is built in",
		named("b"):        "b already has a meaning",
		named("d"):        "d already has a meaning",
		named("goal"):     "goal already has a meaning",
		named("later"):    "later already has a meaning",
		fixX + named("x"): "x already has a meaning",
		"(step s (cl (= (! a :named n) (! a :named n))) :rule refl)":             "n already has a meaning",
		"(step s (cl (= a (! (! a :named n) :named n))) :rule refl)":             "n already has a meaning",
		"(step s (cl (= true (forall ((x Int)) (! true :named x)))) :rule refl)": "x already has a meaning",
		"(anchor :step s :args ((:= (false Bool) (p a))))":                       "false is built in",
	} {
		if err := check(t, script, start+steps+end); (err == nil) != (fault == "") || err != nil && !strings.Contains(err.Error(), fault) {
			t.Errorf("%s\ngot %v, want %q", steps, err, fault)
		}
	}
}

func TestScriptCannotRedefineTheConnectives(t *testing.T) {
	for _, script := range []string{"(declare-const false Bool)", "(define-fun not ((q Bool)) Bool q)", "(assert (! true :named false))"} {
		exprs, err := smtlib.Parse(script)
		if err == nil {
			_, err = ReadScript(exprs)
		}
		if err == nil || !strings.Contains(err.Error(), "is built in") {
			t.Errorf("%s: got %v", script, err)
		}
	}
}

// The script is satisfiable, so no proof may get the empty clause or false from it.
func FuzzCheck(f *testing.F) {
	for _, test := range cases {
		f.Add(test.steps)
	}
	f.Fuzz(func(t *testing.T, steps string) {
		refutation := "(step z1 (cl (not (p a)) false) :rule equiv1 :premises (s))(step z2 (cl false) :rule resolution :premises (z1 h))"
		if check(t, "(assert (p a))", start+steps+"\n"+refutation) == nil {
			t.Error("derived false")
		}
	})
}
