package generate

// bouncingBall is bounded model checking of a hybrid automaton: can the ball get above some height?
func bouncingBall(s *script) {
	start, restitution := s.between(20, 100), tenths(s.between(5, 11))
	height, speed := s.declare("height", "Real"), s.declare("speed", "Real")
	s.assert("and", call("<=", "0", height, tenths(start)), call("<=", tenths(-20), speed, tenths(s.between(0, 40))))
	var violations []string
	for range s.between(1, 7) {
		dt, nextHeight, nextSpeed := s.declare("dt", "Real"), s.declare("height", "Real"), s.declare("speed", "Real")
		flies := call("and", call(">", dt, "0"), call(">=", nextHeight, "0"),
			call("=", nextHeight, call("-", sum(height, call("*", speed, dt)), call("*", tenths(49), dt, dt))),
			call("=", nextSpeed, call("-", speed, call("*", tenths(98), dt))))
		bounces := call("and", call("=", height, "0"), call("<", speed, "0"), call("=", nextHeight, "0"),
			call("=", nextSpeed, call("-", call("*", restitution, speed))))
		s.assert("or", flies, bounces)
		height, speed = nextHeight, nextSpeed
		violations = append(violations, call(">", height, tenths(start+s.between(0, 14))))
	}
	s.assert("or", append(violations, "false")...)
}

// circlePacking asks whether circles fit in a square without overlap.
func circlePacking(s *script) {
	type circle struct {
		x, y   string
		radius int
	}
	square := func(a, b string) string { return call("*", call("-", a, b), call("-", a, b)) }
	count := s.between(2, 5)
	side := s.between(18, 22+8*count)
	var circles []circle
	for range count {
		c := circle{s.declare("x", "Real"), s.declare("y", "Real"), s.between(4, 10)}
		s.assert("<=", tenths(c.radius), c.x, tenths(side-c.radius))
		s.assert("<=", tenths(c.radius), c.y, tenths(side-c.radius))
		for _, o := range circles {
			apart := tenths(c.radius + o.radius)
			s.assert(">", sum(square(c.x, o.x), square(c.y, o.y)), call("*", apart, apart))
		}
		circles = append(circles, c)
	}
}
