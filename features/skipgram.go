package features

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// Skip-gram with negative sampling: a word's vector learns to tell its neighbours from random words.
const (
	dimensions = 16
	window     = 3
	negatives  = 4
	updates    = 100_000
)

func trainSkipGram(documents [][]string, vocabulary map[string]int, seed uint64) [][]float64 {
	random := rand.New(rand.NewPCG(seed, 0))
	var text []int
	for _, document := range documents {
		for _, word := range document {
			if i, ok := vocabulary[word]; ok {
				text = append(text, i)
			}
		}
	}
	vectors, contexts := make([][]float64, len(vocabulary)), make([][]float64, len(vocabulary))
	for i := range vectors {
		vectors[i], contexts[i] = make([]float64, dimensions), make([]float64, dimensions)
		for d := range dimensions {
			vectors[i][d] = (random.Float64() - 0.5) / dimensions
		}
	}
	change := make([]float64, dimensions)
	for step := 0; step < updates && len(text) > window; step++ {
		rate := 0.05 * (1 - float64(step)/updates)
		at := random.IntN(len(text) - window)
		word, neighbour := text[at], text[at+1+random.IntN(window)]
		if step%2 == 0 {
			word, neighbour = neighbour, word
		}
		clear(change)
		for sample, label := 0, 1.0; sample <= negatives; sample, label = sample+1, 0 {
			push := rate * (label - 1/(1+math.Exp(-floats.Dot(vectors[word], contexts[neighbour]))))
			floats.AddScaled(change, push, contexts[neighbour])
			floats.AddScaled(contexts[neighbour], push, vectors[word])
			neighbour = text[random.IntN(len(text))]
		}
		floats.Add(vectors[word], change)
	}
	return vectors
}

func meanVector(vectors [][]float64, counts []float64) []float64 {
	mean, total := make([]float64, dimensions), max(1, floats.Sum(counts))
	for i, count := range counts {
		floats.AddScaled(mean, count/total, vectors[i])
	}
	return mean
}
