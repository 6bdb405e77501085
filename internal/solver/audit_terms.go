package solver

// The audit of terms.

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

type variable struct {
	sort   *term.Sort
	binder int
}

func (a *audit) termOfSort(e *smtlib.Expr, want *term.Sort) error {
	sort, err := a.term(e)
	if err == nil && sort != want {
		return unlisted(fmt.Sprintf("a term of sort %.60s in the place of %.60s", sort, want))
	}
	return err
}

// term returns the sort of e.
func (a *audit) term(e *smtlib.Expr) (*term.Sort, error) {
	switch head := e.Head(); {
	case e.Kind == smtlib.Symbol:
		return a.application(e, nil)
	case e.Kind != smtlib.List:
		return a.literal(e)
	case len(e.List) < 2:
		return nil, malformed(e)
	case head == "let" && len(e.List) == 3:
		return a.let(e.List[1], e.List[2])
	case (head == "forall" || head == "exists") && len(e.List) == 3 && len(e.List[1].List) > 0:
		if err := a.require(formItem, quantifierForm); err != nil {
			return nil, err
		}
		a.isQuantified = true
		_, err := a.termUnder(e.List[1], e.List[2], term.Bool)
		return term.Bool, err
	case head == "!":
		return a.annotated(e)
	case head == "_" && len(e.List) == 3 && strings.HasPrefix(e.List[1].Text, "bv"):
		return a.bitsNumeral(e)
	case head == "_", head == "as":
		return a.application(e, nil)
	case e.List[0].Name() == "lambda", e.List[0].Name() == "match": // a constant may have either name
		return nil, unlisted(head)
	default:
		return a.application(e.List[0], e.List[1:])
	}
}

func (a *audit) literal(e *smtlib.Expr) (*term.Sort, error) {
	var sort *term.Sort
	var err error
	switch e.Kind {
	case smtlib.Numeral, smtlib.Decimal:
		digits, isSigned := strings.CutPrefix(e.Text, "-")
		if isSigned {
			err = a.require(formItem, signedNumber)
		}
		if sort = a.numerals; e.Kind == smtlib.Decimal {
			sort = term.Real
		}
		sort = onlyIf(isPlainNumber(digits), sort)
	case smtlib.Bits:
		width := len(e.Text) - len("#b")
		if e.Text[1] == 'x' {
			width *= 4
		}
		sort, err = bitsSort(width), a.require(sortItem, "BitVec")
	case smtlib.String:
		sort, err = onlyIf(lengthOfLiteral(e.Unquoted()) >= 0, stringSort), a.require(formItem, plainString)
	}
	if sort == nil {
		return nil, unlisted("the literal " + e.Brief())
	}
	return sort, err
}

// isPlainNumber reports whether a number has no sign, no leading zero and no point at its end.
func isPlainNumber(text string) bool {
	return text != "" && text[0] != '-' && !strings.HasSuffix(text, ".") && (text[0] != '0' || text == "0" || text[1] == '.')
}

const largestCharacter = 0x2ffff

// lengthOfLiteral returns the characters of a string literal, or -1 if it has a byte or a \u that solvers differ on.
func lengthOfLiteral(text string) (length int) {
	for ; text != ""; length++ {
		rest, isEscape := strings.CutPrefix(text, `\u`)
		var digits string
		switch end := strings.IndexByte(rest[:min(len(rest), len("{2ffff}"))], '}'); {
		case text[0] < ' ', text[0] > '~':
			return -1
		case !isEscape:
			text = text[1:]
			continue
		case end > 0 && rest[0] == '{':
			digits, text = rest[1:end], rest[end+1:]
		case len(rest) >= 4:
			digits, text = rest[:4], rest[4:]
		}
		if code, err := strconv.ParseUint(digits, 16, 32); err != nil || code > largestCharacter {
			return -1
		}
	}
	return length
}

// bitsNumeral reads (_ bv5 8), whose value must fit.
func (a *audit) bitsNumeral(e *smtlib.Expr) (*term.Sort, error) {
	digits, width := e.List[1].Text[len("bv"):], indexOf(e.List[2])
	if !isPlainNumber(digits) || strings.Trim(digits, "0123456789") != "" || width < 1 || !fitsBits(digits, width) {
		return nil, unlisted("the literal " + e.Brief())
	}
	return bitsSort(width), a.require(sortItem, "BitVec")
}

func fitsBits(digits string, width int) bool {
	if 10*len(digits) <= 3*width { // a digit has under 10/3 bits
		return true
	}
	value, _ := new(big.Int).SetString(digits, 10) // the caller has checked them
	return value.BitLen() <= width
}

func checkBindings(pairs *smtlib.Expr) error {
	if pairs.Kind != smtlib.List || slices.ContainsFunc(pairs.List, func(pair *smtlib.Expr) bool { return len(pair.List) != 2 }) {
		return malformed(pairs)
	}
	return nil
}

func (a *audit) let(pairs, body *smtlib.Expr) (sort *term.Sort, err error) {
	if err := cmp.Or(a.require(formItem, letForm), checkBindings(pairs)); err != nil {
		return nil, err
	}
	sorts := make([]*term.Sort, len(pairs.List))
	for i, pair := range pairs.List {
		if sorts[i], err = a.term(pair.List[1]); err != nil {
			return nil, err
		}
	}
	if err := a.bind(pairs.List, sorts); err != nil {
		return nil, err
	}
	defer a.unbind(pairs.List)
	return a.term(body)
}

