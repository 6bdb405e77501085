package eval

// Options are measured on whole scripts, because what the incremental solver
// keeps from one check to the next can matter more than any option does.

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/paired"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
)

// A script gets this much time on top of that for its checks.
const (
	scriptSlack  = 5 * time.Second
	slackPerByte = 2 * time.Microsecond
)

// replayed is one script, run with and without the options.
type replayed struct {
	checks    []Row       // Learned is the run with the options. Only a timeout has its time here.
	rest      paired.Pair // all other time
	setByTool []string
}

func replay(ctx context.Context, runner worker.Runner, text string, options []strategy.Param, timeout time.Duration) (*replayed, error) {
	commands, mark := smtlib.StatementsOf(text), worker.Text(text).Hash()
	changed := newScript(commands, options, timeout, mark)
	ours, ourRest, err := changed.run(ctx, runner)
	if err != nil {
		return nil, err
	}
	baseline, baselineRest, err := newScript(commands, nil, timeout, mark).run(ctx, runner)
	if err != nil {
		return nil, err
	}
	r := &replayed{rest: paired.Pair{Ours: ourRest, Baseline: baselineRest}, setByTool: changed.overridden}
	for i := range ours {
		r.checks = append(r.checks, Row{Z3: baseline[i], Learned: ours[i]})
		r.checks[i].judge(false)
	}
	return r, nil
}

// script is a tool's script, made ready to be measured.
type script struct {
	text       string
	mark       string          // is echoed before and after the reply to each check
	limits     []time.Duration // of each check
	overridden []string        // the options whose other values have been left out
}

// newScript puts options in place of the tool's settings of them, and keeps the tool's time limit within timeout.
func newScript(commands []*smtlib.Statement, options []strategy.Param, timeout time.Duration, mark string) script {
	s, limit := script{mark: mark}, timeout
	lines := []string{limitedTo(timeout, "")}
	for _, option := range options {
		lines = append(lines, setOption(option.Name, option.Value))
	}
	echo := `(echo "` + mark + `")`
	for _, c := range commands {
		name, value := optionOf(c)
		switch ours := slices.IndexFunc(options, func(option strategy.Param) bool { return option.Name == name }); {
		case c.Role == smtlib.Check, c.Role == smtlib.OwnCheck:
			lines, s.limits = append(lines, echo, c.Text, "(get-info :reason-unknown)", echo), append(s.limits, limit)
		case name == "timeout":
			lines, limit = append(lines, limitedTo(timeout, value)), shorterOf(timeout, value)
		case ours < 0:
			lines = append(lines, c.Text)
		case value != options[ours].Value:
			s.overridden = append(s.overridden, name)
		}
	}
	s.text = strings.Join(lines, "\n") + "\n"
	return s
}

// shorterOf returns the time that a check has under our timeout and the value of the tool's own.
func shorterOf(timeout time.Duration, own string) time.Duration {
	if milliseconds, err := strconv.ParseUint(own, 10, 32); err == nil && milliseconds > 0 {
		return min(timeout, time.Duration(milliseconds)*time.Millisecond)
	}
	return timeout
}

// limitedTo returns the command that sets that time.
func limitedTo(timeout time.Duration, own string) string {
	return setOption("timeout", strconv.FormatInt(max(1, shorterOf(timeout, own).Milliseconds()), 10))
}

// setOption puts bars around a decimal, without which Z3 4.8.12 takes 1.5 for 3.
func setOption(name, value string) string {
	if strings.Contains(value, ".") {
		value = "|" + value + "|"
	}
	return smtlib.Option{Name: name, Value: value}.String()
}

// run returns how each check ends, and the seconds that are not those of a timeout.
func (s script) run(ctx context.Context, runner worker.Runner) (outcomes []Outcome, rest float64, err error) {
	limit := scriptSlack + time.Duration(len(s.text))*slackPerByte
	for _, each := range s.limits {
		limit += each + each/10
	}
	result, err := runner.Run(ctx, worker.Job{Kind: worker.Script, Formula: worker.Text(s.text), Limit: limit})
	if err != nil {
		return nil, 0, err
	}
	parts := strings.Split(result.Output, s.mark)
	rest = (result.Parse + result.Wall).Seconds()
	for i, each := range s.limits {
		status := result.Status // of a script that did not get this far
		if 2*i+2 < len(parts) {
			status = statusIn(parts[2*i+1])
		}
		outcome := Outcome{Answer: string(status)}
		if status == worker.Timeout {
			outcome.Seconds = min(rest, each.Seconds())
		}
		outcomes, rest = append(outcomes, outcome), rest-outcome.Seconds
	}
	return outcomes, rest, nil
}

// statusIn reads the replies to a check and to the question of why it is unknown.
func statusIn(replies string) worker.Status {
	switch answer, _ := solver.AnswerIn(replies); {
	case answer.Decided():
		return answer
	case strings.Contains(replies, "timeout"), strings.Contains(replies, "canceled"):
		return worker.Timeout
	default:
		return worker.Unknown
	}
}
