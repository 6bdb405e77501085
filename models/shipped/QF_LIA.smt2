; fastsmt strategy format: 1
; logic: QF_LIA
; z3: 4.8.12
; data: lia/train (196 to train, 53 to validate, 51 held out)
; budget: 13m0s with 2 jobs at once, for a timeout of 10s; seed 1
; held-out: The strategy solves 49 of 51 formulas within 10 s and Z3's default 47; PAR-2 is 66.6 s against 104.3 s, and the median rlimit speedup is 2.0×.
; beats default: yes
(or-else
  (try-for (then (using-params smt :auto_config false :phase_selection 0) fail-if-undecided) 150)
  (try-for (then (using-params smt :arith.branch_cut_ratio 16) fail-if-undecided) 1000)
  (try-for (then solve-eqs (using-params qflia :arith.solver 2) fail-if-undecided) 700)
  (try-for (then nla2bv qffd fail-if-undecided) 300)
  (try-for (then (using-params smt :relevancy 0 :auto_config false :phase_selection 1) fail-if-undecided) 2000)
  (try-for (then solve-eqs (using-params qflia :random_seed 1) fail-if-undecided) 1500)
  (try-for (then (using-params smt :auto_config false :phase_selection 1) fail-if-undecided) 70)
  (try-for (then solve-eqs simplify (using-params qflia :arith.solver 2) fail-if-undecided) 70)
  (try-for (then (using-params qflia :random_seed 1) fail-if-undecided) 100)
  (try-for (then solve-eqs (using-params qflia :arith.solver 2 :random_seed 1) fail-if-undecided) 100)
  (then qflia fail-if-undecided)
  default)
