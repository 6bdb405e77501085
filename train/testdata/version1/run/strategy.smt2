; fastsmt strategy format: 1
; logic: QF_NIA
; z3: 4.8.12
; data: version1/formulas (10 to train, 5 to validate, 5 held out)
; budget: 15s with 2 jobs at once, for a timeout of 100ms; seed 1
; held-out: The strategy solves 5 of 5 formulas within 0.1 s and Z3's default 0; PAR-2 is 0.0 s against 1.0 s.
; beats default: yes
(or-else
  (try-for (then (using-params simplify :hoist_mul true) (using-params nlsat :shuffle_vars true)
    fail-if-undecided) 20)
  (then qfnia fail-if-undecided)
  default)
