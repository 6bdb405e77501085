package lower

// Over a finite domain a function is a table, so a quantifier over functions is a
// quantifier over the table's entries. That makes most problems first-order. A
// model found so is a model, but finding none says nothing about larger domains.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
)

const maxTable = 64 // entries

// universe lists all the elements of some uninterpreted sorts.
type universe map[*term.Sort][]*term.Term

// newUniverse gives size elements to each uninterpreted sort of formula.
func newUniverse(pool *term.Pool, formula *term.Term, size int) universe {
	u := universe{}
	for _, t := range term.Subterms(formula) {
		u.grow(pool, t.Sort(), size)
	}
	return u
}

// grow gives at least size elements to each uninterpreted sort in sort.
func (u universe) grow(pool *term.Pool, sort *term.Sort, size int) {
	sort.Reaches(func(part *term.Sort) bool {
		for isUninterpreted(part) && (part == sort || !isUninterpreted(sort)) && len(u[part]) < size {
			u[part] = append(u[part], pool.Symbol(pool.FreshName("element"), part))
		}
		return false
	})
}

// elementName returns the name that Z3 would give to element i of sort.
func elementName(sort *term.Sort, i int) string {
	return fmt.Sprintf("%s!val!%d", strings.ReplaceAll(sort.String(), "|", ""), i)
}

// points returns every tuple of the sorts, or nil if there are more than maxTable.
func (u universe) points(pool *term.Pool, sorts []*term.Sort) [][]*term.Term {
	points := [][]*term.Term{nil}
	for _, sort := range sorts {
		values := u.values(pool, sort)
		if len(values) == 0 || len(points)*len(values) > maxTable {
			return nil
		}
		var longer [][]*term.Term
		for _, point := range points {
			for _, value := range values {
				longer = append(longer, append(slices.Clone(point), value))
			}
		}
		points = longer
	}
	return points
}

// values returns every value of sort, or nil if there are too many.
func (u universe) values(pool *term.Pool, sort *term.Sort) []*term.Term {
	switch {
	case sort == term.Bool:
		return []*term.Term{pool.Bool(false), pool.Bool(true)}
	case sort.Datatype != nil:
		return u.constructed(pool, sort)
	case !sort.IsFunction():
		return u[sort]
	}
	points := u.points(pool, sort.Domain())
	if points == nil {
		return nil
	}
	return mapped(u.points(pool, slices.Repeat([]*term.Sort{sort.Range()}, len(points))), func(entries []*term.Term) *term.Term {
		return table(pool, sort, points, entries)
	})
}

// constructed is values for a datatype.
func (u universe) constructed(pool *term.Pool, sort *term.Sort) []*term.Term {
	recurs := func(part *term.Sort) bool { return slices.Contains(datatypesIn(part), sort) }
	if slices.ContainsFunc(sort.Parts(), recurs) {
		return nil
	}
	var values []*term.Term
	for i := range sort.Constructors() {
		constructor := term.Member{Role: term.Constructs, Of: sort, Constructor: i}
		domain, _ := constructor.Signature()
		points := u.points(pool, domain)
		if points == nil {
			return nil
		}
		for _, fields := range points {
			values = append(values, pool.ApplyMember(constructor, fields...))
		}
	}
	return values
}

// table returns the function that has entries at points, which are all there are.
func table(pool *term.Pool, sort *term.Sort, points [][]*term.Term, entries []*term.Term) *term.Term {
	vars, body := freshVars(pool, sort.Domain()), entries[0]
	for i, point := range points[1:] {
		body = pool.Make(term.Ite, equalAll(pool, vars, point), entries[i+1], body)
	}
	return pool.Bind(term.Lambda, vars, body)
}

// tabulate replaces each quantified function with a small domain by its table.
func (u universe) tabulate(pool *term.Pool, formula *term.Term) (*term.Term, error) {
	return normal(pool, pool.Rewrite(formula, func(t *term.Term) *term.Term {
		if !quantifiesFunction(t) {
			return t
		}
		var vars, functions, tables []*term.Term
		for _, v := range t.Bound() {
			points := u.points(pool, v.Sort().Domain())
			if !isFunction(v) || points == nil {
				vars = append(vars, v)
				continue
			}
			entries := freshVars(pool, slices.Repeat([]*term.Sort{v.Sort().Range()}, len(points)))
			vars, functions = append(vars, entries...), append(functions, v)
			tables = append(tables, table(pool, v.Sort(), points, entries))
		}
		return pool.Bind(t.Op(), vars, pool.Apply(pool.Bind(term.Lambda, functions, t.Body()), tables...))
	}))
}
