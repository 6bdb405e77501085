; fastsmt conversation 6be3d27c2a048e5fe92fc3c552887c21
(set-option :smt.random_seed 2)
(declare-const x Int)
(assert (> x 1))
(check-sat)
