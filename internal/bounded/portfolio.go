package bounded

// No one technique is best, and which one will answer is hard to tell from the
// formula. So each core takes turns among all that apply, as coroutines. Turns
// are counted in ticks, not time: on one core, a search does the same every run.

import (
	"context"
	"iter"
	"sync"

	"github.com/fastsmt/fastsmt/internal/z3"
)

// effort meters a technique's work. A tick is roughly five nanoseconds.
type effort struct {
	left, turn int
	longest    int // if more than turn, turns slowly grow to this
	yield      func(struct{}) bool
	stopped    bool
}

// spend counts ticks, waits for the next turn if this one is over, and reports whether to go on.
func (e *effort) spend(ticks int) bool {
	if e.left -= ticks; e.left < 0 {
		e.nextTurn()
	}
	return !e.stopped
}

func (e *effort) nextTurn() {
	for e.left < 0 && !e.stopped {
		e.stopped = !e.yield(struct{}{})
		e.turn = max(e.turn, min(e.turn+e.turn/100, e.longest))
		e.left += e.turn
	}
}

// yieldMore shortens the turns of a technique whose chances are falling.
func (e *effort) yieldMore() { e.turn = max(e.turn*3/4, min(e.turn, 2*ticksPerShare)) }

// search is a technique at work. It returns a result, or false when it gives up or is stopped.
type search func(e *effort, core int) (Result, bool)

// technique is a row of the portfolio.
type technique struct {
	share   int
	prepare func(*problem) search // nil if the technique does not apply; called once for all cores
	oneCore bool                  // more cores would only repeat its work
}

var portfolio = []technique{
	{share: 2, prepare: prepareResidues, oneCore: true},
	{share: 32, prepare: prepareSweep},
	{share: 4, prepare: prepareBoxes},
	{share: 4, prepare: prepareLocalSearch},
	{share: 2, prepare: prepareRefutation, oneCore: true},
	{share: 16, prepare: prepareCases, oneCore: true},
}

const ticksPerShare = 10_000

func (p *problem) runPortfolio(ctx context.Context, options Options) Result {
	running, stop := context.WithCancel(ctx)
	searches := make([]func() search, len(portfolio))
	for i, t := range portfolio {
		searches[i] = sync.OnceValue(func() search { return t.prepare(p) })
	}
	results := make(chan Result, options.Cores)
	var cores sync.WaitGroup
	for core := range options.Cores {
		pause := func() {}
		if core == 0 && options.Pause != nil {
			pause = options.Pause
		}
		cores.Go(func() {
			if result, done := takeTurns(running, searches, core, pause); done {
				results <- result
				stop()
			}
		})
	}
	cores.Wait()
	stop()
	close(results)

	best := unknown("every technique gave up")
	if ctx.Err() != nil {
		best = stopped(ctx)
	}
	for best = range results {
		if best.Answer != z3.Unknown {
			break
		}
	}
	return best
}

func takeTurns(ctx context.Context, searches []func() search, core int, pause func()) (result Result, done bool) {
	var turns []func() (struct{}, bool)
	for i, t := range portfolio {
		if t.oneCore && core > 0 {
			continue
		}
		next, stop := iter.Pull(func(yield func(struct{}) bool) {
			if run := searches[i](); run != nil {
				turn := t.share * ticksPerShare
				if found, ok := run(&effort{left: turn, turn: turn, yield: yield}, core); ok && !done {
					result, done = found, true
				}
			}
		})
		defer stop()
		turns = append(turns, next)
	}
	for busy := true; busy; pause() {
		busy = false
		for _, next := range turns {
			_, goesOn := next()
			if busy = busy || goesOn; done || ctx.Err() != nil {
				return result, done
			}
		}
	}
	return result, done
}
