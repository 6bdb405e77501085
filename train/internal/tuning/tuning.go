// Package tuning is the one table of training's constants, each with its reason.
package tuning

import "time"

// The most that each phase but the search may take, as shares of the budget. The search gets the rest.
const (
	ReadingShare    = 0.3  // a huge folder is sampled rather than read whole
	ScreeningShare  = 0.1  // Z3 reads and probes each query once
	BaselineShare   = 0.1  // on the held-out queries, at the user's own timeout, so a few timeouts fill it
	SamplingShare   = 0.02 // the baseline on a few training queries shows what limits the set needs
	CompilingShare  = 0.02
	ValidationShare = 0.08
	AppealShare     = 0.03 // only if validation shows no gain
	TestShare       = 0.06
	OptionsShare    = 0.05  // only if a single set of options looks like a gain
	TurnsShare      = 0.025 // only for integers: the bounded engine on training queries
	WritingShare    = 0.005

	ConversationShare = 0.5 // only for a tool that holds those: choosing on them, and the verdict
)

// With other solvers, the search is first for Z3's strategy and then for the plan.
const (
	PlanShare           = 0.7  // of the search, with solvers that the user has named; most of the gain is there
	PlanTestShare       = 0.11 // of the plan's share: the plan and each solver alone on held-out queries
	PlanValidationShare = 0.14 // of the plan's share
	SolverWeight        = 4    // how often chance takes another solver, against 1 for most tactics
)

// Reading.
const (
	MostScreened   = 5000            // past this many queries, a budget is better spent on more methods
	FewestScreened = 12              // even if that takes more than screening's share
	ProbeLimit     = 2 * time.Second // probes take a pass over the query
	BranchProbes   = 11              // a strategy may test the probes that count, and is-unbounded
	VocabularyFrom = 40              // queries; words that none of these has are too rare to learn from
	EmbeddedBytes  = 4 << 20         // the start of a query tells what it is like
)

// What a measurement costs.
const (
	RlimitPerSecond = 1e6                   // wall time counts beside rlimit, so a tactic that under-counts its work does not win
	TypicalRlimit   = 3e6                   // in a second of Z3's; other solvers are charged the same
	HangCost        = 3 * time.Second       // for a trial that Z3 would not stop, past its limit
	ShieldCost      = 40 * time.Millisecond // of the par-or that some slices need
	TestSample      = 40                    // queries, on which a test for recursive functions is tried
	PassingShare    = 0.75                  // of those must pass it; otherwise the slices behind it would be skipped too often
	ChancyShare     = 0.15                  // of successes lost under a second seed; past it, restarts are worth their time
	SeedSample      = 20                    // successes that get a second seed in any case, to estimate that share
	Seeds           = 4                     // a method meets each on a quarter of the queries, so no one seed's luck makes it
)

// Checks on answers.
const (
	ArbiterLimit  = 5 * time.Second       // for the baseline, when answers disagree
	TrapLimit     = 50 * time.Millisecond // the traps are tiny
	MostCrashBans = 2                     // a query that crashes one method after another is itself to blame
	BansTold      = 5                     // the report lists the rest
)

// Which queries take part in the search.
const (
	FirstAdmitted = 24               // enough to tell methods apart, few enough to run each winner on all
	Sampled       = 12               // of those meet the baseline first
	EnoughHard    = 40               // with fewer, in a set that is mostly easy, finding more comes first
	TimePerHard   = 12 * time.Second // of the budget's core time; more hard queries than that allows would each get too few trials
	EasyKept      = 50               // of the queries that the first slice solves at once; they stand for the rest
	EasyStride    = 8                // and then one in this many
)

// The limits of trials.
const (
	ShortestLimit = 100 * time.Millisecond // most gains on termination queries show by then
	ShortTrials   = 2000                   // the short limit grows to what the budget affords this many times
	LongTrials    = 80                     // and the long one is at most what it affords this many times
	DeepeningFrom = 0.3                    // of the search; before that, short limits have more to give
	MatureAt      = 0.7                    // of the search, limits and shares have their final values
)

// Proposals.
const (
	MutationShare  = 0.15 // of new methods, to get the policy out of its habits
	ChanceShare    = 0.1  // the same, for tactics that it has never seen work
	Candidates     = 14   // that the policy draws for the judge to choose from; each costs 0.2 ms
	JudgeNoise     = 0.5  // on the logarithm of its chances, so that the second best gets a turn
	FreshShare     = 0.4  // of those come from the policy as it was at the start
	KinPenalty     = 0.7  // for each method with the same solver that has timed out on the query, and again if all its tactics are the same
	YieldMemory    = 0.99 // for each trial, of what a solver has been tried on; its wins fade twice as fast
	UntriedWorth   = 4    // a solver with no trials counts as having won one in this many
	TextPenalty    = 0.85 // for each step, since an idle one costs time and makes the strategy longer
	LearnedFrom    = 12   // successes on one query; the slower ones teach little
	RetrainAfter   = 40   // measurements
	RetrainingTime = time.Second
)

