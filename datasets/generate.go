package datasets

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/generate"
	"github.com/fastsmt/fastsmt/internal/worker"
)

// BuiltinCount is the size of the built-in set that training uses when it is given no files.
const BuiltinCount = 400

// Generate returns count formulas of logic that are like those of real tools, sat and unsat, easy and hard.
// The same seed gives the same formulas.
func Generate(logic string, count int, seed uint64) (*Set, error) {
	logic = strings.ToUpper(logic)
	families := generate.Families[logic]
	if families == nil {
		return nil, fmt.Errorf("there is no built-in set for %q; name a folder of formulas, or give --logic with one of %s",
			logic, strings.Join(slices.Sorted(maps.Keys(generate.Families)), ", "))
	}
	formulas := make([]*Formula, count)
	for i := range formulas {
		family := families[i%len(families)]
		name, body := family.Name+"-"+strconv.Itoa(i), family.Script(rand.New(rand.NewPCG(seed, uint64(i))))
		f := &Formula{Name: name, Logic: logic, origin: &origin{name: name}, head: logicLine(logic), body: newChunk(nil, body)}
		f.hash, formulas[i] = worker.Text(f.head+body).Hash(), f
	}
	set := &Set{}
	set.add(formulas)
	return set, nil
}
