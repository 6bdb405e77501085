package bounded

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
)

const declarations = "(declare-const x Int)(declare-const y Int)(declare-const z Int)(declare-const p Bool)"

// generator writes random formulas over the symbols of declarations.
type generator struct {
	*rapid.T
	huge bool // some constants are near 2^31, 2^63 or 2^64
}

// forAll tests property with a number of generators.
func forAll(t *testing.T, cases int, property func(g generator)) {
	t.Helper()
	seeded.Check(t, cases, func(r *rapid.T) { property(generator{r, rapid.IntRange(0, 2).Draw(r, "size") == 2}) })
}

func (g generator) IntN(n int) int { return rapid.IntRange(0, n-1).Draw(g.T, "choice") }

func (g generator) Int64N(n int64) int64 { return int64(g.IntN(int(n))) }

func (g generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g generator) constant() string {
	value := big.NewInt(g.Int64N(9) - 4)
	if g.huge && g.IntN(3) == 0 {
		power := new(big.Int).Lsh(one, []uint{31, 32, 60, 62, 63, 63, 64}[g.IntN(7)])
		value.Add(value, power).Mul(value, big.NewInt(2*g.Int64N(2)-1))
	}
	return smtlib.PrintNumber(new(big.Rat).SetInt(value), term.Int)
}

func (g generator) number(depth int) string {
	if depth <= 0 || g.IntN(5) == 0 {
		return g.pick("x", "y", "z", "x", g.constant(), g.constant())
	}
	a, b := g.number(depth-1), g.number(depth-1)
	switch op := g.pick("+", "+", "+", "-", "*", "*", "*", "square", "div", "mod", "abs", "ite"); op {
	case "square":
		return "(* " + a + " " + a + ")"
	case "abs":
		return "(" + g.pick("abs", "-") + " " + a + ")"
	case "ite":
		return "(ite " + g.formula(depth-1) + " " + a + " " + b + ")"
	default:
		return "(" + op + " " + a + " " + b + ")"
	}
}

func (g generator) formula(depth int) string {
	switch op := g.pick("and", "or", "not", "=>", "xor", "=", "ite", "p", "distinct", "", "", "", "", "", "", "", "", ""); {
	case op == "" || depth <= 0:
		return "(" + g.pick("=", "=", "<", "<=", ">", ">=", "distinct") + " " + g.number(depth) + " " + g.number(depth-1) + ")"
	case op == "p":
		return g.pick("p", "p", "true", "false")
	case op == "distinct":
		return "(distinct " + g.number(depth-1) + " " + g.number(depth-1) + " " + g.number(0) + ")"
	case op == "not":
		return "(not " + g.formula(depth-1) + ")"
	case op == "ite":
		return "(ite " + g.formula(depth-1) + " " + g.formula(depth-1) + " " + g.formula(depth-1) + ")"
	default:
		return "(" + op + " " + g.formula(depth-1) + " " + g.formula(depth-1) + ")"
	}
}

func (g generator) assertions() string {
	var script strings.Builder
	for range 2 + g.IntN(3) {
		script.WriteString("(assert " + g.formula(2) + ")")
	}
	return script.String()
}

// polynomial returns a sum of products of the variables a, b, …, and its value at values.
func (g generator) polynomial(values []int64) (text string, total int64) {
	for range 2 + g.IntN(3) {
		product := g.Int64N(7) - 3
		text += fmt.Sprintf(" (* %d", product)
		for range 1 + g.IntN(3) {
			v := g.IntN(len(values))
			text, product = text+fmt.Sprintf(" %c", 'a'+v), product*values[v]
		}
		text, total = text+")", total+product
	}
	return "(+" + text + ")", total
}

