package remote

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/fastsmt/fastsmt/internal/worker"
)

// maxUploads is how often one job may find its formula gone from the store.
const maxUploads = 3

// Runner is a worker.Runner whose jobs are run by whoever calls Serve on the same server.
type Runner struct {
	link      *link
	name      string // tells this run from others on the server
	maxSlots  int
	jobs      jetstream.Stream
	uploader  *uploader
	roster    *roster
	listening sync.WaitGroup

	mutex     sync.Mutex
	submitted uint64
	waiting   map[uint64]chan reply
	doubt     chan struct{} // closed when the server may have lost jobs
}

// Dial starts a run. It does not wait for workers. Close the Runner when done.
func Dial(ctx context.Context, options Options) (*Runner, error) {
	l, err := connect(ctx, options)
	if err != nil {
		return nil, err
	}
	r := &Runner{
		link: l, name: rand.Text(), maxSlots: cmp.Or(options.MaxSlots, math.MaxInt),
		waiting: map[uint64]chan reply{}, doubt: make(chan struct{}),
	}
	if err := r.start(ctx, options.Patience); err != nil {
		l.close()
		return nil, l.failure(err)
	}
	return r, nil
}

func (r *Runner) start(ctx context.Context, patience time.Duration) (err error) {
	if r.jobs, err = r.link.js.Stream(ctx, jobStream); err != nil {
		return err
	}
	if r.uploader, err = newUploader(ctx, r.link); err != nil {
		return err
	}
	if r.roster, err = newRoster(r.link, patience); err != nil {
		return err
	}
	replies, err := r.listen(ctx)
	if err == nil {
		r.listening.Go(func() { r.keepListening(replies) })
	}
	return err
}

// Slots returns how many jobs to have out at once: what the present workers can
// run, and a quarter more, so that a slot that falls free finds a job on the queue.
// With no worker it is one, so that a job waits for the first to come.
func (r *Runner) Slots() int { return min(max(1, r.roster.slots()*5/4), r.maxSlots) }

// Solvers returns the other solvers that the present workers offer.
func (r *Runner) Solvers() []string { return r.roster.solvers() }

// AwaitWorkers returns once there is a worker, and the others that are there have had time to answer.
func (r *Runner) AwaitWorkers(ctx context.Context) error {
	ctx, release := r.link.bind(ctx)
	defer release()
	for {
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(r.link.beat / 5):
		}
		if r.roster.slots() > 0 {
			return nil
		}
	}
}

// Run queues job and waits for its result, through any loss of workers and any restart of the server.
func (r *Runner) Run(ctx context.Context, job worker.Job) (worker.Result, error) {
	if err := ctx.Err(); err != nil {
		return worker.Result{}, err
	}
	if err := screenKind(job.Kind); err != nil {
		return worker.Result{}, err
	}
	bound, release := r.link.bind(ctx)
	defer release()
	result, err := r.run(bound, job)
	if err != nil && ctx.Err() != nil {
		err = ctx.Err()
	}
	return result, err
}

func (r *Runner) run(ctx context.Context, job worker.Job) (worker.Result, error) {
	if method := job.OtherMethod(); method != nil {
		go r.roster.insistOn(ctx, method.Solver())
	}
	var lost *upload
	for losses := 0; losses < maxUploads; {
		stored, err := r.uploader.store(ctx, job.Formula, lost)
		if err != nil {
			return worker.Result{}, err
		}
		answer, err := r.ask(ctx, request{Kind: job.Kind, Formula: stored.hash, Strategy: job.Strategy, Limit: job.Limit})
		if err != nil || answer.Outcome == measured {
			return answer.Result, err
		}
		if answer.Outcome != handedBack {
			lost = stored
			losses++
		}
	}
	return worker.Result{}, r.link.failure(errors.New("workers cannot fetch a formula that was stored for them"))
}

