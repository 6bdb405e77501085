package table

// Most queries of most families are easy, and teach nothing. So the baseline screens a family, and the
// table takes mostly the slow queries, each with a weight that says how much of the family it stands for.

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/internal/parallel"
)

const (
	queriesPerFamily = 30
	mostScreened     = 200
	screeningLimit   = time.Second
	easyTime         = 100 * time.Millisecond
	slowestParse     = time.Second // reading such a query for each method would cost more than the methods
)

// difficulty is what the baseline makes of a query.
type difficulty int

const (
	hard difficulty = iota // no answer within screeningLimit
	slow
	easy
)

// quotas says how many queries of each difficulty a family gives, if it has them.
var quotas = [...]int{hard: 18, slow: 8, easy: 4}

func (q *Query) difficulty() difficulty {
	switch baseline := q.Cells[Baseline]; {
	case !baseline.Answered() || baseline.CPU > screeningLimit:
		return hard
	case baseline.CPU > easyTime:
		return slow
	default:
		return easy
	}
}

var errEnough = errors.New("enough hard queries")

// sample screens the queries of a new family in an order that is as good as random, and returns those for the table.
func (b *builder) sample(ctx context.Context, family string, sources []Source) ([]*Query, error) {
	sources = slices.DeleteFunc(slices.Clone(sources), func(s Source) bool { return strings.ContainsAny(s.Name, "\t\r\n") })
	slices.SortFunc(sources, func(a, b Source) int { return cmp.Compare(Key(a.Name), Key(b.Name)) })
	screened := make([]*Query, min(len(sources), mostScreened))
	var mu sync.Mutex
	hardSeen := 0
	// Trials that have begun are finished, since stopping them would drop the slow ones.
	err := parallel.Each(ctx, len(screened), b.Runner.Slots, func(_ context.Context, i int) error {
		cell, parse, err := b.measure(ctx, sources[i], Baseline, screeningLimit)
		if errors.Is(err, errUnreadable) || err == nil && parse > slowestParse {
			return nil
		} else if err != nil {
			return err
		}
		screened[i] = &Query{Family: family, Name: sources[i].Name, Parse: parse, Cells: map[string]Cell{Baseline: cell}}
		mu.Lock()
		defer mu.Unlock()
		if screened[i].difficulty() == hard {
			hardSeen++
		}
		if hardSeen >= quotas[hard] && i >= queriesPerFamily {
			return errEnough
		}
		return nil
	})
	if err != nil && !errors.Is(err, errEnough) {
		return nil, err
	}
	return stratified(slices.DeleteFunc(screened, func(q *Query) bool { return q == nil })), ctx.Err()
}

// stratified takes the quota of each difficulty, and fills what is left with the hardest. The weights add up to 1.
// It mixes the difficulties, so that a table that is not finished has some of each.
func stratified(screened []*Query) (chosen []*Query) {
	var strata [len(quotas)][]*Query
	for _, q := range screened {
		strata[q.difficulty()] = append(strata[q.difficulty()], q)
	}
	counts, spare := quotas, queriesPerFamily
	for d, stratum := range strata {
		counts[d] = min(counts[d], len(stratum))
		spare -= counts[d]
	}
	place := map[*Query]float64{}
	for d, stratum := range strata {
		more := min(spare, len(stratum)-counts[d])
		counts[d], spare = counts[d]+more, spare-more
		for i, q := range stratum[:counts[d]] {
			q.Weight, place[q] = float64(len(stratum))/float64(counts[d]*len(screened)), float64(i)/float64(quotas[d])
			chosen = append(chosen, q)
		}
	}
	slices.SortStableFunc(chosen, func(a, b *Query) int { return cmp.Compare(place[a], place[b]) })
	return chosen
}
