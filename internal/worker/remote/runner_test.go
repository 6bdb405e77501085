package remote

import (
	"context"
	"crypto/rand"
	"errors"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/fastsmt/fastsmt/internal/worker"
)

func TestResultsEqualThoseOfALocalPool(t *testing.T) {
	c := start(t)
	pool := newPool(t)
	c.serve(pool)
	runner := c.dial()
	const positive = worker.Text("(declare-const x Int) ; a comment\n(assert (! (> (* x x) 3) :named big))")
	for _, job := range []worker.Job{
		{Formula: positive},
		{Formula: positive, Strategy: "(then simplify (using-params smt :random_seed 3))"},
		{Formula: positive, Strategy: "simplify"},
		{Formula: positive, Strategy: "simplify", Kind: worker.Inspect},
		{Formula: positive + "(assert (= x 1))"},
		{Formula: worker.Text("")},
	} {
		job.Limit = patience
		want, _ := pool.Run(t.Context(), job)
		got, err := runner.Run(t.Context(), job)
		got.Wall, got.Parse, got.CPU = want.Wall, want.Parse, want.CPU
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%+v: got %+v, %v; want %+v", job, got, err, want)
		}
	}
}

func TestTwoRunsShareWorkers(t *testing.T) {
	c := start(t)
	first, second := c.dial(), c.dial()
	waitFirst, waitSecond := c.submit(first, 0, 40, time.Millisecond), c.submit(second, 20, 60, time.Millisecond)
	c.awaitLog("waiting for a worker with Z3 4.8.12")
	c.serve(sleeper(3))
	waitFirst()
	waitSecond()
	c.awaitStored(first, jobStream, 0)
	c.awaitStored(first, replyStream, 0)
}

func TestSlotsFollowTheWorkers(t *testing.T) {
	c := start(t)
	runner := c.dial()
	awaitSlots := func(want int) { c.await("the slots", func() bool { return runner.Slots() == want }) }
	awaitSlots(1)
	leave, _ := c.serve(sleeper(3))
	_, kill := c.serve(sleeper(4))
	awaitSlots(7 + 1)
	leave()
	awaitSlots(4 + 1)
	kill()
	awaitSlots(1)
	c.awaitLog("is lost")
}

func TestARunKeepsToItsShare(t *testing.T) {
	c := start(t)
	c.options.MaxSlots = 3
	c.serve(sleeper(8))
	runner := c.dial()
	if err := runner.AwaitWorkers(t.Context()); err != nil || runner.Slots() != 3 {
		t.Errorf("got %d slots, %v", runner.Slots(), err)
	}
}

func TestARunWithoutWorkersGivesUp(t *testing.T) {
	c := start(t)
	c.options.Patience = 2 * time.Second
	runner := c.dial()
	_, err := runner.Run(t.Context(), numbered(1, 0))
	for _, err := range []error{err, runner.AwaitWorkers(t.Context())} {
		if err == nil || !strings.Contains(err.Error(), "no worker with Z3 4.8.12 came for 2s") {
			t.Errorf("got %v", err)
		}
	}
}

func TestAnotherZ3IsRefused(t *testing.T) {
	c := start(t)
	runner := c.dial()
	c.options.Z3 = "4.13.3"
	other, taken := stuck(8)
	c.serve(other)
	wait := c.submit(runner, 0, 4, 0)
	c.awaitLog("is refused: the worker has Z3 4.13.3 and the run has Z3 4.8.12")
	c.awaitLog("refused by a run: the worker has Z3 4.13.3")
	c.options.Z3 = "4.8.12"
	c.serve(sleeper(2))
	wait()
	if len(taken) > 0 || runner.Slots() > 2 {
		t.Errorf("the refused worker took %d jobs, and the run counts %d slots", len(taken), runner.Slots())
	}
}

func TestUnlikeProcessorsAreWarnedOfOnce(t *testing.T) {
	c := start(t)
	r := &roster{link: c.dial().link}
	for _, processor := range []string{"fast", "fast", "slow", "slow", "other"} {
		r.welcome(presence{Processor: processor})
	}
	if log := c.logged(); strings.Count(log, "unlike processors") != 1 || !strings.Contains(log, "(fast; slow)") {
		t.Error(log)
	}
}

