// Package lottery draws one of a stream of items, each with a chance in proportion to its weight.
package lottery

import "math/rand/v2"

// Draw is a draw in progress.
type Draw[T any] struct {
	Winner T // the zero value until an item of positive weight has entered

	random *rand.Rand
	total  float64
}

// New returns a draw that no item has entered.
func New[T any](random *rand.Rand) *Draw[T] { return &Draw[T]{random: random} }

// Enter gives item its chance.
func (d *Draw[T]) Enter(item T, weight float64) {
	if d.total += weight; d.random.Float64()*d.total < weight {
		d.Winner = item
	}
}
