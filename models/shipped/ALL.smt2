; fastsmt strategy format: 1
; logic: ALL
; z3: 4.8.12
; data: why3/train (483 to train, 107 to validate, 96 held out)
; budget: 10m0s with 2 jobs at once, for a timeout of 3s; seed 1
; held-out: The strategy solves 88 of 96 formulas within 3 s and Z3's default 85; PAR-2 is 53.1 s against 74.4 s, and the median speedup is 1.0×.
; beats default: no
; after unknown: 70ms
(or-else
  (try-for (then (using-params smt :auto_config false :qi.eager_threshold 1) fail-if-undecided) 30)
  (try-for (then
    (using-params simplify :blast_distinct true :blast_select_store true :sort_store true) bit-blast
    (using-params smt :qi.eager_threshold 3) fail-if-undecided) 70)
  (then elim-uncnstr distribute-forall
    (try-for (then
      (using-params smt :mbqi false :qi.eager_threshold 2 :pull_nested_quantifiers true :bv.reflect false)
      fail-if-undecided) 70))
  (then propagate-values elim-uncnstr distribute-forall
    (try-for (then
      (using-params smt :qi.eager_threshold 2 :relevancy 0 :phase_selection 5 :bv.reflect false)
      fail-if-undecided) 100))
  (then macro-finder purify-arith
    (try-for (then
      (using-params smt :mbqi false :qi.eager_threshold 2 :pull_nested_quantifiers true :arith.solver 2 :theory_aware_branching true)
      fail-if-undecided) 100))
  (then qe-light reduce-args
    (try-for (then (using-params smt :mbqi false :qi.eager_threshold 2 :qi.lazy_threshold 5)
      fail-if-undecided) 20))
  (then macro-finder purify-arith reduce-bv-size
    (try-for (then (using-params smt :qi.quick_checker 2 :arith.solver 2) fail-if-undecided) 20))
  (try-for (then (using-params smt :random_seed 1 :auto_config false :qi.eager_threshold 1)
    fail-if-undecided) 70)
  (then macro-finder purify-arith
    (try-for (then
      (using-params smt :random_seed 1 :mbqi false :qi.eager_threshold 2 :pull_nested_quantifiers true :arith.solver 2 :theory_aware_branching true)
      fail-if-undecided) 200))
  (then propagate-values elim-uncnstr distribute-forall
    (try-for (then
      (using-params smt :qi.eager_threshold 2 :relevancy 0 :phase_selection 5 :arith.solver 2 :bv.reflect false)
      fail-if-undecided) 200))
  default)
