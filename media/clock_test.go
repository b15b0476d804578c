package media

import (
	"slices"
	"testing"
	"time"
)

type brokenWriter struct{}

func (brokenWriter) Write([]byte) (int, error) { panic("a fault in one call") }

func TestAFaultLeavesTheRestOfAClockTicking(t *testing.T) {
	var endpoints []*Endpoint
	for i := range 3 * len(clocks()) {
		e := must(Listen(loopback, PortRange{}))
		defer e.Close()
		if i == 0 {
			e.stream.out.w = brokenWriter{}
		}
		if err := e.Configure(Session{}); err != nil {
			t.Fatal(err)
		}
		endpoints = append(endpoints, e)
	}
	count := func(e *Endpoint, most int) (n int) {
		for timeout := time.After(20 * time.Second); n < most; n++ {
			select {
			case _, open := <-e.Stream().Frames():
				if !open {
					return n
				}
			case <-timeout:
				t.Fatal("its clock has stopped")
			}
		}
		return n
	}
	if n := count(endpoints[0], 10); n > 1 {
		t.Errorf("the broken one gave %d frames", n)
	}
	if slices.ContainsFunc(endpoints[1:], func(e *Endpoint) bool { return count(e, 10) < 10 }) {
		t.Error("another ended with it")
	}
}
