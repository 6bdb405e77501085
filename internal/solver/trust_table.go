package solver

// The table of what means the same to another solver as to every supported Z3. An answer that cannot be
// checked counts only if the table lists all of the query for that solver. trust_agreement_test.go draws
// its terms from these rows, so a new row or version is put to the installed solvers by itself.

// The solvers that the table has been tested on, and the rest.
const (
	z3v4_8 trustees = 1 << iota
	z3v4_13
	z3v5_1
	cvc5v1_0
	cvc5v1_3
	bitwuzlaV0_8
	strangers // any other kind or version, and whatever the user describes by a command

	z3s         = z3v4_8 | z3v4_13 | z3v5_1
	cvc5s       = cvc5v1_0 | cvc5v1_3
	tested      = z3s | cvc5s | bitwuzlaV0_8
	general     = z3s | cvc5s // they have more theories than those of bit-vectors and floats
	everyone    = tested | strangers
	withNumbers = general | strangers
)

// testedVersions has the versions of each kind in rising order.
var testedVersions = map[string][]testedVersion{
	z3Kind:       {{"4.8.12", z3v4_8}, {"4.13.3", z3v4_13}, {"5.1.0", z3v5_1}},
	cvc5Kind:     {{"1.0.3", cvc5v1_0}, {"1.3.2", cvc5v1_3}},
	bitwuzlaKind: {{"0.8.2", bitwuzlaV0_8}},
}

