package term

import (
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Sort is an SMT-LIB sort. Sorts are interned, so == compares them.
// The fields are read-only.
type Sort struct {
	Name     string
	Indices  []int     // 8 in (_ BitVec 8)
	Args     []*Sort   // for a function sort: the domain, then the range
	Datatype *Datatype // nil for any other sort

	text string
	key  string // the text, but with each datatype told apart from others of its name

	instantiate, index sync.Once
	constructors       []Constructor
	members            map[string]Member // by head
}

const arrow = "->"

var sorts sync.Map // key to *Sort

// The sorts that need no declaration.
var (
	Bool = NewSort("Bool")
	Int  = NewSort("Int")
	Real = NewSort("Real")
)

// NewSort returns the sort constructor name applied to args.
func NewSort(name string, args ...*Sort) *Sort { return applySort(name, nil, args) }

func applySort(name string, datatype *Datatype, args []*Sort) *Sort {
	text := QuoteSymbol(name)
	key := text
	if datatype != nil {
		key += datatype.key
	}
	if len(args) > 0 {
		texts, keys := []string{text}, []string{key}
		for _, arg := range args {
			texts, keys = append(texts, arg.text), append(keys, arg.key)
		}
		text, key = "("+strings.Join(texts, " ")+")", "("+strings.Join(keys, " ")+")"
	}
	return internSort(&Sort{Name: name, Args: append([]*Sort(nil), args...), Datatype: datatype, text: text, key: key})
}

// WithArgs returns s with other arguments.
func (s *Sort) WithArgs(args []*Sort) *Sort {
	switch last := len(args) - 1; {
	case slices.Equal(s.Args, args):
		return s
	case s.IsFunction():
		return FunctionSort(args[:last], args[last])
	default:
		return applySort(s.Name, s.Datatype, args)
	}
}

// IndexedSort returns a sort such as (_ BitVec 8).
func IndexedSort(name string, indices ...int) *Sort {
	text := "(_ " + QuoteSymbol(name)
	for _, index := range indices {
		text += " " + strconv.Itoa(index)
	}
	return internSort(&Sort{Name: name, Indices: append([]int(nil), indices...), text: text + ")", key: text + ")"})
}

// FunctionSort returns the sort of functions from domain to result, or result
// for an empty domain. Curried and uncurried spellings give the same sort.
func FunctionSort(domain []*Sort, result *Sort) *Sort {
	if len(domain) == 0 {
		return result
	}
	args := append(append([]*Sort(nil), domain...), result.Domain()...)
	return NewSort(arrow, append(args, result.Range())...)
}

func internSort(s *Sort) *Sort {
	known, _ := sorts.LoadOrStore(s.key, s)
	return known.(*Sort)
}

// IsFunction reports whether s is an arrow sort.
func (s *Sort) IsFunction() bool { return s.Name == arrow && len(s.Args) > 1 }

// IsNumeric reports whether s is Int or Real.
func (s *Sort) IsNumeric() bool { return s == Int || s == Real }

// IsArray reports whether s is an array sort. Its Args are the indices, then the element.
func (s *Sort) IsArray() bool { return s.Name == "Array" && len(s.Args) > 1 }

// Domain returns the argument sorts of a function sort, and nil for any other.
func (s *Sort) Domain() []*Sort {
	if !s.IsFunction() {
		return nil
	}
	last := len(s.Args) - 1
	return s.Args[:last:last]
}

// Range returns the sort of a full application, which is never a function sort.
func (s *Sort) Range() *Sort {
	if !s.IsFunction() {
		return s
	}
	return s.Args[len(s.Args)-1]
}

// String returns s in SMT-LIB syntax.
func (s *Sort) String() string { return s.text }
