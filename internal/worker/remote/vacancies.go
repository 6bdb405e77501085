package remote

import (
	"sync"

	"github.com/nats-io/nats.go/jetstream"
)

// vacancies lets a worker ask each of its queues for as many jobs as it has free slots.
// If several queues answer at once, the extra jobs wait for a slot, and nothing more is asked for until then.
type vacancies struct {
	changed *sync.Cond
	count   int
	asking  map[jetstream.Consumer]int
}

func newVacancies(slots int) *vacancies {
	return &vacancies{changed: sync.NewCond(new(sync.Mutex)), count: slots, asking: map[jetstream.Consumer]int{}}
}

// await returns when queue may be asked for one more job.
func (v *vacancies) await(queue jetstream.Consumer) {
	v.changed.L.Lock()
	defer v.changed.L.Unlock()
	for v.asking[queue] >= v.count {
		v.changed.Wait()
	}
	v.asking[queue]++
}

// asked ends what await allowed. A job takes a slot until free is called.
func (v *vacancies) asked(queue jetstream.Consumer, gotJob bool) {
	v.changed.L.Lock()
	defer v.changed.L.Unlock()
	if v.asking[queue]--; gotJob {
		v.count--
	} else {
		v.changed.Broadcast()
	}
}

func (v *vacancies) free() {
	v.changed.L.Lock()
	defer v.changed.L.Unlock()
	v.count++
	v.changed.Broadcast()
}
