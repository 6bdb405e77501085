package train

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/fastsmt/fastsmt/train/internal/budget"
	"github.com/fastsmt/fastsmt/train/internal/folder"
)

// reporter reports progress, and records the time spent so that a killed run knows it.
type reporter struct {
	phase  atomic.Pointer[string]
	saving atomic.Bool
	stop   func()
}

func startReporter(clock budget.Clock, f *folder.Folder, progress func(Progress)) *reporter {
	stopped, done := make(chan struct{}), make(chan struct{})
	r := &reporter{stop: sync.OnceFunc(func() {
		close(stopped)
		<-done
	})}
	r.enter("reading")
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
			p := Progress{Phase: *r.phase.Load(), Spent: clock.Elapsed(), Left: clock.Left()}
			if r.saving.Load() {
				f.Update(func(s *folder.State) {
					if s.Spent = clock.Spent(); len(s.Curve) > 0 {
						p.Best = s.Curve[len(s.Curve)-1]
					}
				})
			}
			if r.saving.Load() && tick%5 == 0 {
				_ = f.Save() // a store that fails shows at the next measurement
			}
			if progress != nil {
				progress(p)
			}
		}
	}()
	return r
}

func (r *reporter) enter(phase string) { r.phase.Store(&phase) }

// startSaving is for when the folder's state has become that of this run.
func (r *reporter) startSaving() { r.saving.Store(true) }
