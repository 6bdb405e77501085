; fastsmt strategy format: 1
; logic: QF_S
; z3: 4.8.12
; data: regex/train (399 to train, 106 to validate, 95 held out)
; budget: 5m0s on 2 core(s), for a timeout of 3s; seed 1
; held-out: The strategy solves 94 of 95 formulas within 3 s and Z3's default 91; PAR-2 is 19.2 s against 36.5 s, and the median speedup is 1.3×.
; beats default: yes
(or-else
  (try-for (then (using-params smt :auto_config false :arith.solver 2 :seq.split_w_len false)
    fail-if-undecided) 20)
  (then (if (or is-qfaufbv is-qffpbv is-qfauflia is-lira is-nira) skip (then (or-else (then (or-else elim-uncnstr skip) (fail-if (> depth 0)) simplify) skip) (fail-if (> depth 0))))
    (or-else
      (if (> num-exprs 33)
        (try-for (then (using-params smt :auto_config false :relevancy 0 :arith.solver 2) fail-if-undecided) 300)
        (or-else
          (then solve-eqs
            (try-for (then
              (using-params smt :auto_config false :arith.solver 2 :seq.split_w_len false)
              fail-if-undecided) 100))
          (then solve-eqs
            (try-for (then (using-params smt :auto_config false :relevancy 0 :arith.solver 2)
              fail-if-undecided) 200))))
      (then solve-eqs
        (try-for (then (using-params smt :auto_config false :arith.solver 2 :seq.split_w_len false)
          fail-if-undecided) 500))))
  (try-for (then (using-params smt :auto_config false :relevancy 0 :arith.solver 2) fail-if-undecided) 1500)
  default)
