package term

import (
	"fmt"
	"slices"
	"strings"
	"sync"
)

// Datatype is a declared algebraic datatype. Equal declarations give the same *Datatype. The fields are read-only.
type Datatype struct {
	Name         string
	Arity        int
	Constructors []Constructor // their fields' sorts have Parameter(i) for each parameter

	key string
}

// Constructor is one way to build a value of a datatype.
type Constructor struct {
	Name   string
	Fields []Field
}

// Field is an argument of a constructor, with the name of its selector.
type Field struct {
	Name string
	Sort *Sort
}

// Parameter returns the placeholder for parameter i of a sort. No script can write it.
func Parameter(i int) *Sort { return IndexedSort("parameter", i) }

var datatypes = struct {
	sync.Mutex
	groups map[string][]*Datatype
}{groups: map[string][]*Datatype{}}

// DeclareDatatypes returns datatypes that may refer to each other, which their fields do with NewSort(name, args...).
func DeclareDatatypes(group []Datatype) []*Datatype {
	var key strings.Builder
	for _, d := range group {
		fmt.Fprintf(&key, "\n%q %d", d.Name, d.Arity)
		for _, c := range d.Constructors {
			fmt.Fprintf(&key, "; %q", c.Name)
			for _, f := range c.Fields {
				fmt.Fprintf(&key, " %q %q", f.Name, f.Sort.key)
			}
		}
	}
	datatypes.Lock()
	defer datatypes.Unlock()
	if known := datatypes.groups[key.String()]; known != nil {
		return known
	}
	declared, byName := make([]*Datatype, len(group)), map[string]*Datatype{}
	for i, d := range group {
		declared[i] = &Datatype{Name: d.Name, Arity: d.Arity, key: fmt.Sprintf("#%d.%d", len(datatypes.groups), i)}
		byName[d.Name] = declared[i]
	}
	for i, d := range group {
		declared[i].Constructors = withFieldSorts(d.Constructors, func(s *Sort) *Sort {
			if member := byName[s.Name]; member != nil && s.Datatype == nil && len(s.Indices) == 0 {
				return member.Sort(s.Args...)
			}
			return s
		})
	}
	datatypes.groups[key.String()] = declared
	return declared
}

// withFieldSorts returns a copy of constructors in which rule has rewritten each sort from the leaves up.
func withFieldSorts(constructors []Constructor, rule func(*Sort) *Sort) []Constructor {
	var rewrite func(s *Sort) *Sort
	rewrite = func(s *Sort) *Sort {
		args := slices.Clone(s.Args)
		for i, arg := range args {
			args[i] = rewrite(arg)
		}
		return rule(s.WithArgs(args))
	}
	constructors = slices.Clone(constructors)
	for i, c := range constructors {
		constructors[i].Fields = slices.Clone(c.Fields)
		for j, f := range c.Fields {
			constructors[i].Fields[j].Sort = rewrite(f.Sort)
		}
	}
	return constructors
}

// Sort returns d at args.
func (d *Datatype) Sort(args ...*Sort) *Sort { return applySort(d.Name, d, args) }

// Constructors returns those of a datatype, with its arguments in place, and nil for any other sort.
func (s *Sort) Constructors() []Constructor {
	if s.Datatype == nil {
		return nil
	}
	s.instantiate.Do(func() {
		s.constructors = withFieldSorts(s.Datatype.Constructors, func(part *Sort) *Sort {
			if len(part.Indices) == 1 && part == Parameter(part.Indices[0]) {
				return s.Args[part.Indices[0]]
			}
			return part
		})
	})
	return s.constructors
}

// Parts returns the sorts that a value of s is made of: a datatype's fields, or else its arguments.
func (s *Sort) Parts() []*Sort {
	if s.Datatype == nil {
		return s.Args
	}
	var parts []*Sort
	for _, c := range s.Constructors() {
		for _, f := range c.Fields {
			parts = append(parts, f.Sort)
		}
	}
	return parts
}

// Reaches reports whether found holds of s or of a part at any depth. It asks about each once, and stops at the first yes.
func (s *Sort) Reaches(found func(*Sort) bool) bool {
	if s.Datatype == nil && len(s.Args) == 0 {
		return found(s)
	}
	seen := map[*Sort]bool{}
	var visit func(s *Sort) bool
	visit = func(s *Sort) bool {
		if seen[s] {
			return false
		}
		seen[s] = true
		return found(s) || slices.ContainsFunc(s.Parts(), visit)
	}
	return visit(s)
}

// BaseConstructors returns, for each datatype that s reaches and that has a value, the index of a
// constructor. Choosing those again for the fields comes to an end.
func (s *Sort) BaseConstructors() map[*Sort]int {
	var all []*Sort
	s.Reaches(func(part *Sort) bool {
		all = append(all, part)
		return false
	})
	base := map[*Sort]int{}
	lacksValue := func(f Field) bool {
		_, has := base[f.Sort]
		return f.Sort.Datatype != nil && !has
	}
	for before := -1; before < len(base); {
		before = len(base)
		for _, part := range slices.Backward(all) {
			i := slices.IndexFunc(part.Constructors(), func(c Constructor) bool { return !slices.ContainsFunc(c.Fields, lacksValue) })
			if _, has := base[part]; !has && i >= 0 {
				base[part] = i
			}
		}
	}
	return base
}
