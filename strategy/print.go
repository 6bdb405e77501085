package strategy

import "strings"

const (
	lineWidth = 100
	maxIndent = 40 // keeps a deep strategy's text linear in its size
)

// String returns s in Z3's syntax, on one line.
func (s *Strategy) String() string {
	var out strings.Builder
	s.write(&out)
	return out.String()
}

func (s *Strategy) isTactic() bool { return !isCombinator(s.head) }

// opening is what stands before the parts, and closing what stands after them.
func (s *Strategy) opening() string { return strings.TrimSpace(s.head + " " + s.probe.String()) }

func (s *Strategy) closing() string {
	text := ""
	for _, param := range s.params {
		text += " :" + param.Name + " " + param.Value
	}
	if s.suffix != "" {
		text += " " + s.suffix
	}
	return text
}

func (s *Strategy) write(out *strings.Builder) {
	if s.isTactic() {
		out.WriteString(s.head)
		return
	}
	out.WriteString("(" + s.opening())
	for _, part := range s.parts {
		out.WriteByte(' ')
		part.write(out)
	}
	out.WriteString(s.closing() + ")")
}

// Indented returns s in Z3's syntax, laid out for reading.
func (s *Strategy) Indented() string {
	var out strings.Builder
	s.writeIndented(&out, 0)
	return out.String()
}

func (s *Strategy) writeIndented(out *strings.Builder, indent int) {
	if indent >= maxIndent || len(s.parts) == 0 || s.head == usingParams && s.parts[0].isTactic() ||
		indent+len(s.String()) <= lineWidth && s.head != ifThenElse && s.head != orElse {
		s.write(out)
		return
	}
	if gate, rest := s.splitAtGate(); gate != nil { // a gate has one line, however long
		out.WriteString("(then")
		for _, step := range gate.partsUnder(then) {
			out.WriteString(" " + step.String())
		}
		s.withParts(rest.partsUnder(then)).writeParts(out, indent+2)
		out.WriteByte(')')
		return
	}
	out.WriteString("(" + s.opening())
	if s.shielded() != nil {
		out.WriteString(" fail")
	}
	if len(s.parts) == 1 || s.shielded() != nil {
		out.WriteByte(' ')
		s.parts[len(s.parts)-1].writeIndented(out, indent)
	} else {
		s.writeParts(out, indent+2)
	}
	out.WriteString(s.closing() + ")")
}

// writeParts gives each part a line, but fills the lines of a plain sequence.
func (s *Strategy) writeParts(out *strings.Builder, indent int) {
	for _, part := range s.parts {
		column := out.Len() - strings.LastIndexByte(out.String(), '\n')
		if s.head == then && !part.branches() && column+len(part.String()) <= lineWidth {
			out.WriteByte(' ')
		} else {
			out.WriteString("\n" + strings.Repeat(" ", indent))
		}
		part.writeIndented(out, indent)
	}
}

func (p *probe) String() string {
	if p == nil {
		return ""
	}
	if len(p.args) == 0 {
		return p.head
	}
	words := []string{p.head}
	for _, arg := range p.args {
		words = append(words, arg.String())
	}
	return "(" + strings.Join(words, " ") + ")"
}
