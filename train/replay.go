package train

import (
	"context"
	"fmt"

	"github.com/fastsmt/fastsmt/internal/table"
	replays "github.com/fastsmt/fastsmt/train/internal/replay"
)

// ReplayFinding is how the schedules of one policy do on families that it has not seen.
type ReplayFinding = replays.Finding

// ReplayScore is how schedules have done beside the baseline. Its counts are for each 100 queries.
type ReplayScore = replays.Score

// Replay compares the policies that a prior could have, on the table in a folder. It runs no solver.
func Replay(ctx context.Context, folder string, progress func(done, total int)) ([]ReplayFinding, error) {
	t, err := table.Read(folder)
	if err != nil {
		return nil, err
	}
	findings, err := replays.Study(ctx, t, progress)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", folder, err)
	}
	return findings, nil
}
