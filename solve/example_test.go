package solve_test

import (
	"context"
	"log"
	"os"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/solve"
)

func Example() {
	script := `
		(declare-const x Int) (declare-const y Int)
		(assert (and (< 1 x y) (= (* x y) 391)))
		(check-sat)
		(get-value (x y))
		(assert (> x 17))
		(check-sat)`
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	if err := solve.Run(ctx, strings.NewReader(script), os.Stdout, solve.Options{}); err != nil {
		log.Print(err)
	}
	// Output:
	// sat
	// ((x 17)
	//  (y 23))
	// unsat
}
