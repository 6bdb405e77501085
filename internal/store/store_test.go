package store

import (
	"context"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/worker"
)

// slow needs a second for every job.
type slow struct{ runs atomic.Int64 }

func (*slow) Slots() int { return 1 }

func (s *slow) Run(_ context.Context, job worker.Job) (worker.Result, error) {
	s.runs.Add(1)
	if job.Limit < time.Second {
		return worker.Result{Status: worker.Timeout, Wall: job.Limit}, nil
	}
	return worker.Result{Status: worker.Sat, Wall: time.Second, Probes: []float64{1.5}}, nil
}

func open(t *testing.T, path string) *Store {
	t.Helper()
	s, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	return s
}

func TestATimeoutIsALowerBoundAndNothingRunsTwice(t *testing.T) {
	path, runner := filepath.Join(t.TempDir(), "odd ?#% name.sqlite"), &slow{}
	for _, step := range []struct {
		z3    string
		limit time.Duration
		want  worker.Status
		runs  int64
	}{
		{"4", 200 * time.Millisecond, worker.Timeout, 1},
		{"4", 100 * time.Millisecond, worker.Timeout, 1},
		{"4", 2 * time.Second, worker.Sat, 2},
		{"4", time.Minute, worker.Sat, 2},
		{"4", 500 * time.Millisecond, worker.Timeout, 2},
		{"5", 2 * time.Second, worker.Sat, 3},
	} {
		cache := open(t, path).Cache(runner, step.z3)
		var group sync.WaitGroup
		for range 4 {
			group.Go(func() {
				if result, err := cache.Run(t.Context(), worker.Job{Formula: worker.Text("f"), Limit: step.limit}); err != nil || result.Status != step.want {
					t.Errorf("%+v: got %v, %v", step, result, err)
				}
			})
		}
		if group.Wait(); runner.runs.Load() != step.runs {
			t.Errorf("%+v: %d runs", step, runner.runs.Load())
		}
	}
}

func TestAFullDiskLosesNothingStored(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s")
	s := open(t, path)
	if _, err := s.db.Exec("PRAGMA max_page_count = 8"); err != nil {
		t.Fatal(err)
	}
	stored := 0
	for cache := s.Cache(&slow{}, "4"); ; stored++ {
		if _, err := cache.Run(t.Context(), worker.Job{Formula: worker.Text(strings.Repeat("f", stored)), Limit: time.Hour}); err != nil {
			if !strings.Contains(err.Error(), "full") || !strings.Contains(err.Error(), path) {
				t.Fatal(err)
			}
			break
		}
	}
	left := 0
	if err := open(t, path).Each("4", func(Measurement) { left++ }); err != nil || left != stored || left == 0 {
		t.Errorf("%d of %d are left: %v", left, stored, err)
	}
}

func TestANewerFormatIsRefusedByName(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s")
	if _, err := open(t, path).db.Exec("PRAGMA user_version = 7"); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(path); err == nil || !strings.Contains(err.Error(), "format version 7") {
		t.Errorf("got %v", err)
	}
}