func TestCancelledJobsFreeTheirSlots(t *testing.T) {
	c := start(t)
	solver, taken := stuck(1)
	c.serve(solver)
	runner := c.dial()
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error)
	run := func() {
		_, err := runner.Run(ctx, numbered(1, patience))
		ended <- err
	}
	go run()
	running := <-taken
	cancel()
	if err := <-ended; !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	<-running.Done()
	c.awaitStored(runner, jobStream, 0)
}

func TestCloseEndsJobsAndClearsTheQueue(t *testing.T) {
	c := start(t)
	runner, observer := c.dial(), c.dial()
	ended := make(chan error)
	go func() {
		_, err := runner.Run(t.Context(), numbered(1, 0))
		ended <- err
	}()
	c.awaitStored(observer, jobStream, 1)
	runner.Close()
	if err := <-ended; err == nil || !strings.Contains(err.Error(), "closed") {
		t.Errorf("got %v", err)
	}
	c.awaitStored(observer, jobStream, 0)
}

func TestAFormulaLargerThanAMessage(t *testing.T) {
	c := start(t)
	c.serve(simulated{1, func(_ context.Context, job worker.Job) (worker.Result, error) {
		return worker.Result{Goal: job.Formula.Hash(), Output: job.Formula.Text()}, nil
	}})
	var text strings.Builder
	for text.Len() < 4<<20 {
		text.WriteString("(declare-const x" + rand.Text() + " Int)\n")
	}
	formula := worker.Text(text.String())
	if result, err := c.dial().Run(t.Context(), worker.Job{Formula: formula}); err != nil || result.Goal != formula.Hash() {
		t.Errorf("got %q, %v", result.Goal, err)
	}
}

func TestLostAndDamagedFormulasAreStoredAgain(t *testing.T) {
	c := start(t)
	runner := c.dial()
	bucket := runner.uploader.bucket
	if _, err := bucket.PutString(t.Context(), numbered(0, 0).Formula.Hash(), "(assert false)"); err != nil {
		t.Fatal(err)
	}
	wait := c.submit(runner, 0, 2, 0)
	c.awaitStored(runner, jobStream, 2)
	if err := bucket.Delete(t.Context(), numbered(1, 0).Formula.Hash()); err != nil {
		t.Fatal(err)
	}
	c.serve(sleeper(1))
	wait()
}

func TestTheCacheKeepsToItsCapacity(t *testing.T) {
	c := start(t)
	runner := c.dial()
	formulas := &cache{link: runner.link, bucket: runner.uploader.bucket, capacity: 200, entries: map[string]*entry{}}
	for n := range 20 {
		formula := numbered(n, 0).Formula
		if _, err := runner.uploader.store(t.Context(), formula, nil); err != nil {
			t.Fatal(err)
		}
		got := formulas.get(t.Context(), formula.Hash())
		if got.text != formula || formulas.get(t.Context(), formula.Hash()) != got || len(formulas.entries) > 4 {
			t.Fatalf("got %+v, with %d entries", got, len(formulas.entries))
		}
	}
}

func TestAnOperatorsSettingsAreKept(t *testing.T) {
	c := start(t)
	js := c.dial().link.js
	names := []string{jobStream, replyStream, "OBJ_" + formulaBucket}
	config := func(name string) jetstream.StreamConfig {
		stream, err := js.Stream(t.Context(), name)
		if err != nil {
			t.Fatal(err)
		}
		return stream.CachedInfo().Config
	}
	for _, name := range names {
		changed := config(name)
		changed.MaxBytes = 1 << 20
		if _, err := js.UpdateStream(t.Context(), changed); err != nil {
			t.Fatal(err)
		}
	}
	c.dial()
	for _, name := range names {
		if config(name).MaxBytes != 1<<20 {
			t.Errorf("%s lost its quota", name)
		}
	}
}

func TestTheProtocolCoversTheProbes(t *testing.T) {
	if want := map[int]int{1: 20}[protocol]; len(worker.Probes) != want {
		t.Errorf("protocol %d has %d probes, not %d; raise it, so that older workers are refused", protocol, want, len(worker.Probes))
	}
}
