; fastsmt strategy format: 1
; logic: ALL
; z3: 4.8.12
; data: why3/train (483 to train, 107 to validate, 96 held out)
; budget: 10m0s on 2 core(s), for a timeout of 3s; seed 1
; held-out: The strategy solves 90 of 96 formulas within 3 s and Z3's default 85; PAR-2 is 38.9 s against 73.4 s, and the median speedup is 0.9×.
; beats default: yes
; after unknown: 300ms
(or-else
  (try-for (then (using-params smt :auto_config false :qi.eager_threshold 2) fail-if-undecided) 50)
  (then distribute-forall reduce-bv-size
    (try-for (then
      (using-params smt :auto_config false :mbqi.max_cexs 4 :qi.eager_threshold 2 :pull_nested_quantifiers true :relevancy 1 :bv.reflect false)
      fail-if-undecided) 150))
  (then distribute-forall macro-finder reduce-bv-size
    (try-for (then
      (using-params smt :mbqi false :qi.eager_threshold 2 :pull_nested_quantifiers true :case_split 0 :arith.solver 2 :theory_aware_branching true)
      fail-if-undecided) 70))
  (try-for (then (using-params smt :auto_config false :qi.eager_threshold 3) fail-if-undecided) 50)
  (then reduce-bv-size
    (try-for (then
      (using-params smt :qi.eager_threshold 1 :pull_nested_quantifiers true :relevancy 1 :dt_lazy_splits 2)
      fail-if-undecided) 70))
  (then solve-eqs
    (try-for (then (using-params smt :qi.eager_threshold 20 :qi.max_multi_patterns 1000 :dack 0)
      fail-if-undecided) 20))
  (try-for (then (using-params simplify :flat false :hoist_mul true :blast_select_store true)
    bit-blast (using-params smt :relevancy 0 :case_split 0) fail-if-undecided) 20)
  (then macro-finder purify-arith
    (try-for (then
      (using-params smt :mbqi false :qi.eager_threshold 5 :pull_nested_quantifiers true :case_split 2 :arith.solver 2 :theory_aware_branching true)
      fail-if-undecided) 70))
  (then macro-finder
    (try-for (then bit-blast
      (using-params smt :mbqi.max_cexs 10 :qi.eager_threshold 3 :restart_factor 1.5 :arith.eager_eq_axioms false)
      fail-if-undecided) 70))
  (then distribute-forall macro-finder
    (try-for (then
      (using-params smt :mbqi false :qi.eager_threshold 2 :pull_nested_quantifiers true :case_split 0 :arith.solver 2 :theory_aware_branching true)
      fail-if-undecided) 1000))
  (try-for (then (using-params smt :random_seed 1 :auto_config false :qi.eager_threshold 2)
    fail-if-undecided) 50)
  (then distribute-forall reduce-bv-size
    (try-for (then
      (using-params smt :random_seed 1 :auto_config false :mbqi.max_cexs 4 :qi.eager_threshold 2 :pull_nested_quantifiers true :relevancy 1 :bv.reflect false)
      fail-if-undecided) 150))
  (then distribute-forall macro-finder reduce-bv-size
    (try-for (then
      (using-params smt :random_seed 1 :mbqi false :qi.eager_threshold 2 :pull_nested_quantifiers true :case_split 0 :arith.solver 2 :theory_aware_branching true)
      fail-if-undecided) 70))
  (try-for (then (using-params smt :random_seed 1 :auto_config false :qi.eager_threshold 3)
    fail-if-undecided) 50)
  default)
