package higherorder_test

import (
	"fmt"

	"github.com/fastsmt/fastsmt/solve/higherorder"
)

func ExampleLower() {
	lowered, err := higherorder.Lower(`(declare-fun plus (Int Int) Int)
		(declare-fun size ((-> Int Int)) Int)
		(assert (= (size (plus 1)) (plus 2 3)))`)
	if err != nil {
		fmt.Println(err)
	}
	fmt.Print(lowered)
	// Output:
	// (declare-fun f1 (Int) (Array Int Int))
	// (declare-fun f2 ((Array Int Int)) Int)
	// (assert (= (f2 (f1 1)) (select (f1 2) 3)))
}
