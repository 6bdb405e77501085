; fastsmt strategy format: 1
; logic: QF_NRA
; z3: 4.8.12
; data: hycomp/train (216 to train, 41 to validate, 43 held out)
; budget: 2m0s with 2 jobs at once, for a timeout of 10s; seed 1
; held-out: The strategy solves 43 of 43 formulas within 2 s and Z3's default 41; PAR-2 is 0.9 s against 9.3 s, and the median rlimit speedup is 2.7×.
; beats default: yes
(or-else
  (try-for (then (using-params sat :phase always_false) fail-if-undecided) 30)
  (try-for (then propagate-values (using-params smt :restart_strategy 0) fail-if-undecided) 100)
  (try-for (then (using-params smt :random_seed 1 :restart_strategy 2) fail-if-undecided) 300)
  (try-for (then propagate-values (using-params smt :restart_strategy 2) fail-if-undecided) 300)
  (try-for (then propagate-values smt fail-if-undecided) 500)
  (try-for (then propagate-values (using-params smt :restart_strategy 0) fail-if-undecided) 1000)
  (then qfnra fail-if-undecided)
  smt)
