package strategy

import (
	"fmt"
	"slices"
)

// Z3 is the version of Z3 that a strategy is written for. The zero value comes
// before all others and has every Fault, so what is written for it runs on any.
type Z3 struct{ numbers [3]int }

// Z3Version reads a version such as 5.1.0. Any other text gives the zero Z3.
func Z3Version(text string) (z Z3) {
	_, _ = fmt.Sscanf(text, "%d.%d.%d", &z.numbers[0], &z.numbers[1], &z.numbers[2]) // what is missing stays 0
	return z
}

// Before reports whether z is older than other.
func (z Z3) Before(other Z3) bool { return slices.Compare(z.numbers[:], other.numbers[:]) < 0 }

// Fault is something that older versions of Z3 do wrong with a strategy.
type Fault int

// The faults. Each has a row in the table below, and one in the table of version_test.go that shows it.
const (
	ExpiryEscapes  Fault = iota // a slice that expires inside most tactics ends the whole or-else
	MBQIEscapes                 // so does one that expires during model-based quantifier instantiation
	TimersHang                  // a timer that starts inside an expired one, as in qfnia, waits for ever
	ParOrForgets                // par-or loses the definitions of recursive functions
	MacrosForget                // the tactics for macros and equations pay no heed to recursive functions
	ParOrUncounted              // rlimit leaves out the work inside par-or
)

// curedIn has the first version that is known to be free of each fault, and what is done for those before it.
var curedIn = [...]string{
	ExpiryEscapes:  "4.8.16", // Guarded moves brisk tactics out of the slice, and shields the others
	MBQIEscapes:    "5.0.0",  // ShieldingMBQI shields the slice
	TimersHang:     "4.13.3", // Guarded puts smt for qfnia, and CanBeSliced keeps that out of learned slices
	ParOrForgets:   "4.13.3", // par-or stands behind a test for recursion
	MacrosForget:   "4.13.3", // they stand behind the Gate, which makes do with a test that some other queries fail too
	ParOrUncounted: "4.13.0", // Countable takes the shields off
}

// Has reports whether z may have the fault.
func (z Z3) Has(fault Fault) bool { return z.Before(Z3Version(curedIn[fault])) }
