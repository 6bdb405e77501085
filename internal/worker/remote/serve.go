package remote

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/fastsmt/fastsmt/internal/worker"
)

const (
	maxDeliveries = 3       // a job that has outlived this many workers is a crash
	maxOutput     = 4 << 10 // of Z3's message, which may quote a whole formula
)

type service struct {
	link      *link
	local     worker.Runner
	vacancies *vacancies
	formulas  *cache
}

// Serve runs the jobs of every run with the same Z3 version on local, one for
// each of its slots. When ctx ends, it hands its jobs back and returns nil.
func Serve(ctx context.Context, options Options, local worker.Runner) error {
	options.solvers = worker.SolversOf(local)
	l, err := connect(ctx, options)
	if err != nil {
		return err
	}
	defer l.close()
	s := &service{link: l, local: local, vacancies: newVacancies(local.Slots()), formulas: &cache{link: l, capacity: cacheBytes, entries: map[string]*entry{}}}
	queues := make([]jetstream.Consumer, len(l.queues()))
	for i, name := range l.queues() {
		if queues[i], err = l.js.Consumer(ctx, jobStream, name); err != nil {
			return l.failure(err)
		}
	}
	if s.formulas.bucket, err = l.js.ObjectStore(ctx, formulaBucket); err != nil {
		return l.failure(err)
	}
	leave, err := announce(l, local.Slots())
	if err != nil {
		return l.failure(err)
	}
	defer leave()

	working, release := l.bind(ctx)
	defer release()
	var slots sync.WaitGroup
	for _, queue := range slices.Repeat(queues, local.Slots()) {
		slots.Go(func() {
			for working.Err() == nil {
				if err := s.serveOne(working, queue); err != nil {
					l.end(err)
					return
				}
			}
		})
	}
	slots.Wait()
	if ctx.Err() != nil {
		return nil
	}
	return context.Cause(l.life)
}

// next returns a job, or nil if none comes soon.
func (s *service) next(ctx context.Context, queue jetstream.Consumer) (message jetstream.Msg, err error) {
	err = s.link.retry(ctx, func(ctx context.Context) (err error) {
		ctx, cancel := context.WithTimeout(ctx, 3*s.link.beat)
		defer cancel()
		message, err = queue.Next(jetstream.FetchContext(ctx))
		if errors.Is(err, nats.ErrTimeout) || ctx.Err() != nil {
			return nil
		}
		return err
	})
	return message, err
}

// serveOne takes a job from the queue to its acknowledgement. An error is the worker's, never the job's.
func (s *service) serveOne(ctx context.Context, queue jetstream.Consumer) error {
	s.vacancies.await(queue)
	message, err := s.next(ctx, queue)
	if s.vacancies.asked(queue, message != nil); message == nil {
		return err
	}
	defer s.vacancies.free()
	// Acknowledgements and signs of life are not checked: the loss of one only runs the job again.
	var job request
	delivery, err := message.Metadata()
	if err != nil || json.Unmarshal(message.Data(), &job) != nil {
		s.link.logf("dropped a message that is no job")
		_ = message.Term()
		return nil
	}
	holding, release := context.WithCancel(context.Background())
	defer release()
	go s.link.everyBeat(holding, func() { _ = message.InProgress() })

	run := message.Subject()[strings.LastIndexByte(message.Subject(), '.')+1:]
	answer := reply{Number: job.Number, Outcome: measured}
	if delivery.NumDelivered > maxDeliveries {
		answer.Result = worker.Result{Status: worker.Crashed, Output: fmt.Sprintf("%d workers were lost while they ran this job", maxDeliveries)}
	} else {
		answer.Result, err = s.measure(ctx, run, job)
	}
	switch {
	case errors.Is(err, errNoFormula):
		answer.Outcome, err = noFormula, nil
	case err != nil: // not by a negative acknowledgement, which would count as a delivery
		answer.Outcome = handedBack
	}
	if err := s.send(ctx, run, answer); err != nil {
		return err
	}
	_ = message.Ack()
	if errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}

func (s *service) measure(ctx context.Context, run string, job request) (worker.Result, error) {
	wanted, withdraw := context.WithCancel(ctx)
	defer withdraw()
	if watch, err := s.link.conn.Subscribe(cancelSubject(run, job.Number), func(*nats.Msg) { withdraw() }); err == nil {
		defer func() { _ = watch.Unsubscribe() }() // fails only if the connection is closed
	}
	if err := screenKind(job.Kind); err != nil {
		return s.refuse(worker.BadFormula, err), nil
	}
	strategy, err := s.screenMethod(job)
	if err != nil {
		return s.refuse(worker.BadStrategy, err), nil
	}
	formula := s.formulas.get(ctx, job.Formula)
	if formula.err != nil {
		return worker.Result{}, formula.err
	}
	if formula.refusal != nil {
		return s.refuse(worker.BadFormula, formula.refusal), nil
	}
	result, err := s.local.Run(wanted, worker.Job{Kind: job.Kind, Formula: formula.text, Strategy: strategy, Limit: job.Limit})
	if result.Status == worker.Crashed {
		// A scheduler signals every process of a task, so Z3 may only have been the first to go.
		select {
		case <-wanted.Done():
			return worker.Result{}, wanted.Err()
		case <-time.After(s.link.beat / 2):
		}
	}
	return result, err
}

// screenMethod is screenStrategy, but admits a solver that this worker offers, with options from the catalogue.
func (s *service) screenMethod(job request) (string, error) {
	method := job.otherMethod()
	if method == nil {
		return screenStrategy(job.Strategy)
	}
	if !slices.Contains(s.link.solvers, method.Solver()) {
		return "", fmt.Errorf("it has no solver %s", method.Solver())
	}
	_, err := method.SolverOptions()
	return method.String(), err
}

func (s *service) refuse(status worker.Status, reason error) worker.Result {
	s.link.logf("refused a job: %.200q", reason)
	return worker.Result{Status: status, Output: "refused by the worker: " + reason.Error()}
}

// send stores a reply. A worker that is leaving still tries for a moment.
func (s *service) send(ctx context.Context, run string, answer reply) error {
	answer.Result.Output = answer.Result.Output[:min(len(answer.Result.Output), maxOutput)]
	data, err := json.Marshal(answer)
	if err != nil {
		return err
	}
	if _, err = s.link.publish(ctx, replySubject(run), data); err != nil && ctx.Err() != nil {
		last, cancel := context.WithTimeout(context.Background(), 2*s.link.beat)
		defer cancel()
		_, err = s.link.publish(last, replySubject(run), data)
	}
	return err
}
