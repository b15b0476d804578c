// Package capacity tells whether the processor has room for another call.
//
// What a call costs depends on the machine, the flow and the callers, so it is
// measured: the last few seconds' processor time, over the calls that were up.
package capacity

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"time"
)

const (
	interval = 250 * time.Millisecond
	window   = 12 // samples

	// fewCalls on each core are always taken: whatever fills the processor, it is not they.
	fewCalls = 20
	// Below this share of its limit, most of the load may be the setting up of a
	// burst of calls, which says little of what they will cost.
	telling = 0.6
)

// A sample describes one interval.
type sample struct {
	busy   float64 // the share of all our cores that we used
	calls  int     // at its end
	behind bool    // work waited too long for a core, as it does when other programs take them
}

// A Gauge follows the load. It is safe for concurrent use.
type Gauge struct {
	// Limit is the share of the cores that calls may fill, or 0 for any number of calls.
	Limit float64

	mu      sync.Mutex
	samples [window]sample // newest first
}

// Run samples the process and its number of calls until ctx ends.
func (g *Gauge) Run(ctx context.Context, calls func() int) {
	var waits waits
	ticks, then, spent := time.Tick(interval), time.Now(), processorTime()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
		}
		now, total := time.Now(), processorTime()
		available := now.Sub(then).Seconds() * float64(runtime.GOMAXPROCS(0))
		g.add(sample{min((total-spent).Seconds()/available, 1), calls(), waits.tooLong()})
		then, spent = now, total
	}
}

func (g *Gauge) add(s sample) {
	g.mu.Lock()
	defer g.mu.Unlock()
	copy(g.samples[1:], g.samples[:])
	g.samples[0] = s
}

func (g *Gauge) recent() (busy, calls float64, behind bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, s := range g.samples {
		busy, calls = busy+s.busy/window, calls+float64(s.calls)/window
	}
	return busy, calls, !slices.ContainsFunc(g.samples[:], func(s sample) bool { return !s.behind })
}

// Load returns the share of its cores that the process has lately used.
func (g *Gauge) Load() float64 {
	busy, _, _ := g.recent()
	return busy
}

// Fits reports whether there is room for so many calls at once.
func (g *Gauge) Fits(calls int) bool {
	if g.Limit == 0 || calls <= fewCalls*runtime.GOMAXPROCS(0) {
		return true
	}
	busy, usual, behind := g.recent()
	return !behind && (busy < telling*g.Limit || busy*float64(calls) <= g.Limit*usual)
}
