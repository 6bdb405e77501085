package synth

// A schedule is built greedily, by formulas solved for each second spent, and then
// improved by local search on the true cost.

import (
	"math"
	"slices"
	"time"
)

const (
	// luck is taken off each slice's count: one formula that only it solves may be chance.
	luck = 0.5
	// Doubling every formula's rlimit is as bad as this share of PAR-2 more.
	rlimitShare = 0.05
	// A slice must save this share of the cost to earn its text, so idle tactics and parameters go.
	sliceShare       = 0.001
	typicalSliceText = 120
)

// greedy returns at most count slices within room, each of which solves at least least of rows.
func (t *table) greedy(rows []row, columns []*column, count int, room time.Duration, least int) []Slice {
	var schedule []Slice
	for len(schedule) < count {
		slice, ok := t.bestSlice(rows, columns, room, least)
		if !ok {
			break
		}
		rows = t.after(rows, slice)
		// A longer slice of a sequence follows its shorter one only if something else comes between.
		if last := len(schedule) - 1; last >= 0 && schedule[last].Sequence == slice.Sequence {
			room, schedule = room+schedule[last].Limit, schedule[:last]
		}
		room, schedule = room-slice.Limit, append(schedule, slice)
	}
	return schedule
}

func (t *table) bestSlice(rows []row, columns []*column, room time.Duration, least int) (best Slice, ok bool) {
	size, bestRate := limitIndex(room+1), 0.0
	type bucket struct {
		count                  int
		solved, ended, seconds float64
	}
	buckets, all := make([]bucket, size+1), totalWeight(rows) // by the shortest limit under which a run ends
	for _, c := range columns {
		clear(buckets)
		var total bucket
		for _, r := range rows {
			run := c.runs[r.index]
			if total.seconds += r.weight * run.Overrun.Seconds(); run.Ending == TimedOut {
				continue
			}
			b := &buckets[min(size, limitIndex(needed(run.Time)))]
			if b.ended, b.seconds = b.ended+r.weight, b.seconds+r.weight*run.Time.Seconds(); run.Ending == Solved {
				b.count, b.solved = b.count+1, b.solved+r.weight
			}
		}
		for i, b := range buckets[:size] {
			total = bucket{total.count + b.count, total.solved + b.solved, total.ended + b.ended, total.seconds + b.seconds}
			spent := total.seconds + (all-total.ended)*limits[i].Seconds() + 1e-6
			if rate := (total.solved - luck) / spent; total.count >= least && rate > bestRate {
				best, bestRate, ok = Slice{c.sequence, limits[i]}, rate, true
			}
		}
	}
	return best, ok
}

// price is the cost of solving one formula: its time, and a little for each doubling of its rlimit.
func (t *table) price(elapsed time.Duration, rlimit float64) float64 {
	if elapsed > t.Timeout {
		return t.penalty()
	}
	return elapsed.Seconds() + t.doubling*math.Log2(1+rlimit/100)
}

func (t *table) penalty() float64 {
	return 2*t.Timeout.Seconds() + t.doubling*math.Log2(1+t.Timeout.Seconds()*typicalRate/100)
}

// cost is the PAR-2 of rows under a schedule and then the closer and Z3's default, with the price of rlimit.
func (t *table) cost(rows []row, schedule []Slice) (total float64) {
	columns := make([]*column, len(schedule))
	for i, slice := range schedule {
		columns[i] = t.byKey[slice.Sequence]
	}
rows:
	for _, r := range rows {
		for i, slice := range schedule {
			solved, spent, rlimit := columns[i].runs[r.index].under(slice.Limit)
			if r.elapsed, r.rlimit = r.elapsed+spent, r.rlimit+rlimit; solved {
				total += r.weight * t.price(r.elapsed, r.rlimit)
				continue rows
			}
		}
		solved, spent, rlimit := t.close(r.index, r.elapsed)
		if r.elapsed, r.rlimit = r.elapsed+spent, r.rlimit+rlimit; solved {
			total += r.weight * t.price(r.elapsed, r.rlimit)
			continue
		}
		switch run := t.endings[r.index]; run.Ending {
		case Solved:
			total += r.weight * t.price(r.elapsed+run.Time, r.rlimit+float64(run.Rlimit))
		case GaveUp: // the user had this unknown at once, and now waits for it
			total += r.weight * (t.penalty() + r.elapsed.Seconds())
		default:
			total += r.weight * t.penalty()
		}
	}
	return total
}

