; fastsmt strategy format: 1
; logic: QF_NIA
; z3: 4.8.12
; data: aprove/train, nia-mixed/train (1045 to train, 215 to validate, 240 held out)
; budget: 15m0s with 2 jobs at once, for a timeout of 10s; seed 1
; held-out: The strategy solves 49 of 52 formulas within 10 s and Z3's default 44; PAR-2 is 63.3 s against 220.8 s, and the median rlimit speedup is 45.4×.
; beats default: yes
(or-else
  (if (> num-consts 365)
    (or-else
      (try-for (then card2bv (using-params smt :arith.branch_cut_ratio 1000000) fail-if-undecided) 200)
      (try-for (then qfnra-nlsat fail-if-undecided) 500)
      (try-for (then solve-eqs lia2card max-bv-sharing solve-eqs
        (using-params smt :phase_selection 1) fail-if-undecided) 700))
    (if (> size 185)
      (or-else
        (try-for (then (using-params add-bounds :add_bound_lower -4 :add_bound_upper 1) nla2bv
          simplify bit-blast sat fail-if-undecided) 150)
        (try-for (then qfnra-nlsat fail-if-undecided) 100))
      (try-for (then qfnra-nlsat fail-if-undecided) 300)))
  (try-for (then (using-params add-bounds :add_bound_lower -4 :add_bound_upper 1) nla2bv simplify
    bit-blast sat fail-if-undecided) 100)
  (try-for (then card2bv (using-params smt :arith.branch_cut_ratio 1000000) fail-if-undecided) 100)
  (try-for (then solve-eqs lia2card max-bv-sharing solve-eqs (using-params smt :phase_selection 1)
    fail-if-undecided) 500)
  (try-for (then (using-params qfnra-nlsat :shuffle_vars true :randomize false) fail-if-undecided) 100)
  (try-for (then qfnra-nlsat fail-if-undecided) 500)
  (try-for (then (using-params qfnra-nlsat :randomize false) fail-if-undecided) 500)
  (try-for (then ctx-simplify solve-eqs lia2card solve-eqs (using-params smt :phase_selection 1)
    fail-if-undecided) 700)
  (try-for (then ctx-simplify (using-params qfnra-nlsat :seed 1) fail-if-undecided) 700)
  (try-for (then simplify (using-params qfnra-nlsat :randomize false) fail-if-undecided) 500)
  (try-for (then solve-eqs qfnra-nlsat fail-if-undecided) 500)
  (try-for (then solve-eqs lia2card solve-eqs qfnra-nlsat fail-if-undecided) 700)
  (try-for (then solve-eqs
    (using-params simplify :blast_distinct true :local_ctx true :hoist_mul true)
    (using-params smt :phase_selection 1) fail-if-undecided) 1500)
  (then qfnia fail-if-undecided)
  default)
