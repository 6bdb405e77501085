package strategy

import (
	"errors"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// maxDepth is far past any real strategy, and within what Z3's recursive reader survives.
const maxDepth = 2000

// Parse reads one tactic expression in Z3's syntax, with or without
// (check-sat-using …) around it. Whether Z3 has each tactic is not checked.
func Parse(text string) (*Strategy, error) {
	exprs, err := smtlib.Parse(text)
	switch {
	case err != nil:
		return nil, err
	case len(exprs) == 0:
		return nil, errors.New("there is no strategy in it; expected one such as (then simplify smt)")
	}
	root := exprs[0]
	if root.Head() == "check-sat-using" && len(root.List) == 2 {
		root = root.List[1]
	}
	s, err := parse(root, 0)
	if err == nil && len(exprs) > 1 {
		return nil, exprs[1].Pos.Errorf("text follows the strategy; join several tactics with (then …)")
	}
	return s, err
}

func isName(e *smtlib.Expr) bool {
	return e.Kind == smtlib.Symbol && term.QuoteSymbol(e.Text) == e.Text
}

func isCombinator(name string) bool {
	switch name {
	case then, orElse, parOr, parThen, ifThenElse, failIf, repeat, tryFor, usingParams, echo:
		return true
	}
	return false
}

func parse(e *smtlib.Expr, depth int) (*Strategy, error) {
	switch {
	case depth > maxDepth:
		return nil, e.Pos.Errorf("the strategy is nested deeper than the limit of %d", maxDepth)
	case isName(e) && !isCombinator(e.Text):
		return Tactic(e.Text), nil
	case len(e.List) < 2:
		return nil, e.Pos.Errorf("expected a tactic, or a combinator with its arguments; found %s", e.Brief())
	}
	s, args := &Strategy{head: e.Head()}, e.List[1:]
	var err error
	switch s.head {
	case then, orElse, parOr, parThen:
	case "and-then":
		s.head = then
	case "par":
		s.head = parOr
	case ifThenElse, "cond", "when", failIf:
		args, err = s.readCondition(e, depth)
	case repeat, tryFor:
		args, err = s.readCount(e)
	case usingParams, "!", "with":
		s.head = usingParams
		s.params, err = parseParams(args[1:])
		args = args[:1]
	case echo:
		s.suffix, args = strings.TrimSuffix(strings.TrimPrefix(e.String(), "(echo "), ")"), nil
	default:
		err = e.Pos.Errorf("%s is no combinator of tactics; expected then, or-else, par-or, if, repeat, try-for or using-params", e.List[0].Brief())
	}
	s.parts = make([]*Strategy, len(args))
	for i := 0; err == nil && i < len(args); i++ {
		s.parts[i], err = parse(args[i], depth+1)
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

// readCondition fills in the probe and returns the branches.
func (s *Strategy) readCondition(e *smtlib.Expr, depth int) (branches []*smtlib.Expr, err error) {
	branches = e.List[2:]
	switch {
	case s.head == "when" && len(branches) == 1:
		s.head, branches = ifThenElse, []*smtlib.Expr{branches[0], {Kind: smtlib.Symbol, Text: "skip"}}
	case (s.head == ifThenElse || s.head == "cond") && len(branches) == 2:
		s.head = ifThenElse
	case s.head != failIf || len(branches) > 0:
		return nil, e.Pos.Errorf("expected (if probe tactic tactic), (when probe tactic) or (fail-if probe)")
	}
	s.probe, err = parseProbe(e.List[1], depth+1)
	return branches, err
}

// readCount fills in the number and returns the body.
func (s *Strategy) readCount(e *smtlib.Expr) ([]*smtlib.Expr, error) {
	if s.head == repeat && len(e.List) == 2 {
		return e.List[1:], nil
	}
	last := e.List[len(e.List)-1]
	count, err := strconv.ParseUint(last.Text, 10, 32)
	if err != nil || len(e.List) != 3 {
		return nil, last.Pos.Errorf("expected (%s tactic N), with a whole number N", s.head)
	}
	s.suffix = strconv.FormatUint(count, 10)
	return e.List[1:2], nil
}

func parseParams(items []*smtlib.Expr) ([]Param, error) {
	var params []Param
	for i := 0; i < len(items); i += 2 {
		if items[i].Kind != smtlib.Keyword || i+1 == len(items) {
			return nil, items[i].Pos.Errorf("expected :parameter value, found %s", items[i].Brief())
		}
		value := items[i+1]
		if !isName(value) && value.Kind != smtlib.Numeral && value.Kind != smtlib.Decimal {
			return nil, value.Pos.Errorf("expected true, false, a number or a name for %s, found %s", items[i].Text, value.Brief())
		}
		params = append(params, Param{items[i].Text[1:], value.Text})
	}
	return params, nil
}

// probeOperators gives the number of arguments of each, where 0 is any.
var probeOperators = map[string]int{
	"=": 2, "<": 2, "<=": 2, ">": 2, ">=": 2, "distinct": 2, "!=": 2, "not": 1, "=>": 2, "implies": 2,
	"and": 0, "or": 0, "+": 0, "-": 0, "*": 0, "/": 0,
}

func parseProbe(e *smtlib.Expr, depth int) (*probe, error) {
	arity, isOperator := probeOperators[e.Head()]
	switch {
	case depth > maxDepth:
		return nil, e.Pos.Errorf("the probe is nested deeper than the limit of %d", maxDepth)
	case isName(e):
		return &probe{head: e.Text}, nil
	case e.Kind == smtlib.Numeral, e.Kind == smtlib.Decimal:
		return parseConstant(e)
	case !isOperator || len(e.List) < 2 || arity > 0 && len(e.List) != arity+1:
		return nil, e.Pos.Errorf("expected a probe such as (> num-consts 10), found %s", e.Brief())
	}
	p := &probe{head: e.Head()}
	for _, item := range e.List[1:] {
		arg, err := parseProbe(item, depth+1)
		if err != nil {
			return nil, err
		}
		p.args = append(p.args, arg)
	}
	if p.head == "distinct" || p.head == "!=" { // Z3 has no such operator
		p.head = "="
		p = &probe{head: "not", args: []*probe{p}}
	}
	return p, nil
}

// parseConstant writes a decimal as a quotient, because Z3 takes only whole constants in a probe.
func parseConstant(e *smtlib.Expr) (*probe, error) {
	whole, fraction, _ := strings.Cut(e.Text, ".")
	fraction = strings.TrimRight(fraction, "0")
	digits, err := strconv.ParseInt(whole+fraction, 10, 32)
	if err != nil || len(fraction) > 9 {
		return nil, e.Pos.Errorf("%s has too many digits: Z3 takes 32-bit constants in a probe", e.Brief())
	}
	constant := &probe{head: strconv.FormatInt(digits, 10)}
	if fraction == "" {
		return constant, nil
	}
	return &probe{head: "/", args: []*probe{constant, {head: "1" + strings.Repeat("0", len(fraction))}}}, nil
}