// improve makes the best small change to schedule until none helps, or for at most rounds.
func (t *table) improve(rows []row, columns []*column, schedule []Slice, count int, room time.Duration, rounds int) []Slice {
	best := t.cost(rows, schedule)
	perByte := sliceShare * (best + overhead.Seconds()*totalWeight(rows)) / typicalSliceText
	rent := func(schedule []Slice) (total float64) {
		for _, slice := range schedule {
			total += perByte * float64(len(t.byKey[slice.Sequence].text)+typicalSliceText/2)
		}
		return total
	}
	best += rent(schedule)
	for range rounds {
		start, startCost := schedule, t.cost(rows, schedule)
		reached := rows // those that get to position i
		for i := 0; i <= len(start); i++ {
			settled := startCost - t.cost(reached, start[i:]) + rent(start[:i])
			for rest := range t.neighbours(reached, columns, start[i:]) {
				if i+len(rest) > count || totalLimit(start[:i])+totalLimit(rest) > room {
					continue
				}
				if cost := settled + t.cost(reached, rest) + rent(rest); cost < best*(1-1e-6) {
					best, schedule = cost, slices.Concat(start[:i], rest)
				}
			}
			reached = t.after(reached, start[i:min(i+1, len(start))]...)
		}
		if slices.Equal(start, schedule) {
			break
		}
	}
	return schedule
}

// neighbours yields the schedules that differ from schedule at its first position.
func (t *table) neighbours(rows []row, columns []*column, schedule []Slice) func(func([]Slice) bool) {
	return func(yield func([]Slice) bool) {
		offer := func(first Slice, rest ...[]Slice) bool {
			return yield(slices.Concat(append([][]Slice{{first}}, rest...)...))
		}
		more := len(schedule) == 0 || yield(schedule[1:])
		for later := 1; more && later < len(schedule); later++ {
			more = offer(schedule[later], schedule[:later], schedule[later+1:]) &&
				offer(schedule[later], schedule[1:later], schedule[later+1:])
		}
		for _, slice := range t.promising(rows, columns) {
			more = more && offer(slice, schedule) && (len(schedule) == 0 || offer(slice, schedule[1:]))
		}
		if more && len(schedule) > 0 {
			at := limitIndex(schedule[0].Limit)
			for _, limit := range limits[max(0, at-2):min(len(limits), at+4)] {
				more = more && offer(Slice{schedule[0].Sequence, limit}, schedule[1:])
			}
		}
	}
}

// promising returns the best slice of each of the few sequences that solve the most of rows.
func (t *table) promising(rows []row, columns []*column) []Slice {
	const few = 12
	var found []Slice
	left := map[Slice]int{}
	for _, c := range columns {
		if slice, ok := t.bestSlice(rows, []*column{c}, t.longest, 1); ok {
			found = append(found, slice)
			for _, r := range rows {
				if solved, _, _ := c.runs[r.index].under(slice.Limit); !solved {
					left[slice]++
				}
			}
		}
	}
	slices.SortStableFunc(found, func(a, b Slice) int { return left[a] - left[b] })
	return found[:min(len(found), few)]
}

// schedule returns a good schedule of at most count slices within room.
func (t *table) schedule(rows []row, columns []*column, count int, room time.Duration, rounds int) []Slice {
	// Greedy choice favours short slices, so it gets spare ones, and the least useful go.
	schedule := t.greedy(rows, columns, 3*count, room, 1)
	for len(schedule) > count {
		var best []Slice
		least := math.Inf(1)
		for i := range schedule {
			shorter := slices.Concat(schedule[:i], schedule[i+1:])
			if cost := t.cost(rows, shorter); cost < least {
				best, least = shorter, cost
			}
		}
		schedule = best
	}
	return t.improve(rows, columns, schedule, count, room, rounds)
}