// trustTable returns the rows by the theory that a query's logic must have for them.
// A name that ends in * stands for all that start so. trust_signature.go explains the signatures.
func trustTable() map[theories][]trustRow {
	return map[theories][]trustRow{
		anyLogic: {
			// Not define-fun-rec: cvc5 reads it as an axiom, which is false if the function does not end everywhere.
			commandRow(everyone, "assert declare-const declare-fun define-fun define-sort"),
			commandRow(general, "define-const"),
			formRow(everyone, letForm),
			attributeRow(everyone, ":named"),
			sortRow(everyone, "Bool"),
			operatorRow(everyone, "true false", "-> Bool"),
			operatorRow(everyone, "not", "Bool -> Bool"),
			operatorRow(everyone, "and or xor =>", "Bool Bool ... -> Bool"),
			operatorRow(general, "and or", "Bool -> Bool"),
			operatorRow(z3s, "implies iff", "Bool Bool -> Bool"),
			operatorRow(everyone, "= distinct", "A A ... -> Bool"),
			operatorRow(everyone, "ite", "Bool A A -> A"),

			nameRow(0, "_ ! -> as const exists forall is let par"),
			// A tested solver either refuses to declare one of its operators anew, or lets the declaration win.
			nameRow(tested, z3Operators+cvc5Operators),
			// Z3 5 keeps its operator in place of a definition, and cvc5 in place of a constructor.
			definedNameRow(0, z3Operators),
			definedNameRow(z3s, cvc5Operators),
			sortNameRow(z3s, "Bag FiniteField Nullable Relation Table Tuple UnitTuple"),
			sortNameRow(0, "_ -> FloatingPoint List Set StringSequence Unicode bool bv"),

			// These are about limits and replies, and are kept from another z3.
			dialogueRow(everyone, `timeout rlimit reproducible_resource_limit fp.timeout solver.timeout print* smtlib2* dump* produce* model* pp.*
				regular* diagnostic* error* parser.* verbos* stats warning`),
			// These steer Z3's search. Of those that change the meaning, only the usual value is here.
			optionRow(everyone, `auto_config random_seed type_check well_sorted_check unsat_core proof interactive_mode global_decl* memory_*
				algebraic.* combined_solver.* lp.* nlsat.* nnf.sk_hack parallel.* pi.* tactic.solve_eqs.*
				fp.engine fp.spacer.* fp.xform.inline_* fp.xform.slice fp.xform.subsumption_checker fp.xform.tail_simplifier_pve fp.validate
				rewriter.blast_* rewriter.enable_der rewriter.flat* rewriter.hoist_* rewriter.som rewriter.sort_*
				sat.branching.* sat.core.* sat.gc* sat.phase* sat.random_* sat.restart* sat.threads
				smt.arith.branch_cut_ratio smt.arith.nl* smt.arith.propagat* smt.arith.random_initial_value smt.auto_config smt.bv.reflect
				smt.case_split smt.core.* smt.dack* smt.delay_units* smt.dt_lazy_splits smt.ematching smt.macro_finder smt.max_conflicts
				smt.mbqi* smt.phase_* smt.pull_nested_quantifiers smt.qi.* smt.random_seed smt.refine_inj_axioms smt.relevancy smt.restart*
				smt.threads*`),
			optionRow(everyone, "rewriter.hi_div0 smt.array.extensional smt.bv.enable_int2bv unicode", "true"),
			optionRow(everyone, "rewriter.hi_fp_unspecified smt.arith.ignore_int smt.array.weak sat.euf sat.smt", "false"),
			optionRow(everyone, "encoding", "unicode"),
			optionRow(everyone, "smt.arith.solver", "2", "6"),
			optionRow(everyone, "smt.string_solver", "seq"),
			formRow(everyone, plainTactic), // a parameter can change the meaning as an option can
		},
		quantifierTheory: {
			formRow(everyone, quantifierForm),
			attributeRow(everyone, ":pattern"),
			attributeRow(tested, ":no-pattern :qid :skolemid :weight"),
			attributeRow(general, ":lblpos :lblneg"), // only after a quantifier: without, Z3 may take what has a label for an atom
		},
		functionTheory: {
			commandRow(everyone, "declare-sort"),
			formRow(everyone, declaredFunction),
			// Not partial-order, which is not reflexive in Z3 4.8.12.
		},
		datatypeTheory: {
			// Not a datatype that recurs inside another sort: Z3 does not always see that its values are finite.
			commandRow(general, "declare-datatype declare-datatypes"),
		},
		arithmeticTheory: {
			sortRow(withNumbers, "Int Real"),
			operatorRow(withNumbers, "+ - *", "Number Number ... -> Number"),
			operatorRow(z3s, "+ *", "Number -> Number"),
			operatorRow(withNumbers, "-", "Number -> Number"),
			operatorRow(withNumbers, "< <= > >= = distinct", "Number Number ... -> Bool"),
			operatorRow(z3s, "ite", "Bool Number Number -> Number"),
			operatorRow(withNumbers, "abs", "Int -> Int"),
			operatorRow(general, "abs", "Real -> Real"),
			operatorRow(withNumbers, "div mod", "Int Positive -> Int"),
			operatorRow(withNumbers, "/", "Number Positive -> Real"),
			operatorRow(withNumbers, "/", "Real PositiveReal -> Real"),
			// A division by zero is an unknown function of the dividend, and each operator has its own.
			operatorRow(general, "div", "Int Int ... -> Int"),
			operatorRow(general, "mod", "Int Int -> Int"),
			operatorRow(general, "/", "Number Number ... -> Real"),
			// Z3 leaves 0^0 open, and others take it for 1.
			operatorRow(general, "^", "Int Positive -> Int"),
			operatorRow(general, "^", "Real PositiveReal -> Real"),
			operatorRow(z3s|cvc5v1_0, "^", "Real Positive -> Real"),
			operatorRow(withNumbers, "to_real", "Int -> Real"), // Z3 4.8.12 cuts the fraction off a Real
			operatorRow(withNumbers, "to_int", "Real -> Int"),
			operatorRow(withNumbers, "is_int", "Real -> Bool"),
			formRow(z3s, signedNumber),
		},
		arrayTheory: {
			sortRow(everyone, "Array"),
			operatorRow(everyone, "select", "(Array A B) A -> B"),
			operatorRow(everyone, "store", "(Array A B) A B -> (Array A B)"),
			operatorRow(tested, "const", "B -> (Array Vast B)"),
		},
		bitVectorTheory: {
			sortRow(everyone, "BitVec"),
			operatorRow(everyone, "bvnot bvneg", "Bits -> Bits"),
			operatorRow(everyone, "bvand bvor bvxor bvadd bvmul", "Bits Bits ... -> Bits"),
			operatorRow(everyone, "bvnand bvnor bvxnor bvsub bvshl bvlshr bvashr", "Bits Bits -> Bits"),
			operatorRow(tested, "bvudiv bvurem bvsdiv bvsrem bvsmod", "Bits Bits -> Bits"), // before SMT-LIB 2.6, a division by zero was open
			operatorRow(everyone, "bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge", "Bits Bits -> Bool"),
			operatorRow(everyone, "bvcomp", "Bits Bits -> (_ BitVec 1)"),
			operatorRow(everyone, "concat", "AnyBits AnyBits ... -> Joined"),
			operatorRow(everyone, "extract", "[high low] Bits -> Cut"),
			operatorRow(everyone, "zero_extend sign_extend", "[n] Bits -> Extended"),
			operatorRow(everyone, "repeat", "[n] Bits -> Repeated"),
			operatorRow(everyone, "rotate_left rotate_right", "[n] Bits -> Bits"),
		},
		bitVectorTheory | arithmeticTheory: {
			operatorRow(general, "bv2nat", "Bits -> Int"),
			operatorRow(general, "bv2int", "Bits -> Int"),
			operatorRow(general, "int2bv", "[width] Int -> BitsOfWidth"),
		},
		floatTheory: {
			// cvc5 and Bitwuzla round wrongly in some other sizes.
			sortRow(tested, "RoundingMode Float32 Float64"),
			sortRow(z3s|bitwuzlaV0_8, "Float16 Float128"),
			operatorRow(tested, `RNE RNA RTP RTN RTZ
				roundNearestTiesToEven roundNearestTiesToAway roundTowardPositive roundTowardNegative roundTowardZero`, "-> RoundingMode"),
			operatorRow(tested, "+zero -zero +oo -oo NaN", "[exponent significand] -> FloatOfSize"),
			operatorRow(tested, "fp", "(_ BitVec 1) AnyBits AnyBits -> FloatOfParts"),
			operatorRow(tested, "fp.abs fp.neg", "Float -> Float"),
			operatorRow(tested, "fp.add fp.sub fp.mul fp.div", "RoundingMode Float Float -> Float"),
			operatorRow(tested, "fp.fma", "RoundingMode Float Float Float -> Float"),
			operatorRow(tested, "fp.sqrt fp.roundToIntegral", "RoundingMode Float -> Float"),
			operatorRow(tested, "fp.rem", "Float Float -> Float"),
			operatorRow(tested, "fp.eq fp.lt fp.leq fp.gt fp.geq", "Float Float ... -> Bool"),
			operatorRow(tested, "fp.isNormal fp.isSubnormal fp.isZero fp.isInfinite fp.isNaN fp.isNegative fp.isPositive", "Float -> Bool"),
			operatorRow(tested, "to_fp", "[exponent significand] Bits -> FloatOfBits"),
			operatorRow(tested, "to_fp", "[exponent significand] RoundingMode Float -> FloatOfSize"),
			operatorRow(tested, "to_fp", "[exponent significand] RoundingMode Decimal -> FloatOfSize"),
			operatorRow(tested, "to_fp to_fp_unsigned", "[exponent significand] RoundingMode Bits -> FloatOfSize"),
			// Where these are unspecified, Bitwuzla has one unknown function for both of a row.
			operatorRow(general, "fp.min fp.max", "Float Float -> Float"),
			operatorRow(general, "fp.to_ubv fp.to_sbv", "[width] RoundingMode Float -> BitsOfWidth"),
		},
		stringTheory: {
			sortRow(general, "String Seq"),
			// Only as a sort that no operator takes, which is how Boogie has it: solvers differ on when two expressions are equal.
			sortRow(z3s|cvc5v1_3, "RegEx"),
			formRow(general, plainString), // printable ASCII, and escapes up to \u{2ffff}
			operatorRow(general, "str.++", "String String ... -> String"),
			operatorRow(general, "str.len str.to_int str.to_code", "String -> Int"),
			operatorRow(general, "str.from_int str.from_code", "Int -> String"),
			operatorRow(general, "str.is_digit", "String -> Bool"),
			operatorRow(general, "str.< str.<= str.prefixof str.suffixof str.contains", "String String -> Bool"),
			operatorRow(general, "str.at", "String Int -> String"),
			operatorRow(general, "str.substr", "String Int Int -> String"),
			operatorRow(general, "str.indexof", "String String Int -> Int"),
			operatorRow(general, "str.replace", "String String String -> String"),
			operatorRow(general, "str.in_re", "String RegLan -> Bool"),
			operatorRow(general, "str.to_re", "String -> RegLan"),
			operatorRow(general, "re.none re.all re.allchar", "-> RegLan"),
			operatorRow(general, "re.range", "Character Character -> RegLan"),
			operatorRow(general, "re.* re.+ re.opt re.comp", "RegLan -> RegLan"),
			operatorRow(general, "re.++ re.union re.inter", "RegLan RegLan ... -> RegLan"),
			operatorRow(general, "re.diff", "RegLan RegLan -> RegLan"),
			operatorRow(general, "re.^", "[n] RegLan -> RegLan"),
			operatorRow(general, "re.loop", "[least most] RegLan -> Looped"),
			operatorRow(general, "seq.empty", "-> (Seq A)"),
			operatorRow(general, "seq.unit", "A -> (Seq A)"),
			operatorRow(general, "seq.++", "(Seq A) (Seq A) ... -> (Seq A)"),
			operatorRow(general, "seq.len", "(Seq A) -> Int"),
			operatorRow(general, "seq.nth", "(Seq A) Int -> A"), // out of bounds, an unknown function of both
			operatorRow(general, "seq.at", "(Seq A) Int -> (Seq A)"),
			operatorRow(general, "seq.extract", "(Seq A) Int Int -> (Seq A)"),
			operatorRow(general, "seq.prefixof seq.suffixof seq.contains", "(Seq A) (Seq A) -> Bool"),
		},
	}
}

