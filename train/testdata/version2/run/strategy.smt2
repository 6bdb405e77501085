; fastsmt strategy format: 1
; logic: QF_NIA
; z3: 4.8.12
; data: version2/formulas (10 to train, 5 to validate, 5 held out)
; budget: 5s on 1 core(s), for a timeout of 1s; seed 1
; held-out: No formula was measured.
; beats default: no
(or-else
  (try-for (then tseitin-cnf simplify nlsat fail-if-undecided) 20)
  (try-for (then tseitin-cnf (using-params simplify :blast_distinct true) nlsat fail-if-undecided) 30)
  (try-for (then (using-params smt :auto_config false) fail-if-undecided) 50)
  (try-for (then tseitin-cnf simplify nlsat fail-if-undecided) 100)
  (then qfnia fail-if-undecided)
  default)
