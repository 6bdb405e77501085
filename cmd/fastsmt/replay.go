package main

import (
	"context"
	"fmt"

	"github.com/fastsmt/fastsmt/internal/table"
	"github.com/fastsmt/fastsmt/train"
)

// studyTable is study for a table: the policies side by side, and then each family under the one that solve uses.
func studyTable(ctx context.Context, folder string, asJSON bool) error {
	status := newStatusLine()
	findings, err := train.Replay(ctx, folder, func(done, total int) { status.count("replaying", done, total) })
	if status.clear(); err != nil {
		return err
	}
	if asJSON {
		return printJSON(findings)
	}
	fmt.Printf("Each family is replayed on one core for %v, under a prior that has seen neither it nor its kin.\n", table.BaselineLimit)
	fmt.Println("Counts are for each 100 queries. PAR-2 is a ratio to Z3's, and a geometric mean over families.")
	for i, finding := range findings {
		if i == 0 || finding.OtherSolvers != findings[i-1].OtherSolvers {
			printScoreHeading("policy", finding.OtherSolvers)
		}
		printScore(finding.Policy, finding.Total)
	}
	for _, finding := range findings {
		if finding.Policy != findings[0].Policy {
			continue
		}
		printScoreHeading(finding.Policy, finding.OtherSolvers)
		for _, score := range finding.Families {
			printScore(score.Family, score)
		}
	}
	return nil
}

func printScoreHeading(title string, otherSolvers bool) {
	if otherSolvers {
		title += ", all solvers"
	} else {
		title += ", Z3 alone"
	}
	fmt.Printf("\n%-24s%8s%8s%8s%8s%13s\n", title, "open", "gained", "lost", "PAR-2", "first three")
}

func printScore(name string, s train.ReplayScore) {
	fmt.Printf("%-24s%8.1f%8.1f%8.1f%8.2f%13.1f\n", name, s.Open, s.Gained, s.Lost, s.Ratio, s.FirstThree)
}
