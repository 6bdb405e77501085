package realize

import (
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// grammar says which bodies a SyGuS function may have. Its first nonterminal is the start.
type grammar struct {
	rules        []*rule
	nonterminals int
	params       []*term.Term
	isOpen       bool // it allows any constant, of which only some have rules
}

// rule is one way to write a nonterminal.
type rule struct {
	left    int
	right   []int        // the nonterminals in it, in order
	pieces  []string     // its text around those
	holes   []*term.Term // a variable for each of right
	meaning *term.Term   // over holes and the function's parameters
}

// isConditional reports whether r is (ite condition start start), for the start.
func (r *rule) isConditional() bool {
	return r.left == 0 && len(r.right) == 3 && r.right[1] == 0 && r.right[2] == 0 && r.meaning.Op() == term.Ite && slices.Equal(r.meaning.Args(), r.holes)
}

type grammarReader struct {
	scope *smtlib.Scope
	names []string
	sorts []*term.Sort
}

// readGrammar reads ((name sort (rule ...)) ...). (Constant sort) stands for 0, 1 and the numbers in formula.
func readGrammar(scope *smtlib.Scope, e *smtlib.Expr, params []*term.Term, result *term.Sort, formula *term.Term) (*grammar, error) {
	r := grammarReader{scope: scope}
	if len(e.List) == 0 || slices.ContainsFunc(e.List, func(group *smtlib.Expr) bool { return len(group.List) != 3 || group.List[0].Kind != smtlib.Symbol }) {
		return nil, e.Pos.Errorf("expected a grammar, ((name sort (rule ...)) ...)")
	}
	for _, group := range e.List {
		sort, err := scope.Sort(group.List[1])
		if err != nil {
			return nil, err
		}
		r.names, r.sorts = append(r.names, group.List[0].Name()), append(r.sorts, sort)
	}
	if r.sorts[0] != result {
		return nil, e.List[0].Pos.Errorf("the first nonterminal must have the function's sort, %s", result)
	}
	for _, param := range params {
		scope.Bind(param.Name(), param)
		defer scope.Unbind(param.Name())
	}
	g := &grammar{nonterminals: len(r.names), params: params}
	for left, group := range e.List {
		for _, written := range group.List[2].List {
			leaves := params
			switch written.Head() {
			case "Constant":
				leaves, g.isOpen = constantsIn(scope.Pool, formula, r.sorts[left]), true
			case "Variable":
			default:
				next, err := r.rule(left, written)
				if err != nil {
					return nil, err
				}
				g.rules, leaves = append(g.rules, next), nil
			}
			for _, leaf := range leaves {
				if leaf.Sort() == r.sorts[left] {
					g.rules = append(g.rules, &rule{left: left, pieces: []string{smtlib.Print(leaf)}, meaning: leaf})
				}
			}
		}
	}
	return g, nil
}

func constantsIn(pool *term.Pool, formula *term.Term, sort *term.Sort) []*term.Term {
	if !sort.IsNumeric() {
		return []*term.Term{pool.Bool(false), pool.Bool(true)}
	}
	return slices.DeleteFunc(term.Subterms(formula, pool.Int64(0, sort), pool.Int64(1, sort)), func(t *term.Term) bool { return t.Op() != term.Number })
}

func (r grammarReader) rule(left int, written *smtlib.Expr) (*rule, error) {
	const gap = "\x00" // which no script has
	result, pool := &rule{left: left}, r.scope.Pool
	var replace func(e *smtlib.Expr, name func(nonterminal int) string) *smtlib.Expr
	replace = func(e *smtlib.Expr, name func(int) string) *smtlib.Expr {
		changed := *e
		if i := slices.Index(r.names, e.Name()); i >= 0 && e.Kind == smtlib.Symbol {
			changed.Text = name(i)
		}
		changed.List = slices.Clone(e.List)
		for i, item := range e.List {
			changed.List[i] = replace(item, name)
		}
		return &changed
	}
	result.pieces = strings.Split(replace(written, func(int) string { return gap }).String(), gap)
	var err error
	result.meaning, err = r.scope.TermOfSort(replace(written, func(i int) string {
		hole := pool.Var(pool.FreshName("hole"), r.sorts[i])
		result.right, result.holes = append(result.right, i), append(result.holes, hole)
		r.scope.Bind(hole.Name(), hole)
		return hole.Name()
	}), r.sorts[left])
	for _, hole := range result.holes {
		r.scope.Unbind(hole.Name())
	}
	if err != nil {
		return nil, err
	}
	for _, t := range term.Subterms(result.meaning) {
		if t.Op() == term.Symbol || t.Op().IsBinder() || !hasValues(t.Sort()) || len(result.pieces) != len(result.holes)+1 {
			return nil, written.Pos.Unsupported("a rule that is not arithmetic or logic over the function's parameters")
		}
	}
	return result, nil
}

func hasValues(sort *term.Sort) bool { return sort == term.Bool || sort.IsNumeric() }

// derivation is a rule with a derivation for each of its nonterminals.
type derivation struct {
	rule   *rule
	parts  []*derivation
	values []valueID // at each example
}

func (d *derivation) String() string {
	text := d.rule.pieces[0]
	for i, part := range d.parts {
		text += part.String() + d.rule.pieces[i+1]
	}
	return text
}

func (d *derivation) meaning(pool *term.Pool) *term.Term {
	parts := make([]*term.Term, len(d.parts))
	for i, part := range d.parts {
		parts[i] = part.meaning(pool)
	}
	return pool.Substitute(d.rule.meaning, pair(d.rule.holes, parts))
}
