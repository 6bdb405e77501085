// Package network is a small neural network whose inputs are known by name, so that
// what it has learned of one set of tactics or formulas carries over to another.
//
// It has two towers. Each sums the embeddings of its inputs and squashes the sum.
// The score is the towers' inner product, plus a bias for each input. An input
// that was never trained adds nothing.
package network

import (
	"encoding/json"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
)

const (
	width       = 16
	initialSize = 0.25 // of a new embedding; zeros would never start to move
	rate        = 0.12 // Adagrad's
	decay       = 2e-3 // draws each weight that is used towards zero
	// A loaded weight moves as if it had seen gradients of this size already, so that a few measurements do not undo it.
	loadedInertia = 3
	newInertia    = 0.3
)

type vector = [width]float32

type row struct {
	bias      float32
	embedding vector
	inertia   float32 // the sum of its squared gradients
}

// Network holds the weights. The zero value scores everything 0. It may be read by many goroutines, or trained by one.
type Network struct{ rows map[string]*row }

// Clone returns a copy to train.
func (n *Network) Clone() *Network {
	copied := &Network{rows: make(map[string]*row, len(n.rows))}
	rows := make([]row, 0, len(n.rows))
	for name, r := range n.rows {
		rows = append(rows, *r)
		copied.rows[name] = &rows[len(rows)-1]
	}
	return copied
}

// Inputs are names that are all present with one strength.
type Inputs struct {
	Names    []string
	Strength float32
}

// Part is the sum of some inputs, and the gradient that is owed to them.
type Part struct {
	bias, biasGradient  float32
	embedding, gradient vector
	rows                []*row
	strengths           []float32
}

// Read returns the sum of inputs.
func (n *Network) Read(groups ...Inputs) *Part { return n.part(groups, false) }

// Train is Read for a part that will be updated. It adds the inputs that are new.
func (n *Network) Train(groups ...Inputs) *Part { return n.part(groups, true) }

func (n *Network) part(groups []Inputs, training bool) *Part {
	p := &Part{}
	for _, group := range groups {
		for _, name := range group.Names {
			r := n.rows[name]
			if r == nil && !training {
				continue
			}
			if r == nil {
				r = n.add(name)
			}
			if training {
				p.rows, p.strengths = append(p.rows, r), append(p.strengths, group.Strength)
			}
			p.bias += group.Strength * r.bias
			for i, weight := range &r.embedding {
				p.embedding[i] += group.Strength * weight
			}
		}
	}
	return p
}

func (n *Network) add(name string) *row {
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(name)) // it cannot fail
	random, r := rand.New(rand.NewPCG(hash.Sum64(), 0)), &row{inertia: newInertia}
	for i := range r.embedding {
		r.embedding[i] = initialSize * (2*random.Float32() - 1)
	}
	if n.rows == nil {
		n.rows = map[string]*row{}
	}
	n.rows[name] = r
	return r
}

// squash is shaped like tanh, and much quicker.
func squash(x float32) (value, slope float32) {
	scale := 1 / (1 + max(x, -x))
	return 2 * x * scale, 2 * scale * scale
}

// Score returns the output with left in one tower, and right and extra in the other.
func Score(left, right, extra *Part) float64 {
	score := left.bias + right.bias + extra.bias
	for i := range width {
		l, _ := squash(left.embedding[i])
		r, _ := squash(right.embedding[i] + extra.embedding[i])
		score += l * r
	}
	return float64(score)
}

// Blame notes the gradient of the loss with respect to a Score.
func Blame(left, right, extra *Part, gradient float64) {
	g := float32(gradient)
	left.biasGradient, right.biasGradient, extra.biasGradient = left.biasGradient+g, right.biasGradient+g, extra.biasGradient+g
	for i := range width {
		l, leftSlope := squash(left.embedding[i])
		r, rightSlope := squash(right.embedding[i] + extra.embedding[i])
		left.gradient[i] += g * r * leftSlope
		right.gradient[i] += g * l * rightSlope
		extra.gradient[i] += g * l * rightSlope
	}
}

// Update moves the weights of a part from Train against its gradient.
func (p *Part) Update() {
	size := p.biasGradient * p.biasGradient
	for _, g := range &p.gradient {
		size += g * g / width
	}
	for k, r := range p.rows {
		strength := p.strengths[k]
		r.inertia += strength * strength * size
		step := rate / float32(math.Sqrt(float64(r.inertia)))
		r.bias -= step * strength * (p.biasGradient + decay*r.bias)
		for i, g := range &p.gradient {
			r.embedding[i] -= step * strength * (g + decay*r.embedding[i])
		}
	}
}

// precision is how many steps a saved weight has from 0 to 1.
const precision = 1000

// Round leaves the weights as they will be after saving and loading.
func (n *Network) Round() {
	round := func(weight float32) float32 { return float32(math.Round(float64(weight)*precision)) / precision }
	for _, r := range n.rows {
		r.bias = round(r.bias)
		for i, weight := range &r.embedding {
			r.embedding[i] = round(weight)
		}
	}
}

// MarshalJSON writes for each name its bias and then its embedding, in thousandths.
func (n *Network) MarshalJSON() ([]byte, error) {
	named := make(map[string][]int, len(n.rows))
	for name, r := range n.rows {
		for _, weight := range append([]float32{r.bias}, r.embedding[:]...) {
			named[name] = append(named[name], int(math.Round(float64(weight)*precision)))
		}
	}
	return json.Marshal(named)
}

// UnmarshalJSON undoes MarshalJSON.
func (n *Network) UnmarshalJSON(text []byte) error {
	var named map[string][]int32
	if err := json.Unmarshal(text, &named); err != nil {
		return err
	}
	n.rows = make(map[string]*row, len(named))
	for name, weights := range named {
		if len(weights) != 1+width {
			return fmt.Errorf("%.60q has %d weights, not %d", name, len(weights), 1+width)
		}
		r := &row{bias: float32(weights[0]) / precision, inertia: loadedInertia}
		for i := range r.embedding {
			r.embedding[i] = float32(weights[1+i]) / precision
		}
		n.rows[name] = r
	}
	return nil
}
