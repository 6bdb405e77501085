package store

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/worker"
)

// hungry needs 1000 MiB.
type hungry struct {
	worker.Runner
	memoryMiB int
}

func (h hungry) MemoryMiB() int { return h.memoryMiB }

func (h hungry) Run(context.Context, worker.Job) (worker.Result, error) {
	if h.memoryMiB < 1000 {
		return worker.Result{Status: worker.OutOfMemory}, nil
	}
	return worker.Result{Status: worker.Sat}, nil
}

func TestAMemoutIsMeasuredAgainOnlyWithMoreMemory(t *testing.T) {
	s, _ := Open("")
	defer s.Close()
	for _, c := range []struct {
		memoryMiB int
		fresh     bool
		status    worker.Status
	}{{500, true, worker.OutOfMemory}, {500, false, worker.OutOfMemory}, {200, false, worker.OutOfMemory}, {2000, true, worker.Sat}, {3000, false, worker.Sat}} {
		m, fresh, err := s.Cache(hungry{memoryMiB: c.memoryMiB}, "v").Measure(t.Context(), worker.Job{Formula: worker.Text("f"), Limit: time.Second})
		if err != nil || fresh != c.fresh || m.Status != c.status {
			t.Errorf("%+v: got %s, %t, %v", c, m.Status, fresh, err)
		}
	}
}

func TestADamagedStoreNamesTheRemedy(t *testing.T) {
	path := filepath.Join(t.TempDir(), "results.sqlite")
	if err := os.WriteFile(path, []byte(strings.Repeat("rubbish ", 1000)), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(path); err == nil || !strings.Contains(err.Error(), "delete it") {
		t.Errorf("got %v", err)
	}
}
