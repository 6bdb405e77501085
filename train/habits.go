package train

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// habits are what a tool's queries have in common.
type habits struct {
	theories []string
	options  map[string]string // that most are asked under
	limit    time.Duration     // the longest of the tool's own, if nearly all have one
}

func habitsOf(formulas []*datasets.Formula) habits {
	type setting struct{ name, value string }
	sample := fairOrder(formulas)[:min(len(formulas), tuning.VocabularyFrom)]
	theories, settings := map[string]bool{}, map[setting]int{}
	for _, f := range sample {
		text := f.Prefix(tuning.EmbeddedBytes)
		for _, theory := range datasets.Theories(text) {
			theories[theory] = true
		}
		for _, option := range smtlib.HeaderOf(text).Options {
			name, value := option.Global()
			settings[setting{name, value}]++
		}
	}
	h := habits{theories: []string{}, options: map[string]string{}}
	h.theories = slices.AppendSeq(h.theories, maps.Keys(theories))
	slices.Sort(h.theories)
	for s, count := range settings {
		if 2*count > len(sample) {
			h.options[s.name] = s.value
		}
	}
	if !slices.ContainsFunc(sample, func(f *datasets.Formula) bool { return f.Limit == 0 }) {
		for _, f := range sample {
			h.limit = max(h.limit, f.Limit)
		}
	}
	return h
}

// heedLimit shortens the timeout to the tool's own, past which no slice would run.
func (r *run) heedLimit(limit time.Duration) {
	if limit > 0 && limit < r.options.Timeout {
		r.options.Timeout = limit
		r.options.Notify(fmt.Sprintf("the queries set their own time limit, so the timeout is %s", limit))
	}
}
