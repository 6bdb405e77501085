// Command idle finds the parameters of the catalogue that do nothing on the Z3 in use. A parameter is idle
// if each of its values gives the very same rlimit on every query, since Z3's count of work is repeatable.
//
// Each argument is a folder with one family of queries. Without any, it takes the built-in sets.
package main

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
)

const (
	queriesPerFamily = 40
	witnesses        = 12                     // of a family, that must all agree
	limit            = 150 * time.Millisecond // a run that is cut off has no count to compare
	leastWork        = 5000                   // with less rlimit there has been no search for a parameter to change
)

// evidence is what is known of one parameter of one tactic.
type evidence struct {
	acts    bool
	queries int // on which it did not
}

type finder struct {
	runner worker.Runner
	z3     strategy.Z3
	known  map[string]*evidence
}

func main() {
	if err := run(context.Background(), os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "idle:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, paths []string) error {
	f := finder{known: map[string]*evidence{}}
	version, release, err := worker.Provide(&f.runner)
	if err != nil {
		return err
	}
	defer release()
	f.z3 = strategy.Z3Version(version)
	load := func(path string) (*datasets.Set, error) { return datasets.Load(ctx, path) }
	if len(paths) == 0 {
		paths = []string{"QF_NIA", "QF_NRA", "QF_LIA", "QF_LRA", "QF_BV"}
		load = func(logic string) (*datasets.Set, error) { return datasets.Generate(logic, datasets.BuiltinCount, 1) }
	}
	for _, path := range paths {
		set, err := load(path)
		if err == nil {
			err = f.tryFamily(ctx, set)
		}
		if err != nil {
			return err
		}
	}
	acting := 0
	for _, name := range slices.Sorted(maps.Keys(f.known)) {
		switch known := f.known[name]; {
		case known.acts:
			acting++
		case known.queries == 0:
			fmt.Printf("%s: no query was fit to try it on\n", name)
		default:
			fmt.Printf("%s: idle on %d queries\n", name, known.queries)
		}
	}
	fmt.Printf("The other %d parameters act on Z3 %s.\n", acting, version)
	return nil
}

func (f *finder) tryFamily(ctx context.Context, set *datasets.Set) error {
	logic, err := set.Select("")
	if err != nil {
		return err
	}
	queries := set.Formulas[:min(len(set.Formulas), queriesPerFamily)]
	var theories []string
	for _, query := range queries {
		theories = append(theories, datasets.Theories(query.Text())...)
	}
	c := strategy.BuiltinCatalogue(logic).On(f.z3).For(theories, nil)
	for tactic := range c.Tactics {
		if err := f.tryTactic(ctx, c, tactic, queries); err != nil {
			return err
		}
	}
	return nil
}

// tryTactic compares the values of each parameter that has not been seen to act yet.
func (f *finder) tryTactic(ctx context.Context, c *strategy.Catalogue, tactic int, queries []*datasets.Formula) error {
	entry, tried := c.Tactics[tactic], 0
	for _, query := range queries {
		counts, isWitness := map[string]int64{}, false
		for k, knob := range entry.Knobs {
			name := entry.Name + " :" + knob.Name
			known := cmp.Or(f.known[name], &evidence{})
			if f.known[name] = known; known.acts || tried >= witnesses {
				continue
			}
			acts, tells, err := f.compare(ctx, query, variants(c, tactic, k), counts)
			if err != nil {
				return err
			}
			if known.acts = acts; tells {
				known.queries, isWitness = known.queries+1, true
			}
		}
		if isWitness {
			tried++
		}
	}
	return nil
}

// variants returns a method for each value of a knob, Z3's own first, with all that the knob needs in order to act.
func variants(c *strategy.Catalogue, tactic, k int) (methods []string) {
	entry := c.Tactics[tactic]
	step := c.UsualStep(tactic)
	for i, other := range entry.Knobs {
		if beside := entry.Knobs[k].Beside; beside != nil && other.Name == beside.Name {
			step.Values[i] = slices.Index(other.Values, beside.Value)
		} else if other.Name == "auto_config" && i != k { // which would overrule many others
			step.Values[i] = slices.Index(other.Values, "false")
		}
	}
	for shift := range entry.Knobs[k].Values {
		step.Values[k] = (c.UsualStep(tactic).Values[k] + shift) % len(entry.Knobs[k].Values)
		method := c.Sequence(c.Extend(nil, step))
		if !entry.Solver {
			method = strategy.Then(method, strategy.Tactic("default"))
		}
		methods = append(methods, method.String())
	}
	return methods
}

// compare reports whether the methods differ on a query, and whether the query could have shown it. counts keeps the first method's.
func (f *finder) compare(ctx context.Context, query *datasets.Formula, methods []string, counts map[string]int64) (differ, tells bool, err error) {
	count := func(method string, limit time.Duration) int64 {
		result, runErr := f.runner.Run(ctx, worker.Job{Formula: query, Strategy: method, Limit: limit})
		if err = cmp.Or(err, runErr); result.Status == worker.Timeout {
			return 0
		}
		return result.Rlimit
	}
	usual, known := counts[methods[0]]
	if !known {
		if usual = count(methods[0], limit); usual >= leastWork && count(methods[0], 4*limit) != usual {
			usual = 0 // the tactic has timers of its own
		}
		counts[methods[0]] = usual
	}
	if usual < leastWork || len(methods) < 2 {
		return false, false, err
	}
	differ = slices.ContainsFunc(methods[1:], func(method string) bool { return count(method, 8*limit) != usual })
	return differ, true, err
}
