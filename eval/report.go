package eval

import (
	"slices"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
)

const formatVersion = 1

// Report compares a strategy with Z3's default. Its JSON form is report.json.
type Report struct {
	Version   int     `json:"version"`
	Strategy  string  `json:"strategy"`
	Z3Version string  `json:"z3_version"`
	Timeout   float64 `json:"timeout_seconds"`
	Formulas  int     `json:"formulas"`
	Skipped   int     `json:"skipped"` // broken files and formulas

	Verdict  Verdict   `json:"verdict"`
	Interval *Interval `json:"interval"`          // nil if too few formulas were measured
	Command  string    `json:"command,omitempty"` // to put in place of (check-sat), if the strategy is better

	Both        int `json:"both"`
	OnlyZ3      int `json:"only_z3"`
	OnlyLearned int `json:"only_learned"`
	Neither     int `json:"neither"`

	Z3      Totals `json:"z3"`
	Learned Totals `json:"learned"`

	// The speedups are over the formulas that both solve; nil if there are none.
	RlimitSpeedup *Percentiles `json:"rlimit_speedup"`
	WallSpeedup   *Percentiles `json:"wall_speedup"`
	RlimitNote    string       `json:"rlimit_note,omitempty"` // why there is no RlimitSpeedup, or how it was counted if not by the strategy's own run

	Flaky   *Flakiness     `json:"flaky,omitempty"`   // if there were several seeds
	Options *OptionsReport `json:"options,omitempty"` // if training has found a set of options to try alone
	Plan    *PlanReport    `json:"plan,omitempty"`    // if there is a plan for fastsmt solve

	Conversations *ConversationReport `json:"conversations,omitempty"` // if the tool holds those; the Verdict and Interval are then theirs
	Upgrade       *Upgrade            `json:"upgrade,omitempty"`       // if the baseline is another Z3

	Training *Training         `json:"training,omitempty"`
	Outline  *strategy.Outline `json:"outline"`
	Rows     []Row             `json:"rows"`

	measured *strategy.Strategy // as it was written for this Z3
}

// Totals sum up one side.
type Totals struct {
	Solved int     `json:"solved"`
	Wrong  int     `json:"wrong"`
	Errors int     `json:"errors"`       // crashes, and runs out of memory
	PAR2   float64 `json:"par2_seconds"` // the time of each solved formula, and twice the timeout for each other
	Wall   float64 `json:"wall_seconds"` // the time that all really took
}

// Percentiles describe a spread of speedups. A tenth of them are below P10.
type Percentiles struct {
	P10 float64 `json:"p10"`
	P50 float64 `json:"p50"`
	P90 float64 `json:"p90"`
}

// Row is one formula.
type Row struct {
	Name     string  `json:"name"`
	Expected string  `json:"expected,omitempty"` // the file's :status
	Z3       Outcome `json:"z3"`
	Learned  Outcome `json:"learned"`
	Leaf     int     `json:"leaf,omitempty"` // of the Outline, that solved it

	formula  *datasets.Formula // as it was asked
	upgraded Outcome           // of plain check-sat in the Z3 in use, if the baseline is another
}

// Outcome is one run.
type Outcome struct {
	Answer  string  `json:"answer"` // sat, unsat, unknown, timeout, memout, crash or invalid-model
	Solved  bool    `json:"solved"`
	Wrong   bool    `json:"wrong,omitempty"`
	Seconds float64 `json:"seconds"`
	Rlimit  int64   `json:"rlimit"`          // 0 if it is not known
	Flaky   bool    `json:"flaky,omitempty"` // another seed or order of assertions changes whether it is solved
}

// Training describes the run that learned the strategy.
type Training struct {
	Train        int                `json:"train_formulas"`
	Validation   int                `json:"validation_formulas"`
	Test         int                `json:"test_formulas"` // the report covers those that fitted the budget
	Duplicates   int                `json:"duplicates"`
	Measurements int                `json:"measurements"`
	Sequences    int                `json:"sequences"`
	Banned       []string           `json:"banned,omitempty"` // sequences that were wrong or crashed
	Method       string             `json:"method"`
	Seconds      float64            `json:"seconds"`
	Z3Share      float64            `json:"z3_share"`     // of the workers' time
	CoreSeconds  map[string]float64 `json:"core_seconds"` // by activity
	Curve        []Point            `json:"curve"`

	Prior        string         `json:"prior,omitempty"`
	Proposed     map[string]int `json:"proposed,omitempty"` // how many sequences each proposer has brought
	Origins      []Origin       `json:"origins,omitempty"`
	KeptBaseline bool           `json:"kept_baseline,omitempty"`
	EnoughBudget float64        `json:"enough_budget_seconds,omitempty"` // for a firm verdict, if this run's was not
}