// The names of operators that the table does not list, and that a query may therefore take for something of its own.
const (
	z3Operators = ` rem divisible div0 mod0 /0 ^0 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh
		if equals equiv ~ at-most at-least pble pbge pbeq default map union intersection setminus complement subset as-array array-ext
		bvredor bvredand bvnego bvuaddo bvsaddo bvusubo bvssubo bvumulo bvsmulo bvsdivo bvumul_noovfl bvsmul_noovfl bvsmul_noudfl
		bvudiv_i bvsdiv_i bvurem_i bvsrem_i bvsmod_i bvudiv0 bvsdiv0 bvurem0 bvsrem0 bvsmod0 ext_rotate_left ext_rotate_right
		bit2bool mkbv int_to_bv ubv_to_int sbv_to_int to_ieee_bv int.to.str char.* fp.* re.* seq.* set.* str.* `
	cvc5Operators = ` exp csc sec cot arcsin arccos arctan arccsc arcsec arccot sqrt iand piand eqrange div_total mod_total /_total
		bvite bvultbv bvsltbv to_fp_* tuple bag sep pto wand
		bag.* dt.* ff.* fmf.* int.* nullable.* real.* rel.* sep.* table.* tuple.* @* .* `
)

// The forms: what a query can have that has no name of its own.
const (
	letForm          = "let"
	quantifierForm   = "a quantifier"
	declaredFunction = "a declared function"
	signedNumber     = "a number with a sign"
	plainString      = "a string literal"
	plainTactic      = "a default tactic"
)