// Races, in which a method that has won once meets more queries.
const (
	FirstTries       = 4   // most winners were lucky, and drop out here
	TriesPerWin      = 3   // so a method that wins one try in three goes through all queries
	MostRaces        = 40  // waiting; the plan has moved on before more could start
	RaceStretch      = 12  // tries before a race gives way to others
	WinningCost      = 0.6 // of the plan's, on a query that it solves
	JudgedQueries    = 6   // drawn for the judge to choose from
	SweepTries       = 10  // of another solver on any queries, easy or hard
	SweepTriesPerWin = 4   // so one that beats the plan on a quarter goes through all
	ReplanAfter      = 10  // measurements
)

// Duels, which say whether a method is simply a faster default.
const (
	SlowDefault = 100 * time.Millisecond // quicker runs say little about long ones
	DuelsToWin  = 0.55                   // the share that earns a method more of them
)

// Strengths, which say what method should have the long run at the end.
const (
	AverageTrials  = 3   // successes that each method is taken to have had at average strength, so one lucky win means little
	FittingRounds  = 8   // few, since strengths are fitted anew for each plan
	Contenders     = 4   // of the strongest get long trials
	ContenderNoise = 1.5 // standard errors; at 1 the leader would get nearly all
)

// The end of the search, and the choice of a strategy.
const (
	LeastGain       = 0.1                   // in the last half of a run that solves everything, or it ends early
	StartCost       = 20 * time.Millisecond // of Z3, whatever the strategy; gains far below it are noise
	EarliestEnd     = 0.2                   // of the budget
	QuickSet        = 30 * time.Millisecond // on queries this quick, the time to build Z3's general tactic counts
	SmallSet        = 60                    // validation queries; with fewer, cross-validation adds training ones
	Folds           = 5
	FewestJudged    = 12   // queries that validation should have time for
	FewestToReject  = 30   // on a hard set most queries tell nothing, so with fewer an appeal takes more
	Confidence      = 0.85 // that a strategy gains, or the baseline stays
	UnseenTolerance = 0.1  // of the mean cost; a few validation queries may look this much worse by chance
	FewestOpen      = 5    // of those may run into the limit of validation, which must be long for later slices to show
	FirmVerdict     = 20   // held-out queries; past these the baseline stops at half its share, and with fewer a run says what budget would do
	FewestToReplace = 8    // held-out queries on which a new strategy must beat the folder's
	GainToReplace   = 0.03 // of PAR-2; two runs of one strategy differ by that
	SameDataShare   = 0.9  // of a folder's queries must be there again; a long set is sampled anew each time
)

// The bounded engine's turns beside a strategy.
const (
	EngineTurn      = 10 * time.Millisecond  // as solve has it
	BusyRest        = 60 * time.Millisecond  // any shorter, and slices of wall time would lose more than their margin
	IdleRest        = 300 * time.Millisecond // for an engine that wins at once or not at all
	ShortEngineRuns = 30                     // fit in the timeout; it first meets each query for that long
	LongEngineRuns  = 6                      // the same for those that it has not solved
	FewestForTurns  = 20                     // queries; with fewer, solve keeps its usual turns
)

// Prior.
const (
	Opening        = 14  // of its methods are raced first; the judge may bring in the others later
	ForgottenKnobs = 2   // parameters that one of those may have and the catalogue lack
	PriorRounds    = 30  // through all runs, so that the last one does not undo the others
	PriorSamples   = 150 // the same for steps towards a success
	PriorRuns      = 250 // measurements of each run in a round, so that a long run does not outweigh the rest
)

// Share is an activity's part of the search, at its start and at its end.
type Share struct{ Early, Late float64 }

// The shares. What an activity does not use goes to the others.
var (
	Planning    = Share{0.025, 0.025}
	Retraining  = Share{0.025, 0.015}
	Admitting   = Share{0.12, 0.12}
	Widening    = Share{0.6, 0.3}
	Covering    = Share{0.10, 0.20} // late, the plan must earn its forecast
	Confirming  = Share{0.01, 0.04}
	Overtaking  = Share{0.06, 0.2}
	Racing      = Share{0.22, 0.18}
	Tuning      = Share{0.14, 0.16}
	Deepening   = Share{0.001, 0.14}
	Contending  = Share{0.02, 0.18}
	Duelling    = Share{0.05, 0.3}  // only while some method mostly beats the default
	Exploring   = Share{0.38, 0.14} // early, anything may be the best method
	LongProbing = Share{0.35, 0.25} // only where short trials leave most queries unsolved

	// Only with other solvers.
	Sweeping          = Share{5, 2} // it ends by itself, and the rest of the search is blind without it
	ContendingSolvers = Share{0.5, 0.15}
)
