; fastsmt strategy format: 1
; logic: QF_S
; z3: 4.8.12
; data: regex/train (399 to train, 106 to validate, 95 held out)
; budget: 5m0s with 1 jobs at once, for a timeout of 3s; seed 1
; held-out: The strategy solves 85 of 86 formulas within 3 s and Z3's default 83; PAR-2 is 14.4 s against 25.8 s, and the median speedup is 1.2×.
; beats default: no
(or-else
  (try-for (then
    (using-params smt :auto_config false :relevancy 0 :arith.solver 2 :seq.split_w_len false)
    fail-if-undecided) 200)
  (try-for (then (using-params simplify :flat false :hoist_mul true)
    (using-params smt :auto_config false :relevancy 0 :arith.solver 2 :seq.split_w_len false)
    fail-if-undecided) 2000)
  default)
