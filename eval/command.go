package eval

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/worker"
)

// runCommand measures a whole solver process on one formula.
func runCommand(ctx context.Context, argv []string, f worker.Formula, limit time.Duration) (worker.Result, error) {
	file, err := os.CreateTemp("", "fastsmt-*.smt2")
	if err != nil {
		return worker.Result{}, err
	}
	defer os.Remove(file.Name())
	_, err = file.WriteString(f.Text() + "(check-sat)\n")
	if err = errors.Join(err, file.Close()); err != nil {
		return worker.Result{}, err
	}

	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	command := exec.CommandContext(limited, argv[0], append(argv[1:len(argv):len(argv)], file.Name())...)
	command.Env = append(os.Environ(), "GOMAXPROCS=1") // one core, as Z3 has
	start := time.Now()
	output, err := command.Output()
	result := worker.Result{Status: worker.Status(strings.TrimSpace(string(output))), Wall: time.Since(start)}
	switch {
	case ctx.Err() != nil:
		return result, ctx.Err()
	case limited.Err() != nil:
		result.Status = worker.Timeout
	case err != nil && !errors.As(err, new(*exec.ExitError)):
		return result, err
	case !result.Status.Decided() && result.Status != worker.Unknown:
		result.Status = worker.Crashed
	}
	return result, nil
}