// termUnder audits the body of a quantifier or definition, and returns the sorts of its variables.
func (a *audit) termUnder(pairs, body *smtlib.Expr, want *term.Sort) (sorts []*term.Sort, err error) {
	if err := checkBindings(pairs); err != nil {
		return nil, err
	}
	sorts = make([]*term.Sort, len(pairs.List))
	for i, pair := range pairs.List {
		if sorts[i], err = a.sort(pair.List[1], nil); err != nil {
			return nil, err
		}
	}
	if err := a.bind(pairs.List, sorts); err != nil {
		return nil, err
	}
	a.open++
	err = a.termOfSort(body, want)
	a.open--
	a.unbind(pairs.List)
	return sorts, err
}

func (a *audit) bind(pairs []*smtlib.Expr, sorts []*term.Sort) error {
	a.binders++
	for i, pair := range pairs {
		symbol := pair.List[0]
		name := symbol.Name()
		outer := a.variables[name]
		if !isPlainSymbol(symbol) || !mayNameVariable(name) {
			return notListed(nameItem, symbol.Brief())
		}
		if len(outer) > 0 && outer[len(outer)-1].binder == a.binders {
			return unlisted("a second binding of " + symbol.Brief())
		}
		a.variables[name] = append(outer, variable{sorts[i], a.binders})
	}
	return nil
}

// mayNameVariable is true of the name of an operator with operands, since the audit refuses to apply a variable.
func mayNameVariable(name string) bool {
	isConstant := func(row *trustRow) bool { return len(row.signature.operands) == 0 }
	isSyntax := func(row *trustRow) bool { return row.trusted == 0 }
	return !slices.ContainsFunc(rowsOf(operatorItem, name), isConstant) && !slices.ContainsFunc(trustIndex()[nameItem].byName[name], isSyntax)
}

func (a *audit) unbind(pairs []*smtlib.Expr) {
	for _, pair := range pairs {
		name := pair.List[0].Name()
		a.variables[name] = a.variables[name][:len(a.variables[name])-1]
	}
}

// annotated does not look into patterns, which only steer a search.
func (a *audit) annotated(e *smtlib.Expr) (*term.Sort, error) {
	sort, err := a.term(e.List[1])
	for rest := e.List[2:]; err == nil && len(rest) > 0; rest = rest[min(2, len(rest)):] {
		switch err = a.require(attributeItem, rest[0].Brief()); {
		case err != nil:
		case len(rest) < 2, rest[1].Kind == smtlib.Keyword:
			err = malformed(e)
		case strings.HasPrefix(rest[0].Text, ":lbl") && !a.isQuantified:
			err = unlisted("a label before any quantifier")
		case rest[0].Text == ":named" && a.open > 0:
			err = unlisted("a name for a term under a binder")
		case rest[0].Text == ":named":
			err = a.addDefinition(rest[1], &signature{result: sort})
		}
	}
	return sort, err
}

func (a *audit) application(head *smtlib.Expr, items []*smtlib.Expr) (*term.Sort, error) {
	start := len(a.operands)
	for _, item := range items {
		sort, err := a.term(item)
		if err != nil {
			return nil, err
		}
		a.operands = append(a.operands, operand{item, sort})
	}
	u := use{operands: a.operands[start:]}
	a.operands = a.operands[:start]
	if head.Head() == "as" && len(head.List) == 3 {
		var err error
		if u.as, err = a.sort(head.List[2], nil); err != nil {
			return nil, err
		}
		head = head.List[1]
	}
	if head.Head() == "_" && len(head.List) > 2 {
		return a.indexedApplication(head, u)
	}
	switch bound := a.variables[head.Name()]; {
	case !isPlainSymbol(head):
		return nil, malformed(head)
	case len(bound) > 0:
		return applyOwn(&signature{result: bound[len(bound)-1].sort}, head, u)
	case a.functions[head.Name()] != nil:
		return applyOwn(a.functions[head.Name()], head, u)
	default:
		return a.operator(head.Text, u)
	}
}

func (a *audit) indexedApplication(head *smtlib.Expr, u use) (*term.Sort, error) {
	name := head.List[1].Text
	if tester := a.testers[head.List[2].Name()]; name == "is" && tester != nil && len(head.List) == 3 && len(a.variables[head.List[2].Name()]) == 0 {
		return applyOwn(tester, head, u)
	}
	var ok bool
	if u.indices, ok = indicesOf(head.List[2:]); !ok || len(a.variables[name]) > 0 {
		return nil, notListed(operatorItem, head.Brief())
	}
	return a.operator(name, u)
}

// applyOwn returns the sort of a use of something that the query has declared.
func applyOwn(s *signature, head *smtlib.Expr, u use) (*term.Sort, error) {
	if sort := s.resultOf(u); sort != nil {
		return sort, nil
	}
	return nil, unlisted(u.describe(head.Brief()))
}

func (a *audit) operator(name string, u use) (*term.Sort, error) {
	for _, row := range rowsOf(operatorItem, name) {
		sort := row.signature.resultOf(u)
		switch {
		case sort == nil, !a.trusts(row):
		case isFloat(sort) && !slices.ContainsFunc(u.operands, func(o operand) bool { return o.sort == sort }):
			return sort, cmp.Or(a.admit(row, name), a.require(sortItem, floatName(sort)))
		default:
			return sort, a.admit(row, name)
		}
	}
	return nil, unlisted(string(operatorItem) + u.describe(name))
}

// describe is for a message.
func (u use) describe(name string) string {
	text := fmt.Sprintf("%.60s", name)
	for _, index := range u.indices[:min(2, len(u.indices))] {
		text += " " + strconv.Itoa(index)
	}
	var sorts []string
	for _, o := range u.operands[:min(4, len(u.operands))] {
		sorts = append(sorts, fmt.Sprintf("%.40s", o.sort))
	}
	if sorts != nil {
		text += " on " + strings.Join(sorts, ", ")
	}
	if u.as != nil {
		text += fmt.Sprintf(" as %.60s", u.as)
	}
	return text
}
