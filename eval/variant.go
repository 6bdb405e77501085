package eval

// A variant of a query means the same, and differs as the query does from one day to the
// next: in Z3's random choices, and in the order in which the tool states its facts.

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/worker"
)

var seedOptions = []string{"smt.random_seed", "sat.random_seed", "nlsat.seed", "fp.spacer.random_seed"}

func isContent(c *smtlib.Statement) bool {
	return c.Role == smtlib.Assertion || c.Role == smtlib.Declaring
}

// shuffled returns the declarations and assertions of a query in another order. Each stays on its side of every push.
func shuffled(query []*smtlib.Statement, seed int) (content []*smtlib.Statement) {
	random, defining := rand.New(rand.NewPCG(uint64(seed), 1)), definingAssertions(query)
	var movable []*smtlib.Statement
	endLevel := func() {
		random.Shuffle(len(movable), func(i, j int) { movable[i], movable[j] = movable[j], movable[i] })
		content, movable = append(content, movable...), nil
	}
	for _, c := range query {
		switch {
		case !isContent(c):
			endLevel()
		case c.Role == smtlib.Assertion && !defining[c]:
			movable = append(movable, c)
		default:
			content = append(content, c)
		}
	}
	endLevel()
	return content
}

// definingAssertions returns those that give a term a name that is used. They keep their place among the declarations.
func definingAssertions(commands []*smtlib.Statement) map[*smtlib.Statement]bool {
	defining, definer := map[*smtlib.Statement]bool{}, map[string]*smtlib.Statement{}
	for _, c := range commands {
		if len(definer) == 0 && !strings.Contains(c.Text, ":named") {
			continue
		}
		lexer, isName := smtlib.NewLexer(strings.NewReader(c.Text)), false
		for token, err := lexer.Next(); err == nil; token, err = lexer.Next() {
			word := strings.Trim(string(token.Text), "|")
			if isName {
				definer[word] = c
			} else if earlier := definer[word]; earlier != nil {
				defining[earlier] = true
			}
			isName = token.Kind == smtlib.Keyword && word == ":named"
		}
	}
	return defining
}

// variant returns a query with other seeds. If there is content, that takes the place of its declarations and assertions.
func variant(query, content []*smtlib.Statement, seed int) worker.Text {
	var out strings.Builder
	for _, name := range seedOptions {
		out.WriteString(setOption(name, strconv.Itoa(seed)) + "\n")
	}
	for _, c := range query {
		if name, _ := optionOf(c); slices.Contains(seedOptions, name) {
			continue
		}
		if isContent(c) && len(content) > 0 {
			c, content = content[0], content[1:]
		}
		out.WriteString(c.Text + "\n")
	}
	return worker.Text(out.String())
}

// optionOf returns what c sets, or "" if it is no set-option.
func optionOf(c *smtlib.Statement) (name, value string) {
	if c.Role == smtlib.Setting {
		name, value, _ = c.Option()
	}
	return name, value
}
