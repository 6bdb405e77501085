package remote

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/fastsmt/fastsmt/strategy"
)

// roster is a run's view of the workers. It only sizes the run and informs the
// user: which worker gets a job is up to the queue.
type roster struct {
	link     *link
	patience time.Duration

	mutex     sync.Mutex
	members   map[string]member
	refused   map[string]bool
	missed    map[string]bool // solvers that the user has been told no worker has
	processor string          // of the first worker
	mixed     bool            // the user has been warned of unlike processors
	deserted  time.Time       // since when there has been no worker; zero if there is one
}

type member struct {
	presence
	heard time.Time
}

func newRoster(l *link, patience time.Duration) (*roster, error) {
	r := &roster{link: l, patience: patience, members: map[string]member{}, refused: map[string]bool{}, missed: map[string]bool{}}
	if _, err := l.conn.Subscribe(presenceSubject, r.hear); err != nil {
		return nil, err
	}
	if err := l.conn.Publish(rollCallSubject, nil); err != nil {
		return nil, err
	}
	go l.everyBeat(l.life, r.sweep)
	return r, nil
}

func (r *roster) slots() (total int) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for _, m := range r.members {
		total += m.Slots
	}
	return total
}

// solvers returns the other solvers that some worker offers.
func (r *roster) solvers() (names []string) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for _, m := range r.members {
		names = append(names, m.Solvers...)
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return strategy.Tactic(name).Solver() == "" })
}

// insistOn ends the run if no worker offers a solver for too long, while ctx lasts.
func (r *roster) insistOn(ctx context.Context, solver string) {
	seen := time.Now()
	r.link.everyBeat(ctx, func() {
		offered := slices.Contains(r.solvers(), solver)
		r.mutex.Lock()
		defer r.mutex.Unlock()
		switch {
		case offered:
			seen = time.Now()
		case !r.missed[solver]:
			r.link.logf("waiting for a worker with %s; start one with `fastsmt worker --nats URL --solver PATH`", solver)
		case r.patience > 0 && time.Since(seen) >= r.patience:
			r.link.end(fmt.Errorf("no worker with %s came for %s; start one, or give a longer --nats-wait", solver, r.patience))
		}
		r.missed[solver] = !offered
	})
}

func (r *roster) hear(message *nats.Msg) {
	var p presence
	if json.Unmarshal(message.Data, &p) != nil {
		return
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	_, known := r.members[p.ID]
	switch {
	case p.Dialect != r.link.dialect:
		if !r.refused[p.ID] {
			r.refused[p.ID] = true
			reason := mismatch(p.Dialect, r.link.dialect)
			r.link.logf("worker %s is refused: %s", p.Name, reason)
			_ = message.Respond([]byte(reason)) // only for the worker's log
		}
	case p.Slots > 0:
		r.members[p.ID] = member{p, time.Now()}
		if !known {
			r.welcome(p)
		}
	case known:
		delete(r.members, p.ID)
		r.link.logf("worker %s left", p.Name)
	}
}

func mismatch(worker, run dialect) string {
	if worker.Protocol != run.Protocol {
		return fmt.Sprintf("the worker speaks version %d of the protocol and the run version %d; install the same fastsmt on both",
			worker.Protocol, run.Protocol)
	}
	return fmt.Sprintf("the worker has Z3 %s and the run has Z3 %s; a strategy fits one version, so give both the same --libz3",
		worker.Z3, run.Z3)
}

func (r *roster) welcome(p presence) {
	r.deserted = time.Time{}
	r.link.logf("worker %s joined with --jobs %d on %s", p.Name, p.Slots, p.Processor)
	if r.processor == "" {
		r.processor = p.Processor
	}
	if p.Processor != r.processor && !r.mixed {
		r.mixed = true
		r.link.logf("warning: the workers have unlike processors (%s; %s), and their times are compared unscaled", r.processor, p.Processor)
	}
}

// sweep drops the workers that have fallen silent, and ends a run that has had none for too long.
func (r *roster) sweep() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for id, m := range r.members {
		if !r.link.conn.IsConnected() { // the silence is the server's
			r.members[id] = member{m.presence, time.Now()}
		} else if time.Since(m.heard) > silenceBeats*r.link.beat {
			delete(r.members, id)
			r.link.logf("worker %s is lost; its jobs go to the others", m.Name)
		}
	}
	switch version := r.link.dialect.Z3; {
	case len(r.members) > 0:
	case r.deserted.IsZero():
		r.deserted = time.Now()
		r.link.logf("waiting for a worker with Z3 %s; start one with `fastsmt worker --nats URL`", version)
	case r.patience > 0 && time.Since(r.deserted) >= r.patience:
		r.link.end(fmt.Errorf("no worker with Z3 %s came for %s; start one, or give a longer --nats-wait", version, r.patience))
	}
}
