package term

import (
	"hash/maphash"
	"math/big"
	"slices"
	"strconv"
	"sync"
)

// Pool makes and owns terms. It is safe for concurrent use.
// Its constructors trust the caller to pass well-sorted arguments.
type Pool struct {
	mu    sync.Mutex
	seed  maphash.Seed
	table map[uint64]*Term
	count int32
	names map[string]bool
	fresh int
}

// NewPool returns an empty pool.
func NewPool() *Pool {
	return &Pool{seed: maphash.MakeSeed(), table: map[uint64]*Term{}, names: map[string]bool{}}
}

// Len returns the number of terms made so far, which bounds every ID.
func (p *Pool) Len() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return int(p.count)
}

func (p *Pool) intern(op Op, sort *Sort, name string, value *big.Rat, args []*Term) *Term {
	hash := maphash.String(p.seed, name) + uint64(op)
	for _, arg := range args {
		hash = (hash ^ hash>>29 ^ uint64(arg.id)) * 0x9e3779b97f4a7c15
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	first := p.table[hash]
	for t := first; t != nil; t = t.next {
		if t.op == op && t.sort == sort && t.name == name && slices.Equal(t.args, args) {
			return t
		}
	}
	t := &Term{id: p.count, op: op, hasVar: op == Var, sort: sort, name: name, args: slices.Clone(args), next: first}
	if value != nil {
		t.value = new(big.Rat).Set(value)
	}
	for _, arg := range args {
		t.depth = max(t.depth, arg.depth+1)
		t.hasVar = t.hasVar || arg.hasVar
	}
	if op == Symbol || op == Var {
		p.names[name] = true
	}
	p.count++
	p.table[hash] = t
	return t
}

// Bool returns true or false.
func (p *Pool) Bool(value bool) *Term {
	if value {
		return p.intern(True, Bool, "", nil, nil)
	}
	return p.intern(False, Bool, "", nil, nil)
}

// Number returns a constant of sort Int or Real.
func (p *Pool) Number(value *big.Rat, sort *Sort) *Term {
	return p.intern(Number, sort, value.RatString(), value, nil)
}

// Int64 returns a whole constant of sort Int or Real.
func (p *Pool) Int64(value int64, sort *Sort) *Term {
	return p.intern(Number, sort, strconv.FormatInt(value, 10), new(big.Rat).SetInt64(value), nil)
}

// Symbol returns the declared constant or function with this name and sort.
func (p *Pool) Symbol(name string, sort *Sort) *Term { return p.intern(Symbol, sort, name, nil, nil) }

// Var returns the bindable variable with this name and sort.
func (p *Pool) Var(name string, sort *Sort) *Term { return p.intern(Var, sort, name, nil, nil) }

// FreshName returns a name that starts with prefix and that no Symbol or Var of the pool has yet.
func (p *Pool) FreshName(prefix string) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	for {
		p.fresh++
		if name := prefix + "!" + strconv.Itoa(p.fresh); !p.names[name] {
			return name
		}
	}
}

// Reserve keeps FreshName from returning name.
func (p *Pool) Reserve(name string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.names[name] = true
}

// Make returns op applied to args, exactly as given, except that nested
// applications are flattened. It is for every Op from Apply on, but Theory.
func (p *Pool) Make(op Op, args ...*Term) *Term {
	if op == Apply {
		if len(args) == 1 {
			return args[0]
		}
		if args[0].op == Apply {
			args = slices.Concat(args[0].args, args[1:])
		}
	}
	return p.intern(op, resultSort(op, args), "", nil, args)
}

// Theory returns an operator that only Z3 interprets. head is printed as it is.
// With an empty head it prints as its one argument, and only gives that another sort.
func (p *Pool) Theory(head string, sort *Sort, args ...*Term) *Term {
	return p.intern(Theory, sort, head, nil, args)
}

// Apply returns function applied to args, which may be fewer than it takes.
func (p *Pool) Apply(function *Term, args ...*Term) *Term {
	return p.Make(Apply, append([]*Term{function}, args...)...)
}

// Bind returns a Forall, Exists, Lambda or Choice, or body when there are no variables.
func (p *Pool) Bind(op Op, vars []*Term, body *Term) *Term {
	if len(vars) == 0 {
		return body
	}
	return p.Make(op, append(slices.Clone(vars), body)...)
}

// WithArgs returns t with other children.
func (p *Pool) WithArgs(t *Term, args []*Term) *Term {
	switch {
	case slices.Equal(t.args, args):
		return t
	case t.op == Theory:
		return p.Theory(t.name, t.sort, args...)
	default:
		return p.Make(t.op, args...)
	}
}
