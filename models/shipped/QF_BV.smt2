; fastsmt strategy format: 1
; logic: QF_BV
; z3: 4.8.12
; data: bv/train (274 to train, 70 to validate, 56 held out)
; budget: 20m0s with 2 jobs at once, for a timeout of 10s; seed 1
; held-out: The strategy solves 56 of 56 formulas within 10 s and Z3's default 56; PAR-2 is 0.4 s against 0.6 s.
; beats default: yes
(or-else
  (try-for (then simplify smt fail-if-undecided) 50)
  (then (fail-if (not is-qfbv))
    (or-else
      (then solve-eqs max-bv-sharing
        (try-for (then (using-params simplify :blast_distinct true :pull_cheap_ite true) bit-blast
          (using-params sat :random_seed 3) fail-if-undecided) 150))
      (then solve-eqs max-bv-sharing
        (try-for (then simplify bit-blast (using-params sat :random_seed 2) fail-if-undecided) 500))
      (then solve-eqs max-bv-sharing
        (try-for (then simplify bit-blast (using-params sat :random_seed 3) fail-if-undecided) 700))
      (then simplify purify-arith
        (try-for (then bit-blast (using-params sat :random_seed 1) fail-if-undecided) 700))
      (try-for (then (using-params smt :random_seed 3 :relevancy 0 :restart_strategy 0) fail-if-undecided) 700)
      (then qfbv fail-if-undecided)))
  smt)
