package eval

import (
	"fmt"
	"strings"
)

// Upgrade lists what changes when the baseline's Z3 gives way to the one in use.
type Upgrade struct {
	From   string   `json:"from"`   // the baseline's version
	Gained int      `json:"gained"` // formulas that only the Z3 in use solves, with no strategy
	Lost   []Change `json:"lost"`
	Slowed []Change `json:"slowed"`
}

// Change is a formula that an upgrade loses or slows.
type Change struct {
	Name    string  `json:"name"`
	Before  Outcome `json:"before"`
	After   Outcome `json:"after"`
	Learned Outcome `json:"learned"`
	WonBack bool    `json:"won_back"` // with the strategy it is neither lost nor slowed
}

// A formula is slowed if it takes this many times as long, and this many seconds more.
const (
	slowedFactor  = 2
	slowedSeconds = 0.1
)

func isSlowed(before, after Outcome) bool {
	return after.Seconds > max(slowedFactor*before.Seconds, before.Seconds+slowedSeconds)
}

func upgradeOf(from string, rows []Row) *Upgrade {
	u := &Upgrade{From: from, Lost: []Change{}, Slowed: []Change{}}
	for _, row := range rows {
		change := Change{Name: row.Name, Before: row.Z3, After: row.upgraded, Learned: row.Learned}
		change.WonBack = row.Learned.Solved && !isSlowed(row.Z3, row.Learned)
		switch {
		case !row.Z3.Solved && row.upgraded.Solved:
			u.Gained++
		case !row.Z3.Solved:
		case !row.upgraded.Solved:
			change.WonBack = row.Learned.Solved
			u.Lost = append(u.Lost, change)
		case isSlowed(row.Z3, row.upgraded):
			u.Slowed = append(u.Slowed, change)
		}
	}
	return u
}

func (u *Upgrade) text(to string) string {
	if u == nil {
		return ""
	}
	var out strings.Builder
	fmt.Fprintf(&out, "\nZ3's default above is that of %s. By itself, Z3 %s gains %d formulas, loses %d and slows %d.\n", u.From, to, u.Gained, len(u.Lost), len(u.Slowed))
	list := func(what string, changes []Change) {
		for _, c := range changes {
			fmt.Fprintf(&out, "  %-6s %q: %.2f s, now %s after %.2f s", what, c.Name, c.Before.Seconds, c.After.Answer, c.After.Seconds)
			if c.WonBack {
				fmt.Fprintf(&out, "; the strategy wins it back, in %.2f s", c.Learned.Seconds)
			}
			out.WriteByte('\n')
		}
	}
	list("lost", u.Lost)
	list("slowed", u.Slowed)
	return out.String()
}
