package checks

import "github.com/fastsmt/fastsmt/internal/worker"

// trap is a tiny query on which an unsound method shows itself, as a training set may not make it do.
type trap struct {
	text   string
	answer worker.Status
}

// distant are satisfiable, but only far from zero. A sequence that bounds the variables and then forgets that it did refutes them.
var distant = map[string]string{
	"QF_NIA": `(declare-const x Int)(declare-const y Int)(declare-const z Int)(assert (>= x 0))(assert (>= y 0))(assert (>= z 0))
		(assert (> (+ y z) 100000))(assert (> x (* y z)))(assert (or (> y z) (> z (* y y))))`,
	"QF_LIA": `(declare-const x Int)(declare-const y Int)(declare-const z Int)(assert (< (+ x y) (- 100000)))
		(assert (> (- z x) 100000))(assert (or (> (+ (* 2 y) (* 3 z)) 7) (< (- (* 3 x) (* 2 z)) 5)))`,
	"QF_NRA": `(declare-const x Real)(declare-const y Real)(assert (> x 100000.0))(assert (< 0.0 (* x y) 0.001))(assert (> (* x x) y))`,
	"QF_LRA": `(declare-const x Real)(declare-const y Real)(assert (> (+ x y) 100000.0))(assert (< 0.0 (- x y) 0.001))`,
}

const counter = `(set-logic HORN)(declare-fun at (Int Int) Bool)(assert (at 0 0))
	(assert (forall ((i Int) (s Int)) (=> (and (at i s) (< i 6)) (at (+ i 1) (+ s 2)))))`

// theoryTraps catch a method that leaves out a part of a theory, or fixes a value that the theory leaves open.
var theoryTraps = map[string][]trap{
	"arithmetic": {
		{"(set-logic QF_LIA)" + distant["QF_LIA"], worker.Sat},
		{`(declare-const x Int)(declare-const y Int)(assert (>= x 0))(assert (>= y 0))(assert (= (+ (* 3 x) (* 5 y)) 7))`, worker.Unsat},
	},
	"nonlinear": {
		{`(declare-const x Int)(declare-const y Int)(assert (= y 0))(assert (distinct (div x y) 0 x))`, worker.Sat},
		{`(declare-const x Int)(declare-const y Int)(assert (< 1 x 4))(assert (< 1 y 4))(assert (= (* x y) 5))`, worker.Unsat},
	},
	"quantifiers": {
		{`(declare-fun f (Int) Int)(declare-const c Int)(assert (forall ((x Int)) (=> (> x 0) (= (f x) 1))))(assert (= (f c) 2))`, worker.Sat},
		{`(declare-sort U 0)(declare-fun s (U) U)(declare-fun p (U) Bool)(declare-fun far (U) Bool)(declare-const z U)(assert (p z))
			(assert (forall ((x U)) (! (=> (p x) (p (s x))) :pattern ((far x)))))(assert (not (p (s (s (s z))))))`, worker.Unsat},
		{`(declare-fun f (Int) Int)(declare-fun g (Int) Int)(assert (forall ((x Int)) (= (f x) (+ (g x) 1))))(assert (forall ((x Int)) (= (g x) (f x))))`, worker.Unsat},
	},
	"functions": {
		{`(declare-fun f ((_ BitVec 2)) (_ BitVec 2))(declare-const x (_ BitVec 2))(assert (bvult x #b01))(assert (distinct (f x) (f #b00)))`, worker.Unsat},
		{`(define-fun-rec sum ((n Int)) Int (ite (<= n 0) 0 (+ n (sum (- n 1)))))(declare-const k Int)(assert (< 2 k 5))(assert (= (sum k) 7))`, worker.Unsat},
	},
	"datatypes": {
		{`(declare-datatypes ((L 0)) (((end) (more (top Int) (rest L)))))(assert (= (top end) 77))`, worker.Sat},
		{`(declare-datatypes ((L 0)) (((end) (more (top Int) (rest L)))))(declare-const l L)(assert (= l (more 1 (more 2 l))))`, worker.Unsat},
	},
	"bit-vectors": {
		{`(declare-const x (_ BitVec 8))(assert (bvule (bvsub x #x28) #x55))(assert (bvult x #x80))`, worker.Sat}, // Z3 5.1.0 refutes it under bv.solver 2
		{`(declare-const x (_ BitVec 16))(declare-const y (_ BitVec 16))(assert (bvsle #x8000 x))(assert (bvugt x #xf000))(assert (bvult (bvadd x y) y))`, worker.Sat},
		{`(declare-const x (_ BitVec 4))(declare-const y (_ BitVec 4))(assert (bvult y #x1))(assert (distinct (bvudiv x y) #xf))`, worker.Unsat},
	},
	"arrays": {
		{`(set-logic QF_ABV)(declare-const a (Array (_ BitVec 4) (_ BitVec 4)))(declare-const i (_ BitVec 4))(declare-const j (_ BitVec 4))
			(assert (distinct (select (store a i #x1) j) (select a j)))`, worker.Sat},
		{`(set-logic QF_ABV)(declare-const a (Array (_ BitVec 1) (_ BitVec 4)))(declare-const b (Array (_ BitVec 1) (_ BitVec 4)))
			(assert (= (select a #b0) (select b #b0)))(assert (= (select a #b1) (select b #b1)))(assert (distinct a b))`, worker.Unsat},
	},
	"floats": {
		{`(set-logic QF_BVFP)(assert (= ((_ fp.to_ubv 4) RTZ (_ NaN 3 3)) #x5))`, worker.Sat},
		{`(set-logic QF_BVFP)(declare-const x (_ FloatingPoint 3 3))(declare-const y (_ FloatingPoint 3 3))(assert (fp.isNaN x))(assert (fp.isNaN y))
			(assert (or (fp.eq x y) (distinct x y)))`, worker.Unsat},
	},
	"strings": {
		{`(set-logic QF_SLIA)(declare-const s String)(assert (str.in_re s (re.+ (str.to_re "ab"))))(assert (> (str.len s) 11))`, worker.Sat},
		{`(set-logic QF_SLIA)(declare-const s String)(assert (str.in_re s (re.* (str.to_re "ab"))))(assert (= (str.len s) 3))`, worker.Unsat},
	},
	"horn": {
		{counter + `(assert (forall ((i Int) (s Int)) (=> (and (at i s) (< s i)) false)))`, worker.Sat},
		{counter + `(assert (forall ((i Int) (s Int)) (=> (and (at i s) (> s 11)) false)))`, worker.Unsat},
	},
}
