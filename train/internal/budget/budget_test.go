package budget

import (
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

func TestActivitiesGetTheirSharesAndAnIdleOneSavesNothingUp(t *testing.T) {
	accounts := []Account{{Share: tuning.Share{Early: 0.2, Late: 0.2}}, {Share: tuning.Share{Early: 0.6, Late: 0.6}}, {Share: tuning.Share{Early: 0.2, Late: 0.2}}}
	lengths := []time.Duration{time.Second, 10 * time.Millisecond, 100 * time.Millisecond}
	work := func(total time.Duration, lastIsIdle bool) {
		for total > 0 {
			i := Offer(accounts, 0.5, func(i int) bool { return i < 2 || !lastIsIdle })
			accounts[i].Settle(lengths[i], 0.5)
			total -= lengths[i]
		}
	}
	if work(100*time.Second, true); accounts[0].Spent < 24*time.Second || accounts[0].Spent > 26*time.Second {
		t.Errorf("got %+v", accounts)
	}
	if work(100*time.Second, false); accounts[2].Spent < 18*time.Second || accounts[2].Spent > 25*time.Second {
		t.Errorf("got %+v", accounts)
	}
	if Offer(accounts, 1, func(int) bool { return false }) != -1 {
		t.Error("there is a task where all are idle")
	}
}
