package parallel

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"time"
)

func TestEachKeepsToItsWidthAndStopsAtAnError(t *testing.T) {
	var running, started atomic.Int64
	fault := errors.New("fault")
	err := Each(t.Context(), 1000, func() int { return 3 }, func(ctx context.Context, i int) error {
		defer running.Add(-1)
		if started.Add(1); running.Add(1) > 3 {
			t.Error("too many at once")
		}
		if i == 20 {
			return fault
		} else if i > 20 {
			<-ctx.Done()
		}
		time.Sleep(time.Millisecond)
		return nil
	})
	if !errors.Is(err, fault) || started.Load() > 23 || running.Load() != 0 {
		t.Errorf("got %v after %d starts, with %d running", err, started.Load(), running.Load())
	}
}