// Origin says where a sequence of the strategy came from.
type Origin struct {
	Sequence string `json:"sequence"`
	Proposer string `json:"proposer"` // policy, mutation, chance, catalogue or earlier
}

// Point is how the best schedule did on the training formulas, some way into a run.
type Point struct {
	Seconds  float64 `json:"seconds"`
	Formulas int     `json:"formulas"` // taken up so far
	Solved   int     `json:"solved"`
	PAR2     float64 `json:"par2_seconds"`
}

// judge marks the answers, which include those for any variants of the formula. One is wrong if it has an invalid model,
// or is against the best evidence: a checked model, then the file's status, then Z3's default, then the first answer.
func (r *Row) judge(hasModel bool, variants ...*Outcome) {
	outcomes := slices.Concat([]*Outcome{&r.Z3}, variants, []*Outcome{&r.Learned})
	truth := r.Expected
	if hasModel {
		truth = string(worker.Sat)
	}
	for _, o := range outcomes {
		if truth == "" && o.decided() {
			truth = o.Answer
		}
		o.Wrong = o.Answer == string(worker.InvalidModel) || o.decided() && o.Answer != truth
		o.Solved = o.decided() && !o.Wrong
	}
}

func (o Outcome) decided() bool { return worker.Status(o.Answer).Decided() }

func (t *Totals) add(o Outcome, timeout float64) {
	t.PAR2, t.Wall = t.PAR2+o.par2(timeout), t.Wall+o.Seconds
	switch {
	case o.Solved:
		t.Solved++
	case o.Wrong:
		t.Wrong++
	case o.Answer == string(worker.Crashed), o.Answer == string(worker.OutOfMemory):
		t.Errors++
	}
}

func (r *Report) summarize(rows []*Row) {
	var byRlimit, byWall []float64
	r.Rows = []Row{}
	for _, row := range rows {
		if row == nil {
			continue
		}
		r.Rows = append(r.Rows, *row)
		r.Z3.add(row.Z3, r.Timeout)
		r.Learned.add(row.Learned, r.Timeout)
		if row.Z3.Solved && row.Learned.Solved {
			r.Both++
			byWall = append(byWall, row.Z3.Seconds/row.Learned.Seconds)
			if row.Z3.Rlimit > 0 && row.Learned.Rlimit > 0 {
				byRlimit = append(byRlimit, float64(row.Z3.Rlimit)/float64(row.Learned.Rlimit))
			}
		}
	}
	r.Formulas = len(r.Rows)
	r.OnlyZ3, r.OnlyLearned = r.Z3.Solved-r.Both, r.Learned.Solved-r.Both
	r.Neither = r.Formulas - r.Both - r.OnlyZ3 - r.OnlyLearned
	r.RlimitSpeedup, r.WallSpeedup = PercentilesOf(byRlimit), PercentilesOf(byWall)
	r.decide()
}

// PercentilesOf interpolates between the sorted values, so that P50 is the usual median. It returns nil for none.
func PercentilesOf(values []float64) *Percentiles {
	if len(values) == 0 {
		return nil
	}
	sorted := slices.Sorted(slices.Values(values))
	at := func(p float64) float64 {
		position := p * float64(len(sorted)-1)
		i := int(position)
		return sorted[i] + (position-float64(i))*(sorted[min(i+1, len(sorted)-1)]-sorted[i])
	}
	return &Percentiles{at(0.1), at(0.5), at(0.9)}
}

// BeatsDefault reports whether the strategy solved no fewer formulas than Z3, with a lower PAR-2 and nothing wrong.
func (r *Report) BeatsDefault() bool {
	return r.Learned.Wrong == 0 && r.Learned.Solved >= r.Z3.Solved && r.Learned.PAR2 < r.Z3.PAR2
}
