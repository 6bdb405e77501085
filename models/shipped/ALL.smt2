; fastsmt strategy format: 1
; logic: ALL
; z3: 4.8.12
; data: why3/train (483 to train, 107 to validate, 96 held out)
; budget: 10m0s on 2 core(s), for a timeout of 3s; seed 1
; held-out: The strategy solves 92 of 96 formulas within 3 s and Z3's default 85; PAR-2 is 30.3 s against 77.2 s, and the median speedup is 1.1×.
; beats default: yes
; after unknown: 100ms
(or-else
  (try-for (then
    (using-params smt :auto_config false :mbqi false :mbqi.max_cexs 4 :qi.eager_threshold 2)
    fail-if-undecided) 50)
  (then distribute-forall
    (try-for (then
      (using-params smt :auto_config false :mbqi false :mbqi.max_cexs 4 :mbqi.max_iterations 3 :qi.eager_threshold 3)
      fail-if-undecided) 70))
  (then distribute-forall elim-uncnstr
    (try-for (then
      (using-params smt :auto_config false :mbqi false :qi.eager_threshold 2 :qi.lazy_threshold 5 :pull_nested_quantifiers true :bv.reflect false)
      fail-if-undecided) 150))
  (then (if (or is-qfaufbv is-qffpbv is-qfauflia is-lira is-nira) skip (then (or-else (then (or-else elim-uncnstr skip) (fail-if (> depth 0)) simplify) skip) (fail-if (> depth 0))))
    (try-for (then
      (using-params smt :auto_config false :mbqi false :mbqi.max_cexs 4 :qi.eager_threshold 2 :macro_finder true)
      fail-if-undecided) 50))
  (then (fail-if (> depth 0)) elim-uncnstr (fail-if (= depth 0)) distribute-forall macro-finder
    reduce-bv-size
    (par-or fail (try-for (then
      (using-params smt :qi.eager_threshold 3 :qi.quick_checker 2 :pull_nested_quantifiers true)
      fail-if-undecided) 200)))
  (then (fail-if (> depth 0)) elim-uncnstr (fail-if (= depth 0))
    (par-or fail (try-for (then
      (using-params simplify :blast_distinct true :blast_select_store true :sort_store true)
      bit-blast (using-params smt :qi.eager_threshold 3) fail-if-undecided) 500)))
  (try-for (then
    (using-params smt :auto_config false :mbqi false :mbqi.max_cexs 4 :qi.eager_threshold 1)
    fail-if-undecided) 50)
  (try-for (then (using-params smt :auto_config false :mbqi false :qi.eager_threshold 2) fail-if-undecided) 30)
  (try-for (then
    (using-params smt :auto_config false :mbqi false :mbqi.max_cexs 4 :qi.eager_threshold 2 :pull_nested_quantifiers true)
    fail-if-undecided) 30)
  (then (fail-if (> depth 0)) elim-uncnstr (fail-if (= depth 0)) qe-light distribute-forall
    (par-or fail (try-for (then
      (using-params smt :mbqi false :qi.eager_threshold 2 :pull_nested_quantifiers true)
      fail-if-undecided) 100)))
  (then (fail-if (> depth 0)) elim-uncnstr (fail-if (= depth 0)) distribute-forall macro-finder
    reduce-bv-size
    (par-or fail (try-for (then (using-params smt :qi.eager_threshold 3 :pull_nested_quantifiers true) fail-if-undecided) 150)))
  (then elim-uncnstr
    (try-for (then
      (using-params smt :auto_config false :mbqi false :qi.eager_threshold 2 :qi.lazy_threshold 5 :pull_nested_quantifiers true :bv.reflect false)
      fail-if-undecided) 30))
  (then (fail-if (> depth 0)) elim-uncnstr (fail-if (= depth 0))
    (par-or fail (try-for (then (using-params smt :qi.eager_threshold 2) fail-if-undecided) 150)))
  (then (fail-if (> depth 0)) elim-uncnstr (fail-if (= depth 0)) distribute-forall reduce-bv-size
    (par-or fail (try-for (then (using-params smt :q.lift_ite 1 :seq.split_w_len false) fail-if-undecided) 150)))
  (then (if (or is-qfaufbv is-qffpbv is-qfauflia is-lira is-nira) skip (then (or-else (then (or-else elim-uncnstr skip) (fail-if (> depth 0)) simplify) skip) (fail-if (> depth 0))))
    (try-for (then
      (using-params smt :auto_config false :mbqi false :mbqi.max_cexs 4 :qi.eager_threshold 2 :macro_finder true :phase_selection 1)
      fail-if-undecided) 20))
  (then (fail-if (> depth 0)) elim-uncnstr (fail-if (= depth 0)) distribute-forall macro-finder
    reduce-bv-size
    (par-or fail (try-for (then (using-params smt :qi.eager_threshold 3 :qi.quick_checker 2) fail-if-undecided) 150)))
  default)