func parse(t testing.TB, script string) (*term.Pool, []*term.Term) {
	t.Helper()
	commands, err := smtlib.Parse(script)
	scope := smtlib.NewScope(term.NewPool())
	var assertions []*term.Term
	for i := 0; err == nil && i < len(commands); i++ {
		if _, err = scope.Declare(commands[i]); commands[i].Head() == "assert" {
			var formula *term.Term
			formula, err = scope.Formula(commands[i].List[1])
			assertions = append(assertions, formula)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return scope.Pool, assertions
}

// oracle returns a function that gives Z3's output for commands, in which the symbols are declared.
func oracle(t *testing.T) func(commands string) string {
	t.Helper()
	lib, err := z3.Load("")
	if err != nil {
		t.Fatal(err)
	}
	c := lib.NewContext()
	t.Cleanup(c.Close)
	c.Eval(t.Context(), declarations)
	return func(commands string) string {
		return strings.TrimSpace(c.Eval(t.Context(), "(push)"+commands+"(pop)"))
	}
}

const limitedCheck = "(check-sat-using (try-for (then simplify propagate-values solve-eqs smt) 100))"

func pins(model map[*term.Term]*big.Int) string {
	var script strings.Builder
	for symbol, value := range model {
		text := smtlib.PrintNumber(new(big.Rat).SetInt(value), term.Int)
		if symbol.Sort() == term.Bool {
			text = fmt.Sprint(value.Sign() != 0)
		}
		script.WriteString("(assert (= " + symbol.Name() + " " + text + "))")
	}
	return script.String()
}

// alone runs one technique for a number of ticks.
func alone(t technique, p *problem, ticks int) Result {
	if run := t.prepare(p); run != nil {
		if result, ok := run(&effort{left: ticks, yield: func(struct{}) bool { return false }}, 0); ok {
			return result
		}
	}
	return unknown("no answer")
}

func TestEachTechniqueAgreesWithZ3(t *testing.T) {
	ask, answers := oracle(t), map[string]int{}
	forAll(t, 300, func(g generator) {
		script := g.assertions()
		if g.IntN(2) == 0 {
			script += "(assert (<= (- 3) x 4))(assert (<= (- 4) y 2))(assert (<= (- 2) z 5))"
		}
		pool, assertions := parse(t, declarations+script)
		p, early := newProblem(t.Context(), pool, assertions, 0)
		results := []Result{early}
		for i := 0; p != nil && i < len(portfolio); i++ {
			results = append(results, alone(portfolio[i], p, 100_000))
		}
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Millisecond)
		results = append(results, Enumerate(ctx, pool, assertions, 0))
		cancel()

		if i := slices.IndexFunc(results, func(r Result) bool { return r.Answer == z3.Unsat }); i >= 0 {
			if ask(script+limitedCheck) == "sat" || slices.ContainsFunc(results, func(r Result) bool { return r.Answer == z3.Sat }) {
				g.Errorf("%s refutes the satisfiable %s", results[i].Reason, script)
			}
		}
		for _, r := range results {
			answers[string(r.Answer)+" by "+r.Reason]++
			if r.Answer == z3.Sat && ask(script+pins(r.Model)+limitedCheck) == "unsat" {
				g.Errorf("%s gives the wrong model %s of %s", r.Reason, pins(r.Model), script)
			}
		}
	})
	for _, expected := range []string{
		"sat by exhaustive search", "sat by backtracking in a box", "sat by local search", "sat by backtracking", "sat by enumeration",
		"unsat by exhaustive search", "unsat by backtracking in a box", "unsat by interval propagation", "unsat by backtracking",
		"sat by case analysis", "unsat by case analysis",
	} {
		if answers[expected] == 0 {
			t.Errorf("nothing was found %s: %v", expected, answers)
		}
	}
}

// A planted model makes every refutation wrong, on systems large enough to need learning, restarts and wider boxes.
func TestPlantedModelsAreNeverRefuted(t *testing.T) {
	found := 0
	forAll(t, 100, func(g generator) {
		values := make([]int64, 4+g.IntN(8))
		var script strings.Builder
		for v := range values {
			values[v] = g.Int64N(13) - 6
			fmt.Fprintf(&script, "(declare-const %c Int)", 'a'+v)
			if g.IntN(3) > 0 {
				fmt.Fprintf(&script, "(assert (<= %d %c %d))", values[v]-g.Int64N(9), 'a'+v, values[v]+g.Int64N(9))
			}
		}
		for range 2 * len(values) {
			text, total := g.polynomial(values)
			fmt.Fprintf(&script, "(assert (or (%s %s %d) %s))", g.pick("=", "<=", ">="), text, total, g.pick("false", "(> a b 6)"))
		}
		pool, assertions := parse(t, script.String())
		p, result := newProblem(t.Context(), pool, assertions, 0)
		for i := 0; p != nil && i < len(portfolio) && result.Answer != z3.Unsat; i++ {
			if result = alone(portfolio[i], p, 300_000); result.Answer == z3.Sat {
				found++
			}
		}
		if result.Answer == z3.Unsat {
			g.Errorf("%s refutes %s, which holds at %v", result.Reason, script.String(), values)
		}
	})
	if found < 60 {
		t.Errorf("only %d searches found a model", found)
	}
}

// Within a bound every search is complete, so the tuned path and the baseline must agree.
func TestBothEnginesAgreeWithinABound(t *testing.T) {
	ask := oracle(t)
	forAll(t, 200, func(g generator) {
		script := g.assertions()
		if g.IntN(2) == 1 { // symmetric, and with an equation to solve
			side := g.number(2)
			swap := strings.NewReplacer(" x ", " y ", " x)", " y)", " y ", " x ", " y)", " x)")
			script = "(assert (= (+ " + side + " " + swap.Replace(" "+side+" ") + " (* z z " + g.number(0) + ") z) " + g.constant() + "))"
		}
		pool, assertions := parse(t, declarations+script)
		plain := Enumerate(t.Context(), pool, assertions, 3)
		if plain.Answer == z3.Unsat && ask(script+limitedCheck) == "sat" {
			g.Errorf("an empty box was taken for a proof: %s", script)
		}
		p, _ := newProblem(t.Context(), pool, assertions, 3)
		if p == nil || len(p.byZero) > 0 {
			return
		}
		for _, technique := range portfolio {
			if r := alone(technique, p, 1_000_000); r.Reason != "no answer" && (r.Answer == z3.Sat) != (plain.Answer == z3.Sat) {
				g.Errorf("enumeration says %s, but %s says %s: %s", plain.Answer, r.Reason, r.Answer, script)
			}
		}
	})
}

// The sieve starts only far from zero, where it must not strike out a model.
func TestSweepFindsDistantModels(t *testing.T) {
	forAll(t, 40, func(g generator) {
		x, y, z := g.Int64N(7)-3, (2000+g.Int64N(20_000))*(2*g.Int64N(2)-1), 30_000+g.Int64N(1000)
		a, b, exponent := 1+g.Int64N(5), g.Int64N(9)-4, int32(2+g.IntN(2))
		script := fmt.Sprintf("(assert (<= -3 x 3))(assert (<= %d y 25000))(assert (= (+ (* %d y y y) (* %d x y) x (*%s)) %d))",
			min(y, 7), a, b, strings.Repeat(" z", int(exponent)), a*y*y*y+b*x*y+x+power(z, exponent))
		pool, assertions := parse(t, declarations+script)
		p, _ := newProblem(t.Context(), pool, assertions, 0)
		if got := alone(technique{prepare: prepareSweep}, p, 100_000_000); got.Answer != z3.Sat {
			g.Errorf("got %s for %s, which holds at %d, %d, %d", got.Answer, script, x, y, z)
		}
	})
}

func TestProgramAgreesWithZ3(t *testing.T) {
	ask, exact, overflowed := oracle(t), 0, 0
	edges := []int64{0, 1, -1, 2, -3, 7, 1 << 31, -1 << 32, 3037000500, math.MaxInt64, math.MaxInt64 - 1, math.MinInt64, math.MinInt64 + 1}
	forAll(t, 1500, func(g generator) {
		text := g.number(2)
		pool, assertions := parse(t, declarations+"(assert (= x "+text+"))")
		symbols := []*term.Term{pool.Symbol("x", term.Int), pool.Symbol("y", term.Int), pool.Symbol("z", term.Int), pool.Symbol("p", term.Bool)}
		code := compile(symbols, assertions)
		m := machine{registers: slices.Clone(code.initial)}
		m.registers[3] = g.Int64N(2)
		bindings := fmt.Sprintf("(p %t)", m.registers[3] == 1)
		for v, symbol := range symbols[:3] {
			m.registers[v] = edges[g.IntN(len(edges))]
			bindings += fmt.Sprintf("(%s %d)", symbol.Name(), m.registers[v])
		}
		if slices.ContainsFunc(code.stages, func(s stage) bool { return !m.run(&s) }) {
			overflowed++
		} else if !m.byZero {
			exact++
			got := smtlib.PrintNumber(big.NewRat(m.registers[code.term(assertions[0].Arg(1))], 1), term.Int)
			if want := ask("(simplify (let (" + bindings + ") " + text + "))"); got != want {
				g.Errorf("%s at %s is %s, not %s", text, bindings, want, got)
			}
		}
	})
	if exact < 100 || overflowed < 100 {
		t.Errorf("%d runs were exact and %d overflowed; both should be common", exact, overflowed)
	}
}
