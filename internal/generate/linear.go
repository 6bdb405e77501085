package generate

import "slices"

// jobShop asks whether jobs, each with a task on every machine, can end by a deadline near the optimum.
func jobShop(s *script) {
	type task struct{ start, end string }
	jobs, machines := s.between(3, 9), s.between(3, 7)
	onMachine, load := make([][]task, machines), make([]int, machines)
	var ends []string
	longest := 0
	for range jobs {
		ready, length := "0", 0
		for _, m := range s.Perm(machines) {
			start, duration := s.declare("start", "Int"), s.between(1, 30)
			s.assert(">=", start, ready)
			ready, length, load[m] = sum(start, integer(duration)), length+duration, load[m]+duration
			for _, other := range onMachine[m] {
				s.assert("or", call("<=", ready, other.start), call("<=", other.end, start))
			}
			onMachine[m] = append(onMachine[m], task{start, ready})
		}
		ends, longest = append(ends, ready), max(longest, length)
	}
	deadline := max(longest, slices.Max(load)) * s.between(100, 140) / 100
	for _, end := range ends {
		s.assert("<=", end, integer(deadline))
	}
}

// latticePoint asks for an integer point in a polyhedron, as dependence analysis does.
func latticePoint(s *script) {
	variables := make([]string, s.between(6, 24))
	for i := range variables {
		variables[i] = s.declare("x", "Int")
	}
	for range len(variables) * s.between(12, 24) / 10 {
		var terms []string
		for _, i := range s.Perm(len(variables))[:s.between(2, 6)] {
			terms = append(terms, call("*", integer(s.between(-40, 40)), variables[i]))
		}
		s.assert("<=", sum(terms...), integer(s.between(-30, 45)))
	}
}

// reluNetwork asks whether a small change of its input can push a network's output past a threshold.
func reluNetwork(s *script) {
	layer, radius := make([]string, s.between(2, 5)), s.between(1, 6)
	for i := range layer {
		layer[i] = s.declare("input", "Real")
		centre := s.between(-10, 10)
		s.assert("<=", tenths(centre-radius), layer[i], tenths(centre+radius))
	}
	weighted := func() string {
		terms := []string{tenths(s.between(-5, 5))}
		for _, neuron := range layer {
			terms = append(terms, call("*", tenths(s.between(-10, 10)), neuron))
		}
		return s.define("Real", sum(terms...))
	}
	for range s.between(2, 3) {
		next := make([]string, s.between(4, 12))
		for i := range next {
			value := weighted()
			next[i] = s.declare("neuron", "Real")
			s.assert("=", next[i], call("ite", call(">", value, "0"), value, "0"))
		}
		layer = next
	}
	s.assert(">", weighted(), tenths(s.between(-5, 20)))
}

// stripPacking asks whether rectangles fit in a strip with little room to spare.
func stripPacking(s *script) {
	type box struct{ left, right, bottom, top string }
	const width = 100
	var boxes []box
	area := 0
	for range s.between(4, 11) {
		w, h := s.between(10, 60), s.between(10, 60)
		b := box{left: s.declare("x", "Real"), bottom: s.declare("y", "Real")}
		b.right, b.top, area = sum(b.left, tenths(w)), sum(b.bottom, tenths(h)), area+w*h
		for _, o := range boxes {
			s.assert("or", call("<=", b.right, o.left), call("<=", o.right, b.left), call("<=", b.top, o.bottom), call("<=", o.top, b.bottom))
		}
		boxes = append(boxes, b)
	}
	height := tenths(area * s.between(100, 140) / 100 / width)
	for _, b := range boxes {
		s.assert("and", call(">=", b.left, "0"), call(">=", b.bottom, "0"), call("<=", b.right, tenths(width)), call("<=", b.top, height))
	}
}
