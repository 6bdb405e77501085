package train

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/worker/workertest"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/train/internal/folder"
)

// spy records the jobs that reach Z3.
type spy struct {
	*worker.Pool
	mu   sync.Mutex
	jobs []store.Measurement
}

func (s *spy) Run(ctx context.Context, job worker.Job) (worker.Result, error) {
	s.mu.Lock()
	s.jobs = append(s.jobs, store.Measurement{Key: store.Key{Formula: job.Formula.Hash(), Kind: job.Kind, Strategy: job.Strategy}, Limit: job.Limit})
	s.mu.Unlock()
	return s.Pool.Run(ctx, job)
}

// untilSearching trains until the search has taken up a few formulas, and then calls act.
func untilSearching(ctx context.Context, out string, runner worker.Runner, act func()) (*Result, error) {
	return Run(ctx, Options{Logic: "QF_NIA", Out: out, Budget: 20 * time.Second, Timeout: time.Second, Runner: runner, Progress: func(p Progress) {
		if p.Best.Solved > 0 {
			act()
		}
	}})
}

func TestInterruptWritesAStrategyAndKeepsOthersOut(t *testing.T) {
	out := t.TempDir()
	ctx, interrupt := context.WithCancel(t.Context())
	_, err := untilSearching(ctx, out, nil, func() {
		if _, err := Recompile(t.Context(), out, Target{}); err == nil || !strings.Contains(err.Error(), "in use") {
			t.Errorf("a second run on the folder gave %v", err)
		}
		interrupt()
	})
	model, loadErr := models.Load(out)
	if !errors.Is(err, context.Canceled) || loadErr != nil || !strings.Contains(model.Strategy.String(), " qfnia fail-if-undecided)") || model.BeatsDefault {
		t.Fatalf("got %v, then %v", err, loadErr)
	}
}

func TestAKilledRunResumesAndMeasuresNothingTwice(t *testing.T) {
	if out := os.Getenv("RUN_TO_KILL"); out != "" {
		self, _ := os.FindProcess(os.Getpid())
		_, _ = untilSearching(t.Context(), out, nil, func() { _ = self.Kill() })
		return
	}
	out := t.TempDir()
	first := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	first.Env = append(os.Environ(), "RUN_TO_KILL="+out)
	if err := first.Run(); err == nil || !strings.Contains(err.Error(), "killed") {
		t.Fatalf("the first run ended with %v", err)
	}
	pool, version := workertest.Pool(t, 0)
	runner := &spy{Pool: pool}
	kept, err := store.Open(filepath.Join(out, folder.StoreFile))
	if err != nil {
		t.Fatal(err)
	}
	defer kept.Close()
	seen := map[string]bool{}
	identity := func(m store.Measurement) string { return fmt.Sprint(m.Formula, m.Kind, m.Strategy, m.Limit) }
	if err := kept.Each(version, func(m store.Measurement) { seen[identity(m)] = true }); err != nil || len(seen) < 20 {
		t.Fatalf("%d measurements survived: %v", len(seen), err)
	}

	notices := ""
	result, err := Run(t.Context(), Options{Logic: "QF_NIA", Out: out, Budget: 8 * time.Second, Timeout: time.Second, Runner: runner,
		Notify: func(message string) { notices += message }})
	if err != nil || !strings.Contains(notices, "resuming") || result.Report.Learned.Wrong > 0 {
		t.Fatalf("%s: %v", notices, err)
	}
	formulas, _ := store.Load[[]folder.Formula](kept, folder.FormulasKey)
	heldOut := map[string]bool{}
	for _, f := range formulas {
		heldOut[f.Hash] = f.Side == "test"
	}
	for _, job := range runner.jobs {
		if seen[identity(job)] {
			t.Errorf("measured again: %+v", job.Key)
		}
		if final := result.Model.Strategy; heldOut[job.Formula] && job.Strategy != "" && job.Strategy != final.String() && job.Strategy != final.Traced().String() {
			t.Errorf("a held-out formula was used for %s", job.Strategy)
		}
	}
}

func TestAFullDiskStopsTheRunAndItResumes(t *testing.T) {
	options := Options{Logic: "QF_BV", Out: os.Getenv("RUN_ON_A_FULL_DISK"), Budget: time.Minute, Timeout: time.Second}
	if options.Out != "" {
		// A limit on the size of files fails writes as a full disk does.
		if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: 1 << 20}); err != nil {
			t.Fatal(err)
		}
		_, err := Run(t.Context(), options)
		fmt.Println(err)
		return
	}
	options.Out, options.Budget = t.TempDir(), 4*time.Second
	first := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	first.Env = append(os.Environ(), "RUN_ON_A_FULL_DISK="+options.Out)
	if output, _ := first.CombinedOutput(); !strings.Contains(string(output), folder.StoreFile+": disk") {
		t.Fatalf("the first run printed %s", output)
	}
	if _, err := models.Load(options.Out); err != nil && !strings.Contains(err.Error(), "no such strategy") {
		t.Errorf("a half-written strategy: %v", err)
	}
	finished, err := Run(t.Context(), options)
	if err != nil || finished.Report.Learned.Wrong > 0 {
		t.Fatalf("resuming gave %v", err)
	}

	// Interrupting further training leaves the finished strategy alone.
	ctx, interrupt := context.WithCancel(t.Context())
	options.Budget, options.Progress = time.Minute, func(p Progress) {
		if p.Phase == "searching" {
			interrupt()
		}
	}
	_, err = Run(ctx, options)
	if model, _ := models.Load(options.Out); !errors.Is(err, context.Canceled) || model.Text() != finished.Model.Text() {
		t.Errorf("got %v and\n%s", err, model.Text())
	}
}

func TestAFolderOfANewerFormatIsRefused(t *testing.T) {
	out := t.TempDir()
	newer, _ := store.Open(filepath.Join(out, folder.StoreFile))
	if err := errors.Join(store.Save(newer, folder.StateKey, folder.State{Version: 9}), newer.Close()); err != nil {
		t.Fatal(err)
	}
	if _, err := Run(t.Context(), Options{Logic: "QF_BV", Out: out}); err == nil || !strings.Contains(err.Error(), "format version 9") {
		t.Errorf("got %v", err)
	}
}

func ExampleRun() {
	out, _ := os.MkdirTemp("", "run")
	defer os.RemoveAll(out)
	result, err := Run(context.Background(), Options{Logic: "QF_LRA", Budget: 2 * time.Second, Out: out})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(result.Model.Logic, result.Report.Learned.Wrong)
	// Output: QF_LRA 0
}
