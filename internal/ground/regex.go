package ground

import "math/big"

// language is a regular expression. Given the places in w where a match may start, it returns those where one can end.
// A set of places is the bits of a number. Once the evaluator is out of steps, the result means nothing.
type language func(w word, starts *big.Int) (ends *big.Int)

func (language) sort() string { return "RegLan" }
func (language) key() string  { return "" }

func (v *evaluator) membership(member, of value) value {
	w, isWord := member.(word)
	l, isLanguage := of.(language)
	if !isWord || !isLanguage {
		return nil
	}
	if ends := l(w, big.NewInt(1)); v.spend(1) {
		return truth(ends.Bit(len(w)) == 1)
	}
	return nil
}

// fromEach returns the language whose ends from one start are given.
func (v *evaluator) fromEach(endsFrom func(w word, start int) *big.Int) language {
	return func(w word, starts *big.Int) *big.Int {
		ends := new(big.Int)
		for start := int(starts.TrailingZeroBits()); v.spend(1) && start < starts.BitLen(); start++ {
			if starts.Bit(start) == 1 {
				ends.Or(ends, endsFrom(w, start))
			}
		}
		return ends
	}
}

// matching returns the language of the words of a length that pass a test.
func (v *evaluator) matching(length int, passes func(word) bool) language {
	return v.fromEach(func(w word, start int) *big.Int {
		if start+length <= len(w) && passes(w[start:start+length]) {
			return power(start + length)
		}
		return new(big.Int)
	})
}

// unbounded is the upper limit of re.* and re.+.
const unbounded = -1

func (v *evaluator) repeated(l language, least, most int) language {
	return func(w word, starts *big.Int) *big.Int {
		for i := 0; i < least && starts.Sign() != 0 && v.spend(1); i++ {
			starts = l(w, starts)
		}
		ends := new(big.Int).Set(starts)
		for i := least; i != most && starts.Sign() != 0 && v.spend(1); i++ {
			starts = new(big.Int).AndNot(l(w, starts), ends)
			ends.Or(ends, starts)
		}
		return ends
	}
}

func (v *evaluator) regex(c call) value {
	args := all[language](c.args)
	anyChar := v.matching(1, func(word) bool { return true })
	anyWord := v.repeated(anyChar, 0, unbounded)
	switch count := len(args); {
	case count == 1 && c.name == "re.loop" && len(c.indices) == 2 && c.indices[0] <= c.indices[1]:
		return v.repeated(args[0], c.indices[0], c.indices[1])
	case c.indices != nil, count != len(c.args):
		return nil
	case count == 0 && c.name == "re.allchar":
		return anyChar
	case count == 0 && c.name == "re.all":
		return anyWord
	case count == 1 && c.name == "re.*":
		return v.repeated(args[0], 0, unbounded)
	case count == 1 && c.name == "re.+":
		return v.repeated(args[0], 1, unbounded)
	case count == 1 && c.name == "re.opt":
		return v.repeated(args[0], 0, 1)
	case count == 1 && c.name == "re.comp":
		return v.fromEach(func(w word, start int) *big.Int {
			return new(big.Int).AndNot(anyWord(w, power(start)), args[0](w, power(start)))
		})
	case count == 2 && c.name == "re.inter":
		return v.fromEach(func(w word, start int) *big.Int {
			return new(big.Int).And(args[0](w, power(start)), args[1](w, power(start)))
		})
	case count > 0 && c.name == "re.++":
		return language(func(w word, places *big.Int) *big.Int {
			for i := 0; i < count && places.Sign() != 0 && v.spend(1); i++ {
				places = args[i](w, places)
			}
			return places
		})
	case count > 0 && c.name == "re.union", count == 0 && c.name == "re.none":
		return language(func(w word, starts *big.Int) *big.Int {
			ends := new(big.Int)
			for i := 0; i < count && v.spend(1); i++ {
				ends.Or(ends, args[i](w, starts))
			}
			return ends
		})
	default:
		return nil
	}
}
