package term

// Polarity says whether a subformula helps its assertion by being true, by being false, or neither way alone.
type Polarity int8

// The polarities.
const (
	Negative Polarity = iota - 1
	Neutral
	Positive
)

// Below returns the polarity of child i, if t has polarity p.
func (p Polarity) Below(t *Term, i int) Polarity {
	switch op := t.op; {
	case op == Not, op == Implies && i == 0:
		return -p
	case op == And, op == Or, op == Implies, op == Ite && i > 0, op == Forall, op == Exists:
		return p
	default:
		return Neutral
	}
}
