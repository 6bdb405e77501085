package policy_test

import (
	"fmt"
	"math/rand/v2"

	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
)

func ExampleNew() {
	catalogue := strategy.BuiltinCatalogue("QF_LIA")
	p, _ := policy.New(policy.BreadthFirst, catalogue, 1)
	first := p.Choices(policy.State{}, rand.New(rand.NewPCG(1, 1)))[0]
	fmt.Println(catalogue.Sequence([]strategy.Step{first.Step}))
	// Output: simplify
}
