package features

import "github.com/fastsmt/fastsmt/internal/profile"

// CountNames returns the name of each number that Count gives.
func CountNames() []string { return profile.CountNames() }

// Count measures the declarations and assertions of a script in one pass, with no solver.
// Layout, comments and all other commands do not count, so a query has the same counts in training and in solve.
func Count(script string) []float64 { return profile.Count(script) }
