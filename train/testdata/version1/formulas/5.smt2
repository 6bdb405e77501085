(set-logic QF_NIA)(declare-const a Int)(declare-const b Int)(declare-const c Int)(assert (> a 1048581))(assert (> b a))(assert (> c b))(assert (< (* a a b b c c) (* a b c)))
