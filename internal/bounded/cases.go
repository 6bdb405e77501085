package bounded

// Case analysis does what a person would with a small system: it solves the linear
// equations, adds inequalities up, and splits into cases where that is not enough.
// It computes exactly, so it needs no box, and numbers may have any size.
//
// The cases form a tree, which may be infinite, so all open cases get turns. A
// refutation that does not need its own case closes the cases beside it too.

import "math/rand/v2"

// The largest problem that is analysed.
const (
	maxCaseSymbols = 12
	maxCaseAtoms   = 600
)

const (
	firstTreeSize = 64   // splits, before a new tree is grown with other choices
	maxOpenCases  = 5000 // which bounds the memory
	// clauseBias is how many more turns a clause's first open case gets than its next. The
	// clause may well be beside the point, and then one refutation does for all its cases.
	clauseBias = 8
)

// caseNode is a leaf with a branch, or a split.
type caseNode struct {
	branch   *branch
	children []*caseNode // those that are still open
	ofClause bool
	turns    int
	leaves   int // that are open

	state    outcome
	conflict levels // what the refutations of its cases need
	hasGap   bool   // a case was abandoned
}

type caseAnalysis struct {
	problem *problem
	random  *rand.Rand
	result  Result
}

func prepareCases(p *problem) search {
	if len(p.symbols) > maxCaseSymbols || len(p.atoms) > maxCaseAtoms {
		return nil
	}
	return func(e *effort, _ int) (Result, bool) {
		c := caseAnalysis{problem: p, random: rand.New(rand.NewPCG(0, 2))}
		whole := newBranch(p, e)
		whole.reduce()
		for size := firstTreeSize; whole.state != abandoned && !e.stopped; size += size / 2 {
			root := newLeaf(whole)
			for root.state == undecided && root.turns < size && root.leaves < maxOpenCases && e.spend(10) {
				c.advance(root, 0)
			}
			switch root.state {
			case refuted:
				return p.exhausted("case analysis"), true
			case satisfied:
				return c.result, true
			}
			size = min(size, largest)
			e.yieldMore()
		}
		return Result{}, false
	}
}

func newLeaf(b *branch) *caseNode {
	if b.isOpen() {
		b.relax()
	}
	if b.state == undecided && b.effort.stopped {
		b.state = abandoned
	}
	return &caseNode{branch: b, leaves: 1, state: b.state, conflict: b.conflict}
}

// advance splits one leaf below n, which is undecided.
func (c *caseAnalysis) advance(n *caseNode, depth int) {
	n.turns++
	if n.branch != nil {
		c.expand(n, depth)
	} else {
		next := n.nextChild()
		c.advance(next, depth+1)
		n.hear(next, depth)
	}
	open := n.children[:0]
	n.leaves = 0
	for _, child := range n.children {
		if child.state == undecided {
			open, n.leaves = append(open, child), n.leaves+child.leaves
		}
	}
	clear(n.children[len(open):])
	if n.children = open; n.state == undecided && len(open) == 0 {
		if n.state = refuted; n.hasGap {
			n.state = abandoned
		}
	}
}

func (n *caseNode) nextChild() *caseNode {
	best := n.children[0]
	for _, child := range n.children[1:] {
		if n.ofClause && (child.turns+1)*clauseBias < best.turns || !n.ofClause && child.turns < best.turns {
			best = child
		}
	}
	return best
}

// hear takes in the state of a child.
func (n *caseNode) hear(child *caseNode, depth int) {
	switch {
	case child.state == satisfied, child.state == refuted && !child.conflict.has(depth):
		n.state, n.conflict = child.state, child.conflict
	case child.state == refuted:
		n.conflict = n.conflict.with(child.conflict)
	case child.state == abandoned:
		n.hasGap = true
	}
}

func (c *caseAnalysis) expand(n *caseNode, depth int) {
	b := n.branch
	n.branch = nil
	s, found := b.chooseSplit(c.random)
	if !found {
		b.effort.spend(100 * len(c.problem.atoms))
		n.state = abandoned // if the system allows more than the formula
		if check := c.problem.evaluate(b.origin(b.point)); check.holds {
			c.result, n.state = check.result("case analysis"), satisfied
		}
		return
	}
	n.conflict, n.ofClause = s.needs, s.ofClause
	for i := 0; i < len(s.cases) && n.state == undecided; i++ {
		part := b.clone()
		for _, a := range s.cases[i] {
			part.add(fact{a, levelOf(depth)})
		}
		part.reduce()
		n.children = append(n.children, newLeaf(part))
		n.hear(n.children[i], depth)
	}
}
