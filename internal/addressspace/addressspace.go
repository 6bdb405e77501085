// Package addressspace holds the importing program to one malloc arena if its
// address space is limited, as Why3 and job schedulers do to a solver. glibc
// otherwise reserves 64 MiB for each of Go's threads, which leaves no room to
// load Z3, and now and then none for the stack of the next thread.
//
// Where it can, it also gives the start of the heap huge pages. That saves
// 400 of the 1,000 page faults, which are most of the time that a start takes.
package addressspace
