; fastsmt strategy format: 1
; logic: QF_UFBV
; z3: 4.8.12
; data: keys (20 to train, 5 to validate, 5 held out)
; budget: 1m0s
; held-out: not measured yet
; beats default: no
(or-else
  (then reduce-args (try-for (then smt fail-if-undecided) 1000))
  (par-or fail (try-for (then ackermannize_bv smt fail-if-undecided) 1000))
  qfufbv)
