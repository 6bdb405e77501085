package synth

import "slices"

// selectColumns is the paper's Algorithm 3. It picks count sequences greedily; one
// scores lambda for each formula that no earlier pick is good on, and 1 − lambda for each other.
func (t *table) selectColumns(lambda float64, count int) []*column {
	var picked []*column
	covered := make([]bool, len(t.Formulas))
	for rest := slices.Clone(t.columns); len(picked) < count && len(rest) > 0; {
		best, bestScore := 0, -1.0
		for c, candidate := range rest {
			score := 0.0
			for i, run := range candidate.runs {
				if good := t.isGood(run, i); good && covered[i] {
					score += 1 - lambda
				} else if good {
					score += lambda
				}
			}
			if score > bestScore {
				best, bestScore = c, score
			}
		}
		for i, run := range rest[best].runs {
			covered[i] = covered[i] || t.isGood(run, i)
		}
		picked = append(picked, rest[best])
		rest = slices.Delete(rest, best, best+1)
	}
	return picked
}
