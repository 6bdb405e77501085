package network

import (
	"encoding/json"
	"math"
	"testing"
)

func one(name string) Inputs { return Inputs{[]string{name}, 1} }

// No sum of biases tells which inputs belong together.
func TestItLearnsWhatOnlyAPairShows(t *testing.T) {
	var n Network
	pairs := map[[2]string]float64{{"a", "x"}: 1, {"a", "y"}: -1, {"b", "x"}: -1, {"b", "y"}: 1}
	for range 200 {
		for pair, want := range pairs {
			left, right, none := n.Train(one(pair[0])), n.Train(one(pair[1])), n.Train()
			Blame(left, right, none, Score(left, right, none)-want)
			left.Update()
			right.Update()
		}
	}
	text, err := json.Marshal(n.Clone())
	var loaded Network
	if err != nil || json.Unmarshal(text, &loaded) != nil {
		t.Fatal(err, string(text))
	}
	for pair, want := range pairs {
		if got := Score(loaded.Read(one(pair[0]), one("unheard of")), loaded.Read(one(pair[1])), loaded.Read()); math.Abs(got-want) > 0.1 {
			t.Errorf("%v: got %v", pair, got)
		}
	}
}
