package proof

// style is a set of tuning constants. No one suits all problems, so a search of each runs side by side.
type style struct {
	// What a lemma weighs beyond its terms.
	depthWeight    int // each inference behind it, so that endless rows of like lemmas die down
	literalWeight  int // each literal after the first
	boundWeight    int // if it is no equation
	apartWeight    int // and only says that two things differ
	variableWeight int // each variable fewer than two, as it then says less
	numberWeight   int // a number within an argument, by its size

	pairLead    int // by how much a pair of lemmas may outweigh the next new lemma, and still come first
	spareWeight int // instances of a heavier lemma are kept, though it could rewrite them away
	plainWeight int // a lighter lemma is also put in for a plain variable

	// A case divides its work by these, for each case within it, its closure at constants, and those at variables.
	caseShare, finishShare, exploreShare int
}

var styles = [...]style{
	{
		depthWeight: 2, literalWeight: 8, boundWeight: 8, apartWeight: 6, variableWeight: 7, numberWeight: 2,
		pairLead: 16, spareWeight: 26, plainWeight: 28, caseShare: 4, finishShare: 3, exploreShare: 6,
	},
	{ // puts more of its work into lemmas, and less into cases
		depthWeight: 2, literalWeight: 8, boundWeight: 8, apartWeight: 6, variableWeight: 7, numberWeight: 2,
		pairLead: 12, spareWeight: 26, plainWeight: 36, caseShare: 10, finishShare: 6, exploreShare: 12,
	},
}

const (
	strideTicks  = 300_000 // after which a search waits for the others
	firstTicks   = 80_000  // of the first round's saturation; each round doubles it
	maxRounds    = 12
	minCaseTicks = 40_000 // a case with less is not opened
	maxSplits    = 3      // literals of disjunctions that are tried at a time
)
