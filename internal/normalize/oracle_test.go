package normalize

import (
	"fmt"
	"slices"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// nameless is a curried term with de Bruijn indices. It is made from S-expressions,
// so it shares nothing with the term type.
type nameless struct {
	kind        string // "index", "constant", "apply", or a binder
	index       int
	text        string // of a constant, or a binder's sort
	left, right *nameless
}

func toNameless(e *smtlib.Expr, bound []string) *nameless {
	switch head := e.Head(); {
	case e.Kind != smtlib.List:
		if i := slices.Index(bound, e.Text); i >= 0 {
			return &nameless{kind: "index", index: i}
		}
		return &nameless{kind: "constant", text: e.Text}
	case head == "lambda", head == "forall", head == "exists", head == "let":
		pairs, inner := e.List[1].List, bound
		for _, pair := range pairs {
			inner = append([]string{pair.List[0].Text}, inner...)
		}
		result := toNameless(e.List[2], inner)
		for _, pair := range slices.Backward(pairs) {
			if result = (&nameless{kind: head, text: pair.List[1].String(), left: result}); head == "let" {
				result.kind = "lambda"
			}
		}
		for i := 0; head == "let" && i < len(pairs); i++ {
			result = &nameless{kind: "apply", left: result, right: toNameless(pairs[i].List[1], bound)}
		}
		return result
	}
	items := e.List
	if e.Head() == "@" || e.Head() == "_" {
		items = items[1:]
	}
	result := toNameless(items[0], bound)
	for _, arg := range items[1:] {
		result = &nameless{kind: "apply", left: result, right: toNameless(arg, bound)}
	}
	return result
}

// mapFree replaces each index that points outside the first depth binders.
func (t *nameless) mapFree(depth int, change func(index, depth int) *nameless) *nameless {
	switch {
	case t.kind == "index" && t.index >= depth:
		return change(t.index, depth)
	case t.left == nil:
		return t
	case t.kind == "apply":
		return &nameless{kind: "apply", left: t.left.mapFree(depth, change), right: t.right.mapFree(depth, change)}
	default:
		return &nameless{kind: t.kind, text: t.text, left: t.left.mapFree(depth+1, change)}
	}
}

func (t *nameless) normal() *nameless {
	if t.left == nil {
		return t
	}
	left := t.left.normal()
	switch {
	case t.kind != "apply":
		return &nameless{kind: t.kind, text: t.text, left: left}
	case left.kind != "lambda":
		return &nameless{kind: "apply", left: left, right: t.right.normal()}
	}
	return left.left.mapFree(0, func(index, depth int) *nameless {
		if index > depth {
			return &nameless{kind: "index", index: index - 1}
		}
		return t.right.mapFree(0, func(free, _ int) *nameless { return &nameless{kind: "index", index: free + depth} })
	}).normal()
}

func (t *nameless) String() string {
	switch t.kind {
	case "index":
		return fmt.Sprint("#", t.index)
	case "constant":
		return t.text
	case "apply":
		return fmt.Sprintf("(%s %s)", t.left, t.right)
	default:
		return fmt.Sprintf("[%s %s %s]", t.kind, t.text, t.left)
	}
}
