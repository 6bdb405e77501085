; fastsmt strategy format: 1
; logic: QF_NIA
; z3: 4.8.12
; data: aprove/train, nia-mixed/train (1045 to train, 215 to validate, 240 held out)
; budget: 10m0s with 2 jobs at once, for a timeout of 10s; seed 1; from 19344 measurements of earlier runs
; held-out: The strategy solves 83 of 89 formulas within 10 s and Z3's default 79; PAR-2 is 128.0 s against 298.1 s.
; beats default: yes
; no harm on: leipzig/train, built-in/QF_NIA: it solves 68 of 69 within 3 s and Z3 64; PAR-2 is 14.9 s against 51.1 s
(or-else
  (then (fail-if (not (or is-lira is-nira)))
    (or-else
      (if (> size 289)
        (or-else
          (then (using-params add-bounds :add_bound_lower -32 :add_bound_upper 1) nla2bv
            (try-for (then simplify bit-blast (using-params sat :random_seed 2 :phase always_false)
              fail-if-undecided) 100))
          (try-for (then simplify tseitin-cnf nlsat fail-if-undecided) 70)
          (then (using-params add-bounds :add_bound_lower -32 :add_bound_upper 1)
            (using-params nla2bv :nla2bv_bv_size 3)
            (try-for (then simplify bit-blast (using-params sat :phase always_false) fail-if-undecided) 300)))
        (or-else
          (try-for (then simplify tseitin-cnf nlsat fail-if-undecided) 20)
          (if (> size 58)
            (or-else
              (try-for (then (using-params smt :restart_strategy 2 :arith.branch_cut_ratio 4)
                fail-if-undecided) 50)
              (try-for (then simplify tseitin-cnf nlsat fail-if-undecided) 70))
            (or-else
              (try-for (then propagate-ineqs simplify tseitin-cnf nlsat fail-if-undecided) 150)
              (par-or fail (try-for (then (using-params qfnra-nlsat :seed 3 :randomize false) fail-if-undecided) 500))))))
      (then elim-uncnstr
        (try-for (then tseitin-cnf (using-params smt :restart_strategy 2 :arith.branch_cut_ratio 4)
          fail-if-undecided) 50))
      (then (using-params add-bounds :add_bound_lower -32 :add_bound_upper 1) nla2bv
        (try-for (then simplify bit-blast (using-params sat :phase always_false) fail-if-undecided) 50))
      (try-for (then propagate-ineqs simplify tseitin-cnf (using-params nlsat :reorder false)
        fail-if-undecided) 70)
      (try-for (then propagate-ineqs simplify tseitin-cnf nlsat fail-if-undecided) 100)
      (try-for (then simplify tseitin-cnf (using-params nlsat :reorder false) fail-if-undecided) 50)
      (par-or fail (try-for (then blast-term-ite
        (using-params smt :restart_strategy 2 :arith.branch_cut_ratio 4) fail-if-undecided) 150))
      (try-for (then (using-params add-bounds :add_bound_lower -8 :add_bound_upper 31)
        (using-params smt :phase_selection 1 :arith.nl.grobner false :arith.nl.nra false)
        fail-if-undecided) 100)
      (try-for (then (using-params add-bounds :add_bound_lower -32 :add_bound_upper 31)
        (using-params smt :phase_selection 1 :arith.nl.grobner false :arith.nl.nra false)
        fail-if-undecided) 700)
      (try-for (then simplify tseitin-cnf (using-params simplify :local_ctx true :hoist_mul true)
        nlsat fail-if-undecided) 1000)
      (par-or fail (try-for (then
        (using-params simplify :elim_and true :flat false :push_ite_arith true) tseitin-cnf
        propagate-ineqs solve-eqs
        (using-params smt :phase_selection 1 :arith.nl.grobner false :arith.nl.nra false)
        fail-if-undecided) 700))
      (try-for (then (using-params simplify :flat false :push_ite_arith true) tseitin-cnf
        propagate-ineqs nlsat fail-if-undecided) 700)
      (par-or fail (try-for (then (using-params simplify :elim_and true :local_ctx true)
        (using-params qfnra-nlsat :seed 2) fail-if-undecided) 2000))
      (then qfnia fail-if-undecided)))
  default)
