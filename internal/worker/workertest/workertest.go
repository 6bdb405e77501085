// Package workertest gives tests a pool with the real Z3.
package workertest

import (
	"testing"

	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// Pool returns a pool of jobs children that ends with the test, and the version of its Z3.
func Pool(t testing.TB, jobs int) (pool *worker.Pool, z3Version string) {
	t.Helper()
	lib, err := z3.Load("")
	if err != nil {
		t.Fatal(err)
	}
	pool = worker.NewPool(lib, worker.Options{Jobs: jobs})
	t.Cleanup(pool.Close)
	return pool, lib.Version
}