// ask returns the first reply to a request.
func (r *Runner) ask(ctx context.Context, job request) (reply, error) {
	answered := make(chan reply, 1)
	r.mutex.Lock()
	r.submitted++
	job.Number = r.submitted
	r.waiting[job.Number] = answered
	r.mutex.Unlock()
	defer r.forget(job.Number)

	data, err := json.Marshal(job)
	if err != nil {
		return reply{}, err
	}
	queue := r.link.dialect.queue()
	if method := job.otherMethod(); method != nil {
		queue = r.link.dialect.queueFor(method.Solver())
	}
	for offer := 0; ; offer++ {
		// By this name, the server drops the copy that a retry may send. After a doubt the job needs
		// a new one, since the server remembers the name even if the reply was lost.
		name := jetstream.WithMsgID(fmt.Sprint(r.name, ".", job.Number, ".", offer))
		r.mutex.Lock()
		doubt := r.doubt
		r.mutex.Unlock()
		sequence, err := r.link.publish(ctx, jobSubject(queue, r.name), data, name)
		if err != nil {
			r.withdraw(job.Number, 0) // the server may have stored it all the same
			return reply{}, err
		}
		select {
		case answer := <-answered:
			return answer, nil
		case <-ctx.Done():
			r.withdraw(job.Number, sequence)
			return reply{}, context.Cause(ctx)
		case <-doubt:
		}
	}
}

// forget ends the wait for a job, and returns the waiter's channel if there was one.
func (r *Runner) forget(number uint64) chan reply {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	answered := r.waiting[number]
	delete(r.waiting, number)
	return answered
}

// withdraw frees the slot of a job that nobody waits for. If that fails, the job only runs to its limit.
func (r *Runner) withdraw(number, sequence uint64) {
	_ = r.link.conn.Publish(cancelSubject(r.name, number), nil)
	if sequence == 0 {
		return
	}
	go func() {
		ctx, cancel := context.WithTimeout(r.link.life, requestTimeout)
		defer cancel()
		_ = r.jobs.DeleteMsg(ctx, sequence)
	}()
}

func (r *Runner) listen(ctx context.Context) (jetstream.ConsumeContext, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	consumer, err := r.link.js.CreateOrUpdateConsumer(ctx, replyStream, jetstream.ConsumerConfig{
		Durable: r.name, FilterSubject: replySubject(r.name),
		AckWait: silenceBeats * r.link.beat, InactiveThreshold: replyLifetime,
	})
	if err != nil {
		return nil, err
	}
	return consumer.Consume(func(message jetstream.Msg) {
		var answer reply
		if json.Unmarshal(message.Data(), &answer) == nil {
			if answered := r.forget(answer.Number); answered != nil {
				answered <- answer
			}
		}
		_ = message.Ack() // if this is lost, the reply comes again and finds no waiter
	})
}

// keepListening starts afresh after each break. The server may have come back
// without its last writes, or with nothing, so the waiting jobs are offered again.
func (r *Runner) keepListening(replies jetstream.ConsumeContext) {
	for life := r.link.life; ; {
		select {
		case <-life.Done():
			replies.Stop()
			return
		case <-r.link.reconnected:
			replies.Drain()
		case <-replies.Closed():
		}
		err := r.link.retry(life, func(ctx context.Context) (err error) {
			if err = r.link.prepare(ctx); err == nil {
				replies, err = r.listen(ctx)
			}
			return err
		})
		if err != nil {
			r.link.end(err)
			return
		}
		r.mutex.Lock()
		close(r.doubt)
		r.doubt = make(chan struct{})
		r.mutex.Unlock()
	}
}

// Close ends the run, and takes its jobs and replies off the server.
func (r *Runner) Close() {
	r.link.end(errors.New("the run is closed"))
	r.listening.Wait()
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	// What is left if these fail goes by itself: workers drain the jobs, and the replies expire.
	_ = r.jobs.Purge(ctx, jetstream.WithPurgeSubject(jobSubject("*", r.name)))
	_ = r.link.js.DeleteConsumer(ctx, replyStream, r.name)
	r.link.close()
}
