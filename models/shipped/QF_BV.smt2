; fastsmt strategy format: 1
; logic: QF_BV
; z3: 4.8.12
; data: bv/train (274 to train, 70 to validate, 56 held out)
; budget: 1m30s with 2 jobs at once, for a timeout of 10s; seed 1
; held-out: The strategy solves 56 of 56 formulas within 1.5 s and Z3's default 56; PAR-2 is 1.1 s against 0.9 s, and the median rlimit speedup is 1.0×.
; beats default: no
(or-else
  (try-for (then solve-eqs simplify smt fail-if-undecided) 30)
  (try-for (then solve-eqs qfbv fail-if-undecided) 20)
  (try-for (then (using-params simplify :flat false) bit-blast sat fail-if-undecided) 150)
  (try-for (then simplify (using-params smt :restart_strategy 2) fail-if-undecided) 300)
  (try-for (then simplify bit-blast (using-params sat :random_seed 2) fail-if-undecided) 700)
  (try-for (then (using-params simplify :flat false) bit-blast sat fail-if-undecided) 700)
  (try-for (then solve-eqs simplify smt fail-if-undecided) 1000)
  (then qfbv fail-if-undecided)
  default)
