package realize_test

import (
	"context"
	"log"
	"os"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/solve/realize"
)

func ExampleRun() {
	commands, err := smtlib.Parse("(assert-synth ((x Int)) ((half Int)) (= (* 2 half) x))")
	if err != nil {
		log.Fatal(err)
	}
	if err := realize.Run(context.Background(), commands, os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// partial
	// (define-fun half ((x Int)) Int (div x 2))
	// (define-fun precondition ((x Int)) Bool (= (mod x 2) 0))
}
