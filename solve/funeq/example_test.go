package funeq_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve/funeq"
)

func ExampleSolve() {
	lib, err := z3.Load("")
	if err != nil {
		log.Fatal(err)
	}
	runner := worker.NewPool(lib, worker.Options{Jobs: 1})
	defer runner.Close()

	problem, err := funeq.ParseText("f(x+y) = f(x) + y", funeq.Reals, funeq.Reals)
	if err != nil {
		log.Fatal(err)
	}
	result, err := funeq.Solve(context.Background(), runner, problem)
	fmt.Println(result.Status, result.Solutions[0].Text, err)
	// Output: complete f(x) = x + c, for any c <nil>
}
