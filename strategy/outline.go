package strategy

import (
	"slices"
	"strconv"
	"strings"
)

// Outline is a strategy as a tree for display. Its leaves are the branch-free parts.
type Outline struct {
	Label    string     `json:"label"`
	Edge     string     `json:"edge,omitempty"` // "yes" or "no" under a test
	Leaf     int        `json:"leaf,omitempty"` // numbers the leaves from 1, as Traced does
	Children []*Outline `json:"children,omitempty"`
}

// branches reports whether s chooses between alternatives anywhere.
func (s *Strategy) branches() bool {
	return s.head == orElse || s.head == parOr && s.shielded() == nil || s.head == ifThenElse || slices.ContainsFunc(s.parts, (*Strategy).branches)
}

// Outline returns s as a tree for display.
func (s *Strategy) Outline() *Outline { return s.ungated().outline(new(int)) }

func (s *Strategy) outline(leaves *int) *Outline {
	if !s.branches() {
		*leaves++
		return &Outline{Label: s.summary(), Leaf: *leaves}
	}
	node := &Outline{Label: s.opening() + s.closing()}
	for i, part := range s.parts {
		child := part.outline(leaves)
		if s.head == ifThenElse {
			child.Edge = []string{"yes", "no"}[i]
		}
		node.Children = append(node.Children, child)
	}
	return node
}

func (s *Strategy) summary() string {
	switch s = s.unguarded(); s.head {
	case tryFor:
		return s.suffix + " ms: " + s.parts[0].summary()
	case usingParams:
		settings := make([]string, len(s.params))
		for i, param := range s.params {
			settings[i] = param.Name + "=" + param.Value
		}
		return s.parts[0].summary() + " [" + strings.Join(settings, " ") + "]"
	case then:
		var steps []string
		for _, part := range without(s.parts, "fail-if-undecided") {
			steps = append(steps, part.summary())
		}
		return strings.Join(steps, " → ")
	default:
		return s.String()
	}
}

// Traced returns s made to print "leaf N" on a line as it enters each leaf of its Outline.
func (s *Strategy) Traced() *Strategy { return s.traced(new(int)) }

func (s *Strategy) traced(leaves *int) *Strategy {
	if gate, rest := s.splitAtGate(); gate != nil {
		return Then(gate, rest.traced(leaves))
	}
	if !s.branches() {
		*leaves++
		return Then(&Strategy{head: echo, suffix: `"leaf ` + strconv.Itoa(*leaves) + `"`}, s)
	}
	return s.mapParts(func(part *Strategy) *Strategy { return part.traced(leaves) })
}

// Sequences returns the leaves of the Outline, without their time limits and fail-if-undecided.
func (s *Strategy) Sequences() []*Strategy {
	switch s = s.ungated().unguarded(); {
	case s.head == tryFor, s.branches():
		var all []*Strategy
		for _, part := range s.parts {
			all = append(all, part.Sequences()...)
		}
		return all
	default:
		return []*Strategy{Then(without(s.partsUnder(then), "fail-if-undecided")...)}
	}
}
