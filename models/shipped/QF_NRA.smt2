; fastsmt strategy format: 1
; logic: QF_NRA
; z3: 4.8.12
; data: hycomp/train (216 to train, 41 to validate, 43 held out)
; budget: 20m0s with 2 jobs at once, for a timeout of 10s; seed 1
; held-out: The strategy solves 43 of 43 formulas within 10 s and Z3's default 42; PAR-2 is 0.9 s against 25.4 s.
; beats default: yes
; no harm on: built-in/QF_NRA: it solves 38 of 60 within 3 s and Z3 30; PAR-2 is 140.9 s against 180.8 s
(or-else
  (then (fail-if (not (or is-lira is-nira)))
    (or-else
      (if (> num-exprs 1528)
        (or-else
          (try-for (then propagate-ineqs (using-params sat :random_seed 1 :phase always_false)
            fail-if-undecided) 30)
          (try-for (then (using-params propagate-values :push_ite_bv true)
            (using-params smt :arith.solver 2 :phase_selection 0) fail-if-undecided) 100))
        (try-for (then (using-params propagate-values :push_ite_bv true)
          (using-params smt :arith.solver 2 :phase_selection 0) fail-if-undecided) 20))
      (try-for (then (using-params smt :arith.solver 2 :phase_selection 0) fail-if-undecided) 300)
      (try-for (then (using-params propagate-values :push_ite_bv true)
        (using-params smt :arith.solver 2 :phase_selection 0) fail-if-undecided) 500)
      (try-for (then (using-params propagate-values :push_ite_bv true)
        (using-params smt :phase_selection 0) fail-if-undecided) 500)
      (try-for (then (using-params propagate-values :push_ite_bv true)
        (using-params smt :arith.solver 2 :phase_selection 1) fail-if-undecided) 1000)
      (then qfnra fail-if-undecided)))
  smt)
