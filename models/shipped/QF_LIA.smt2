; fastsmt strategy format: 1
; logic: QF_LIA
; z3: 4.8.12
; data: lia/train (196 to train, 53 to validate, 51 held out)
; budget: 20m0s with 2 jobs at once, for a timeout of 10s; seed 1
; held-out: The strategy solves 50 of 51 formulas within 10 s and Z3's default 47; PAR-2 is 33.2 s against 105.5 s.
; beats default: yes
(or-else
  (then (fail-if (not (or is-lira is-nira)))
    (or-else
      (if (> num-exprs 1600)
        (if (> arith-max-bw 24)
          (or-else
            (par-or fail (try-for (then (using-params qflia :arith.solver 2) fail-if-undecided) 100))
            (par-or fail (try-for (then simplify (using-params qflia :arith.solver 2) fail-if-undecided) 300)))
          (or-else
            (try-for (then
              (using-params smt :auto_config false :phase_selection 5 :arith.random_initial_value true)
              fail-if-undecided) 100)
            (par-or fail (try-for (then solve-eqs cofactor-term-ite (using-params smt :random_seed 2) fail-if-undecided) 1000))))
        (or-else
          (try-for (then
            (using-params smt :auto_config false :phase_selection 5 :arith.random_initial_value true)
            fail-if-undecided) 50)
          (par-or fail (try-for (then cofactor-term-ite smt fail-if-undecided) 70))
          (par-or fail (try-for (then propagate-ineqs blast-term-ite
            (using-params smt :arith.enable_hnf false) fail-if-undecided) 200))))
      (par-or fail (try-for (then qsat fail-if-undecided) 100))
      (try-for (then (using-params smt :auto_config false :arith.random_initial_value true)
        fail-if-undecided) 100)
      (par-or fail (try-for (then blast-term-ite (using-params qflia :random_seed 3) fail-if-undecided) 300))
      (par-or fail (try-for (then solve-eqs cofactor-term-ite smt fail-if-undecided) 1000))
      (par-or fail (try-for (then qffd fail-if-undecided) 500))
      (par-or fail (try-for (then propagate-ineqs blast-term-ite
        (using-params smt :relevancy 0 :auto_config false :arith.random_initial_value true :arith.propagate_eqs false)
        fail-if-undecided) 1500))
      (par-or fail (try-for (then
        (using-params simplify :elim_and true :flat false :local_ctx true :pull_cheap_ite true :arith_lhs true)
        (using-params qflia :arith.solver 2) fail-if-undecided) 1500))
      (then qflia fail-if-undecided)))
  default)
