package normalize

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/smtlib/smtlibtest"
)

// expanded returns e with the named terms written out.
func expanded(e *smtlib.Expr, names map[string]*smtlib.Expr) *smtlib.Expr {
	if e.Head() == "!" {
		names[e.List[3].Text] = expanded(e.List[1], names)
		return names[e.List[3].Text]
	}
	if names[e.Text] != nil {
		return names[e.Text]
	}
	for i, item := range e.List {
		e.List[i] = expanded(item, names)
	}
	return e
}

// forgery changes a valid proof, one place at a time.
type forgery struct {
	*rapid.T
	script   string
	commands []*smtlib.Expr
}

func (f forgery) text() string {
	var text strings.Builder
	for _, command := range f.commands {
		text.WriteString(command.String() + "\n")
	}
	return text.String()
}

func (f forgery) pick(accept func(*smtlib.Expr) bool) *smtlib.Expr {
	accepted := slices.DeleteFunc(slices.Clone(f.commands), func(e *smtlib.Expr) bool { return !accept(e) })
	if len(accepted) == 0 {
		return nil
	}
	return accepted[rapid.IntRange(0, len(accepted)-1).Draw(f.T, "command")]
}

// rejects checks that the proof fails, with blame in the message, once place holds text.
func (f forgery) rejects(place **smtlib.Expr, text, blame string) {
	old := *place
	*place = parse(f, text)[0]
	if err := checkProof(f, f.script, f.text()); err == nil || !strings.Contains(err.Error(), blame) {
		f.Fatalf("with %s for %s: got %v, want a fault at %q in\n%s", text, old, err, blame, f.text())
	}
	*place = old
}

// rejectsOthers puts in an unrelated constant of each sort, so one of them is well sorted.
func (f forgery) rejectsOthers(place **smtlib.Expr, blame string) {
	for i := range smtlibtest.Sorts {
		f.rejects(place, fmt.Sprint("other", i), blame)
	}
}

func isEquality(e *smtlib.Expr) bool {
	return e.Head() == "step" && !slices.Contains([]string{"equiv1", "resolution"}, e.List[4].Text)
}

func (f forgery) changePremise() {
	step := f.pick(func(e *smtlib.Expr) bool { return isEquality(e) && len(e.List) == 7 })
	if step == nil {
		return
	}
	place := &step.List[6].List[rapid.IntRange(0, len(step.List[6].List)-1).Draw(f.T, "premise")]
	old := f.pick(func(e *smtlib.Expr) bool { return e.List[1].Text == (*place).Text })
	if other := f.pick(func(e *smtlib.Expr) bool { return isEquality(e) && e.List[2].String() != old.List[2].String() }); other != nil {
		f.rejects(place, other.List[1].Text, "step "+step.List[1].Text+":")
	}
}

// capture renames a fixed variable, everywhere, to one that an anchor around it fixes.
func (f forgery) capture() {
	var open []*smtlib.Expr
	for _, command := range f.commands {
		if len(open) > 0 && command.List[1].Text == open[len(open)-1].List[2].Text {
			open = open[:len(open)-1]
		}
		if command.Head() != "anchor" {
			continue
		}
		for _, outer := range open {
			x, y := outer.List[4].List[0], command.List[4].List[0]
			if len(x.List) == 2 && len(y.List) == 2 && x.List[1].String() == y.List[1].String() {
				forged := regexp.MustCompile(`\b`+y.List[0].Text+`\b`).ReplaceAllString(f.text(), x.List[0].Text)
				if checkProof(f, f.script, forged) == nil {
					f.Fatalf("accepted\n%s", forged)
				}
				return
			}
		}
		open = append(open, command)
	}
}

func TestForgedProofsAreRejected(t *testing.T) {
	declarations := smtlibtest.Declarations
	for i, sort := range smtlibtest.Sorts {
		declarations += fmt.Sprintf("(declare-const other%d %s)", i, sort)
	}
	seeded.Check(t, 100, func(t *rapid.T) {
		f := forgery{T: t, script: declarations + "(assert " + smtlibtest.Formula(t, 4) + ")"}
		_, proof := proved(t, f.script, Options{Skolemize: rapid.Bool().Draw(t, "skolemize")})
		f.commands = expanded(&smtlib.Expr{List: parse(t, proof)}, map[string]*smtlib.Expr{}).List
		f.commands = parse(t, f.text()) // so that no two places share an expression
		must(t, checkProof(t, f.script, f.text()))

		step := f.pick(isEquality)
		f.rejectsOthers(&step.List[2].List[1].List[rapid.IntRange(1, 2).Draw(t, "side")], "step "+step.List[1].Text+":")
		f.rejects(&f.commands[0].List[2], "other1", "assume")
		f.rejects(&f.commands[len(f.commands)-1].List[2], "(cl)", "resolution")
		if anchor := f.pick(func(e *smtlib.Expr) bool { return e.Head() == "anchor" }); anchor != nil {
			entries := anchor.List[4].List
			f.rejectsOthers(&entries[len(entries)-1].List[2], "")
		}
		f.changePremise()
		f.capture()
	})
}
