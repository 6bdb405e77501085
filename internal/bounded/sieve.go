package bounded

// Most values of the variable before a solved one leave the equation with no root even
// modulo a small number, and which those are repeats with that number. So a
// bit mask for each modulus strikes out 64 values at a time, and after a few
// moduli hardly a value is left to try.

import (
	"math/big"
	"math/bits"
	"slices"
)

const (
	leastSievedRanks  = 2048 // fewer do not pay for the masks
	maxSievedPosition = 2    // masks are kept for all residues of the variables before it
	maxFilters        = 10
	enoughSieving     = 3e-4 // the share of values that is left
	sievingGain       = 3    // how much longer the turns of a sweep get once it sieves
	blockWords        = 256
)

var sieveModuli = []int64{5, 7, 9, 11, 13, 16, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61}

// filter is an equation modulo one number.
type filter struct {
	modulus int64
	terms   []residueTerm // their positions are the sweep's
	masks   [][]uint64    // by the residues of the earlier variables: a bit for each rank, with a period of modulus words
}

// newFilters returns the filters that strike out enough to be worth their time.
func (w *sweeper) newFilters(position int) []filter {
	filters, left := []filter{}, 1.0
	for _, modulus := range sieveModuli {
		f := filter{modulus: modulus, masks: make([][]uint64, power(modulus, maxSievedPosition))}
		for _, m := range w.equations[position+1].polynomial {
			t := residueTerm{coefficient: new(big.Int).Mod(m.coefficient, big.NewInt(modulus)).Int64()}
			for _, v := range m.variables {
				t.positions = append(t.positions, slices.Index(w.order, v))
			}
			f.terms = append(f.terms, t)
		}
		const samples = 4
		passed := 0
		for sample := range int64(samples) {
			earlier := slices.Repeat([]int64{sample}, position)
			for _, word := range w.mask(&f, earlier) {
				passed += bits.OnesCount64(word)
			}
		}
		if share := float64(passed) / float64(samples*64*modulus); share < 0.8 {
			filters, left = append(filters, f), left*share
		}
		if len(filters) == maxFilters || left < enoughSieving {
			break
		}
	}
	return filters
}

func residue(value, modulus int64) int64 { return (value%modulus + modulus) % modulus }

// mask returns the ranks at which f has a root, given the values of the earlier variables.
func (w *sweeper) mask(f *filter, earlier []int64) []uint64 {
	var values [maxSweepVariables]int64
	key := int64(0)
	for position, value := range earlier {
		values[position] = residue(value, f.modulus)
		key = key*f.modulus + values[position]
	}
	if f.masks[key] != nil {
		return f.masks[key]
	}
	position := len(earlier)
	hasRoot := make([]bool, f.modulus)
	for values[position] = range f.modulus {
		for root := int64(0); root < f.modulus && !hasRoot[values[position]]; root++ {
			values[position+1] = root
			hasRoot[values[position]] = vanishes(f.terms, values[:], f.modulus)
		}
	}
	mask, box := make([]uint64, f.modulus), w.box(position, w.radius)
	for rank := range 64 * f.modulus {
		if hasRoot[residue(valueAt(box, rank), f.modulus)] {
			mask[rank/64] |= 1 << (rank % 64)
		}
	}
	w.effort.spend(int(f.modulus*f.modulus)*len(f.terms) + 64*int(f.modulus))
	f.masks[key] = mask
	return mask
}

// sieves reports whether position is better sieved than scanned.
func (w *sweeper) sieves(position int, box interval) bool {
	if position+1 == len(w.order) || w.equations[position+1] == nil || position > maxSievedPosition || lastRank(box) < leastSievedRanks {
		return false
	}
	if w.filters[position] == nil {
		w.filters[position] = w.newFilters(position)
	}
	sieves := len(w.filters[position]) > 0
	if sieves && w.effort.longest == 0 { // nothing else gets this far from zero as fast
		w.effort.longest = sievingGain * w.effort.turn
	}
	return sieves
}

// sieve is scan for the ranks that pass every filter.
func (w *sweeper) sieve(position int, ranks interval, exact bool) {
	box, filters := w.box(position, w.radius), w.filters[position]
	var buffer [blockWords]uint64
	for first := ranks.low / 64; first <= ranks.high/64 && !w.found; first += blockWords {
		block := buffer[:min(blockWords, ranks.high/64-first+1)]
		for i := range block {
			block[i] = ^uint64(0)
		}
		for i := range filters {
			f := &filters[i]
			strike(block, w.mask(f, w.machine.registers[:position]), int(first%f.modulus))
		}
		if !w.effort.spend(len(filters) * (4 + len(block)/8)) {
			return
		}
		for i, word := range block {
			for ; word != 0 && !w.found; word &= word - 1 {
				rank := 64*(first+int64(i)) + int64(bits.TrailingZeros64(word))
				if value := valueAt(box, rank); ranks.has(rank) && box.has(value) {
					w.ranks[position] = rank
					w.try(position, value, exact)
				}
			}
		}
	}
}

// strike clears the bits of block that are clear in mask, which repeats, and starts at offset.
func strike(block, mask []uint64, offset int) {
	for ; len(block) > 0; offset = 0 {
		part := mask[offset:min(len(mask), offset+len(block))]
		head := block[:len(part)]
		for i, word := range part {
			head[i] &= word
		}
		block = block[len(part):]
	}
}
