package term

// Role is what an operator of a datatype does.
type Role uint8

// The roles.
const (
	Constructs Role = iota
	Tests
	Selects
)

// Member is a constructor, tester or selector. Its applications are Theory terms.
type Member struct {
	Role        Role
	Of          *Sort
	Constructor int
	Field       int // of a selector
}

// Members returns all the operators of a datatype.
func (s *Sort) Members() []Member {
	var members []Member
	for i, c := range s.Constructors() {
		members = append(members, Member{Constructs, s, i, 0}, Member{Tests, s, i, 0})
		for j := range c.Fields {
			members = append(members, Member{Selects, s, i, j})
		}
	}
	return members
}

// Name returns the declared name: that of the selector, or else of the constructor.
func (m Member) Name() string {
	c := m.Of.Constructors()[m.Constructor]
	if m.Role == Selects {
		return c.Fields[m.Field].Name
	}
	return c.Name
}

// Signature returns the sorts of m's arguments and of its result, which may be a function.
func (m Member) Signature() (domain []*Sort, result *Sort) {
	fields := m.Of.Constructors()[m.Constructor].Fields
	switch m.Role {
	case Tests:
		return []*Sort{m.Of}, Bool
	case Selects:
		return []*Sort{m.Of}, fields[m.Field].Sort
	default:
		for _, f := range fields {
			domain = append(domain, f.Sort)
		}
		return domain, m.Of
	}
}

func (m Member) head() string {
	switch name := QuoteSymbol(m.Name()); {
	case m.Role == Tests:
		return "(_ is " + name + ")"
	case m.Role == Constructs && len(m.Of.Args) > 0: // the fields need not show the parameters
		return "(as " + name + " " + m.Of.String() + ")"
	default:
		return name
	}
}

// Member returns the operator of a datatype that t applies, if it is one.
func (t *Term) Member() (Member, bool) {
	if t.op != Theory {
		return Member{}, false
	}
	m, found := t.sort.member(t.name)
	if (!found || m.Role != Constructs) && len(t.args) == 1 {
		return t.args[0].sort.member(t.name)
	}
	return m, found
}

func (s *Sort) member(head string) (Member, bool) {
	if s.Datatype == nil {
		return Member{}, false
	}
	s.index.Do(func() {
		s.members = map[string]Member{}
		for _, m := range s.Members() {
			s.members[m.head()] = m
		}
	})
	m, found := s.members[head]
	return m, found
}

// ApplyMember returns m applied to all its arguments.
func (p *Pool) ApplyMember(m Member, args ...*Term) *Term {
	_, result := m.Signature()
	return p.Theory(m.head(), result, args...)
}

// MemberFunction returns m as a value: a lambda, unless it takes no argument.
func (p *Pool) MemberFunction(m Member) *Term {
	domain, _ := m.Signature()
	vars := make([]*Term, len(domain))
	for i, sort := range domain {
		vars[i] = p.Var(p.FreshName("x"), sort)
	}
	return p.Bind(Lambda, vars, p.ApplyMember(m, vars...))
}

// FoldMember carries out a selector or tester that is applied to a constructor. It returns any other term as it is.
func (p *Pool) FoldMember(t *Term) *Term {
	outer, isMember := t.Member()
	if !isMember || outer.Role == Constructs {
		return t
	}
	switch inner, isMember := t.args[0].Member(); {
	case !isMember || inner.Role != Constructs:
		return t
	case outer.Role == Tests:
		return p.Bool(outer.Constructor == inner.Constructor)
	case outer.Constructor == inner.Constructor:
		return t.args[0].args[outer.Field]
	default:
		return t // a selector of another constructor may give anything
	}
}
