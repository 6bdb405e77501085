package text

import "strings"

// signs maps each way to type a sign to the usual one, longer spellings first.
var signs = [][2]string{
	{"<=>", "<=>"}, {"-->", "->"}, {"==>", "=>"}, {"=/=", "!="}, {"->", "->"}, {"=>", "=>"}, {"**", "^"}, {"==", "="},
	{"!=", "!="}, {"<>", "!="}, {"<=", "<="}, {">=", ">="}, {"=\u0338", "!="}, {"\u0338=", "!="},
	{"≠", "!="}, {"≤", "<="}, {"≥", ">="}, {"⩽", "<="}, {"⩾", ">="}, {"≦", "<="}, {"≧", ">="},
	{"−", "-"}, {"–", "-"}, {"—", "-"}, {"‐", "-"}, {"·", "*"}, {"⋅", "*"}, {"∙", "*"}, {"∗", "*"}, {"×", "*"}, {"÷", "/"}, {"⁄", "/"}, {"∕", "/"},
	{"→", "->"}, {"⟶", "->"}, {"↦", "->"}, {"⇒", "=>"}, {"⟹", "=>"}, {"⇔", "<=>"}, {"⟺", "<=>"},
	{"∖", `\`}, {"∣", "|"}, {"∶", ":"}, {"ˆ", "^"},
}

const (
	plainSigns   = "+-*/^_()[]{}=<>,|:⌊⌋⌈⌉∞∪"
	superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿˣʸ"
	subscripts   = "₀₁₂₃₄₅₆₇₈₉₊₋"
	invisible    = "$\"“”&~\u200b\u200c\u200d\u2060\u2061\u2062\u2063\ufeff"
)

// replacements are the symbols that stand for a word, and the commands of LaTeX that stand for a symbol or word.
var replacements = pairs(`
	∀ forall  ∃ exists  ∈ in  ∊ in  ∧ and  ∨ or  √ sqrt  ∛ cbrt
	\forall forall  \exists exists  \in in  \land and  \wedge and  \lor or  \vee or  \item ;
	\cdot *  \times *  \ast *  \div /  \le <=  \leq <=  \leqslant <=  \ge >=  \geq >=  \geqslant >=  \ne !=  \neq !=  \lt <  \gt >
	\to ->  \rightarrow ->  \longrightarrow ->  \mapsto ->  \longmapsto ->  \implies =>  \Rightarrow =>  \Longrightarrow =>
	\iff <=>  \Leftrightarrow <=>  \Longleftrightarrow <=>  \colon :  \infty ∞  \cup ∪  \setminus ∖  \backslash ∖  \smallsetminus ∖
	\lfloor ⌊  \rfloor ⌋  \lceil ⌈  \rceil ⌉  \lvert |  \rvert |  \vert |  \lbrack [  \rbrack ]
	\frac frac  \dfrac frac  \tfrac frac  \cfrac frac  \sqrt sqrt  \exp exp  \ln ln  \log log  \min min  \max max
	\R ℝ  \Z ℤ  \Q ℚ  \N ℕ  \RR ℝ  \ZZ ℤ  \QQ ℚ  \NN ℕ`)

var greek = pairs(`alpha α  beta β  gamma γ  delta δ  epsilon ε  varepsilon ε  theta θ  kappa κ  lambda λ  mu μ  pi π
	rho ρ  sigma σ  tau τ  phi φ  varphi φ  chi χ  psi ψ  omega ω  Phi Φ  Psi Ψ`)

// layout are the commands of LaTeX that change only how a formula looks. The argument of a font is read as if it stood alone.
var (
	layout = setOf(`left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr quad qquad displaystyle textstyle
		limits nonumber notag noindent newline bf rm it`)
	fonts   = setOf(`mathbb mathbf mathrm mathit mathcal Bbb bold text textrm textbf textit emph mbox operatorname boxed`)
	dropped = setOf(`begin end label tag hspace vspace`) // with their argument
)

var (
	operators   = setOf(`abs sqrt cbrt floor ceil frac exp ln log min max`)
	unsupported = setOf(`sin cos tan cot sec csc sinh cosh tanh arcsin arccos arctan tg ctg lg sgn sign gcd lcm mod lim sum prod`)
)

// keywords are the other words that are known, beside fillers and those of sets and properties.
var keywords = setOf(`for forall every each any arbitrary and or if iff then implies when whenever provided where with in from to into on over
	at itself function functions map maps mapping mappings constant constants parameter parameters fixed given some there exist exists
	find determine let all such st satisfying distinct different except taking takes take valued coefficients strictly above below non greatest largest
	part fractional`)

// products are the words that can also be products of letters, as in f(n) = an + b.
var products = setOf(`a an at be by do in is it of on or so st to we if`)

func pairs(table string) map[string]string {
	fields, m := strings.Fields(table), map[string]string{}
	for i := 0; i < len(fields); i += 2 {
		m[fields[i]] = fields[i+1]
	}
	return m
}

func setOf(words string) map[string]bool {
	m := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		m[word] = true
	}
	return m
}

func isWord(word string) bool {
	_, isSet := setWords[word]
	_, isSign := signWords[word]
	return fillers[word] || idioms[word] != nil || keywords[word] || isSet || isSign || traitWords[word] != ""
}
