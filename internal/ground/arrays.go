package ground

import "github.com/fastsmt/fastsmt/internal/smtlib"

// array is a constant array, or another array with one element stored.
type array struct {
	indexSort string
	element   value
	index     string // the key of where element is stored
	rest      *array // nil if element is everywhere
}

func (a *array) sort() string { return "(Array " + a.indexSort + " " + a.element.sort() + ")" }
func (*array) key() string    { return "" }

// constantArray returns ((as const sort) element).
func constantArray(sort *smtlib.Expr, element value) value {
	if sort.Head() != "Array" || len(sort.List) != 3 || !hasSort(element, sort.List[2]) {
		return nil
	}
	return &array{indexSort: sort.List[1].String(), element: element}
}

// storesPerStep can be passed in the time of one step of evaluation.
const storesPerStep = 32

func (v *evaluator) arrays(c call) value {
	if len(c.args) < 2 || c.indices != nil {
		return nil
	}
	a, ok := c.args[0].(*array)
	if !ok || c.args[1].sort() != a.indexSort {
		return nil
	}
	switch index := c.args[1].key(); {
	case index == "":
		return nil
	case c.name == "store" && len(c.args) == 3 && c.args[2].sort() == a.element.sort():
		return &array{a.indexSort, c.args[2], index, a}
	case c.name == "select" && len(c.args) == 2:
		passed := 0
		for ; a.rest != nil && a.index != index; a = a.rest {
			passed++
		}
		v.spend(passed / storesPerStep)
		return a.element
	default:
		return nil
	}
}
