package train

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/internal/worker"
)

// The most that each phase but the search may take, as shares of the budget. The search gets the rest.
const (
	readingShare    = 0.3
	screeningShare  = 0.1
	baselineShare   = 0.05
	compilingShare  = 0.02
	validationShare = 0.08
	testShare       = 0.06
)

// clock keeps a run within its budget.
type clock struct {
	start   time.Time
	budget  time.Duration // of this call: less than Options.Budget after a resume
	earlier time.Duration // spent on the run before this call

	mu    sync.Mutex
	phase string
}

func (c *clock) enter(phase string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.phase = phase
}

func (c *clock) share(fraction float64) time.Duration {
	return time.Duration(fraction * float64(c.budget))
}
func (c *clock) left() time.Duration  { return max(0, c.budget-time.Since(c.start)) }
func (c *clock) spent() time.Duration { return c.earlier + time.Since(c.start) }

// within runs work for at most limit. Running out of that time is no error.
func within(ctx context.Context, limit time.Duration, work func(context.Context) error) error {
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	if err := work(limited); limited.Err() == nil {
		return err
	}
	return ctx.Err()
}

// resume takes what an unfinished run has spent off the budget, but leaves enough to finish.
func (r *run) resume() {
	r.clock.budget = r.Budget
	input := worker.Text(fmt.Sprint(absolute(r.Paths), absolute(r.TestPaths), strings.ToUpper(r.Logic), r.Seed, r.z3Version)).Hash()
	if r.folder.state.Input != input {
		// Another command starts afresh, though it gains from any measurements that apply.
		r.folder.state = state{Input: input}
	}
	state := r.folder.state
	if state.Spent == 0 {
		return
	}
	r.clock.earlier = state.Spent
	if state.Finished {
		r.Notify(fmt.Sprintf("%s holds a finished run; training on from its measurements", r.Out))
		r.folder.state.Finished, r.folder.state.BudgetFrom = false, state.Spent
		return
	}
	r.clock.budget = max(r.Budget-(state.Spent-state.BudgetFrom), r.Budget/4)
	r.Notify(fmt.Sprintf("resuming the run in %s, with %s of the budget left", r.Out, r.clock.budget.Round(time.Second)))
}

func absolute(paths []string) []string {
	full := make([]string, len(paths))
	for i, path := range paths {
		full[i], _ = filepath.Abs(path) // it fails only without a working folder, and then so does reading
	}
	return full
}

// startReporting reports progress, and records the time spent so that a killed run knows it.
func (r *run) startReporting() (stop func()) {
	stopped, done := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(done)
		ticker := time.NewTicker(200 * time.Millisecond)
		defer ticker.Stop()
		for tick := 1; ; tick++ {
			select {
			case <-stopped:
				return
			case <-ticker.C:
			}
			if r.Progress != nil {
				r.Progress(r.progress())
			}
			if tick%5 == 0 {
				_ = r.saveState() // a store that fails shows at the next measurement
			}
		}
	}()
	return sync.OnceFunc(func() {
		close(stopped)
		<-done
	})
}

func (r *run) progress() Progress {
	r.clock.mu.Lock()
	p := Progress{Phase: r.clock.phase, Spent: time.Since(r.clock.start), Left: r.clock.left()}
	r.clock.mu.Unlock()
	r.mu.Lock()
	defer r.mu.Unlock()
	if curve := r.folder.state.Curve; len(curve) > 0 && r.admitted() > 0 {
		p.Best = curve[len(curve)-1]
	}
	return p
}

func (r *run) saveState() error {
	r.mu.Lock()
	r.folder.state.Spent = r.clock.spent()
	state, roles := r.folder.state, r.changedRoles()
	r.mu.Unlock()
	if state.Z3Version == "" {
		return nil // the run has not got as far as its formulas
	}
	if roles != nil {
		return errors.Join(store.Save(r.folder.store, rolesKey, roles), r.folder.save(state))
	}
	return r.folder.save(state)
}
