package bounded

// A walk keeps the value of each atom, and its slope in each variable, up to date.
// Scoring a move then costs one multiplication for each atom that it touches.

import "cmp"

// clauseWorth is how much more a mended clause counts than a step toward mending it.
const clauseWorth = 4

// score returns the weight that giving v this value would mend, less the weight that it would break.
func (w *walk) score(v int32, value int64) (score int64) {
	first, end := w.firstOccurrence[v], w.firstOccurrence[v+1]
	w.touched = w.touched[:0]
	for id := first; id < end; id++ {
		shift := w.shift(id, value)
		if shift == 0 {
			continue
		}
		a := w.occurrences[id].atom
		total, atom := w.totals[a], &w.atoms[a]
		switch was, will := atom.relation.holds(total), atom.relation.holds(total+shift); {
		case will && !was:
			for _, c := range atom.clauses {
				if w.support[c]++; w.support[c] == 1 {
					score += clauseWorth * w.weights[c]
				}
				w.touched = append(w.touched, c)
			}
		case was && !will:
			for _, c := range atom.clauses {
				if w.support[c]--; w.support[c] == 0 {
					score -= clauseWorth * w.weights[c]
				}
				w.touched = append(w.touched, ^c)
			}
		case !was && w.support[atom.clauses[0]] == 0:
			score += int64(cmp.Compare(abs(total), abs(total+shift))) * w.weights[atom.clauses[0]]
		}
	}
	for _, c := range w.touched {
		if c >= 0 {
			w.support[c]--
		} else {
			w.support[^c]++
		}
	}
	w.ticks += 2 + int(end-first) + len(w.touched)
	return score
}

// shift returns what an occurrence's atom gains when its variable takes this value.
func (w *walk) shift(id int32, value int64) int64 {
	o := &w.occurrences[id]
	if o.linear {
		return w.slopes[id] * (value - w.values[o.variable])
	}
	return w.curvedShift(o, value)
}

func (w *walk) curvedShift(o *occurrence, value int64) (shift int64) {
	for _, use := range o.uses {
		shift += w.cofactor(&w.terms[use.term], o.variable, -1) * (power(value, use.exponent) - power(w.values[o.variable], use.exponent))
	}
	w.ticks += 3 * len(o.uses)
	return shift
}

// cofactor returns the value of t without the factors of two variables.
func (w *walk) cofactor(t *flatTerm, without, andWithout int32) int64 {
	result := t.coefficient
	for _, f := range t.factors {
		if f.variable != without && f.variable != andWithout {
			result *= power(w.values[f.variable], f.exponent)
		}
	}
	return result
}

func power(base int64, exponent int32) int64 {
	result := base
	for ; exponent > 1; exponent-- {
		result *= base
	}
	return result
}

func (w *walk) apply(m move) {
	v, old := m.variable, w.values[m.variable]
	for id := w.firstOccurrence[v]; id < w.firstOccurrence[v+1]; id++ {
		o := &w.occurrences[id]
		w.setTotal(o.atom, w.totals[o.atom]+w.shift(id, m.value))
		for _, use := range o.uses {
			t, gain := &w.terms[use.term], power(m.value, use.exponent)-power(old, use.exponent)
			for _, f := range t.factors {
				if f.variable != v {
					w.slopes[f.occurrence] += gain * w.cofactor(t, v, f.variable)
				}
			}
			w.ticks += 2 * len(t.factors)
		}
	}
	w.values[v] = m.value
	back := viewOf(v)
	if m.value > old {
		back ^= 1
	}
	w.tabu[back] = w.step + tabuSteps + w.random.Int64N(tabuSteps)
}

func (w *walk) setTotal(a int32, total int64) {
	atom := &w.atoms[a]
	was, is := atom.relation.holds(w.totals[a]), atom.relation.holds(total)
	if w.totals[a] = total; was == is {
		return
	}
	for _, c := range atom.clauses {
		if !is {
			if w.support[c]--; w.support[c] == 0 {
				w.breakClause(c)
			}
		} else if w.support[c]++; w.support[c] == 1 {
			last := w.broken[len(w.broken)-1]
			w.broken[w.place[c]], w.place[last] = last, w.place[c]
			w.broken = w.broken[:len(w.broken)-1]
		}
	}
}

func (w *walk) breakClause(c int32) {
	w.place[c] = int32(len(w.broken))
	w.broken = append(w.broken, c)
}
