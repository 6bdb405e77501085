package main

import (
	"context"
	"hash/crc32"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/worker/remote"
	"github.com/fastsmt/fastsmt/internal/worker/remote/natstest"
	"github.com/fastsmt/fastsmt/train"
)

// sleepingSolver is one slot on which a job takes a second. It makes up results that give the policy something to learn.
type sleepingSolver struct{ busy *atomic.Int64 }

func (sleepingSolver) Slots() int { return 1 }

func (s sleepingSolver) Run(ctx context.Context, job worker.Job) (worker.Result, error) {
	if job.Formula.Text() == "" { // the trainer only asks whether Z3 knows a tactic
		return worker.Result{Status: worker.Sat}, nil
	}
	s.busy.Add(1)
	defer s.busy.Add(-1)
	select {
	case <-ctx.Done():
		return worker.Result{}, ctx.Err()
	case <-time.After(time.Second):
	}
	luck := crc32.ChecksumIEEE([]byte(job.Formula.Hash() + job.Strategy))
	result := worker.Result{Status: worker.Unknown, Rlimit: 1000 + int64(luck%100_000), Wall: job.Limit / time.Duration(2+luck%7)}
	if job.Kind == worker.Inspect {
		result.Status, result.Goal, result.Probes = worker.Done, job.Strategy, make([]float64, len(worker.Probes))
	} else if luck%3 == 0 {
		result.Status = worker.Sat
	}
	return result, nil
}

// BenchmarkSleepingCluster has the real trainer feed 64 workers through a real server, and samples how many are busy.
func BenchmarkSleepingCluster(b *testing.B) {
	const workers, samplesPerSecond = 64, 5 // Progress sets the pace
	options := remote.Options{URL: natstest.Start(b).Address(), Z3: "simulated"}
	var busy atomic.Int64
	var serving sync.WaitGroup
	b.Cleanup(serving.Wait)
	for range workers {
		serving.Go(func() {
			if err := remote.Serve(b.Context(), options, sleepingSolver{&busy}); err != nil {
				b.Error(err)
			}
		})
	}
	runner, err := remote.Dial(b.Context(), options)
	if err != nil {
		b.Fatal(err)
	}
	defer runner.Close()
	if err := runner.AwaitWorkers(b.Context()); err != nil {
		b.Fatal(err)
	}

	for b.Loop() {
		samples := map[string][]int64{}
		result, err := train.Run(b.Context(), train.Options{
			Logic: "QF_NIA", Out: b.TempDir(), Budget: 2 * time.Minute, Runner: runner,
			Progress: func(p train.Progress) {
				samples[p.Phase] = append(samples[p.Phase], busy.Load())
				samples["whole-run"] = append(samples["whole-run"], busy.Load())
			},
		})
		if err != nil {
			b.Fatal(err)
		}
		percent := func(counts []int64) (mean float64) {
			for _, count := range counts {
				mean += 100 * float64(count) / float64(workers*len(counts))
			}
			return mean
		}
		for phase, counts := range samples {
			b.ReportMetric(percent(counts), "%-busy-"+phase)
			b.ReportMetric(float64(len(counts))/samplesPerSecond, "s-"+phase)
		}
		worst, search := 100.0, samples["searching"]
		for second := range slices.Chunk(search[samplesPerSecond:len(search)-samplesPerSecond], samplesPerSecond) {
			worst = min(worst, percent(second))
		}
		b.ReportMetric(worst, "%-busy-worst-second-of-search")
		b.ReportMetric(result.Report.Training.CoreSeconds["retrain"], "s-retraining")
	}
}
