// Package addressspace holds the importing program to one malloc arena if its
// address space is limited, as Why3 and job schedulers do to a solver. glibc
// otherwise reserves 64 MiB for each of Go's threads, which leaves no room for
// the heap or for Z3.
//
// The runtime's first threads take their arenas before any init runs, and the program must
// reach the restart in what is left. It does if the heap does not have to grow by then, which
// is why the Makefile builds without a random start of the heap. docs/limits.md has the limits.
package addressspace
