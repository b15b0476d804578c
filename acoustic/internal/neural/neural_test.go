package neural

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var testShape = Shape{Inputs: 5, Width: 16, Dilations: []int{1, 3}, Outputs: 7}

func random(r *rand.Rand, n int, deviation float64) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(deviation * r.NormFloat64())
	}
	return x
}

func TestGradientMatchesFiniteDifferences(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	params := random(r, testShape.Size(), 0.2)
	w := Window{Labels: []int32{0, 1, 2, 2, 6, 3}, Frames: random(r, (6+2*testShape.Reach())*testShape.Inputs, 1)}
	at := func(params []float32) *tape {
		tape := NewLearner(testShape, &State{Params: params}).tapes[0]
		tape.learn(w, 0.2, rand.New(rand.NewPCG(2, 2)))
		return tape
	}
	gradient := at(params).gradient
	for i, l := range testShape.layers() {
		for range 5 {
			direction, slope := random(r, l.size(), 1e-4), 0.0
			up, down := slices.Clone(params), slices.Clone(params)
			for k, d := range direction {
				up[l.offset+k] += d
				down[l.offset+k] -= d
				slope += float64(d * gradient[l.offset+k])
			}
			if want := (at(up).loss - at(down).loss) / 2; math.Abs(slope-want) > 0.03*math.Abs(want)+2e-6 {
				t.Errorf("layer %d: the gradient predicts a change of %g, and it is %g", i, slope, want)
			}
		}
	}
}

func TestStreamMatchesTheTrainingPass(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	net := New(testShape, random(r, testShape.Size(), 0.2))
	stream, dim := net.NewStream(), testShape.Inputs
	for _, n := range []int{1, 2, 3, 11, 24, 25, 97} {
		frames := random(r, n*dim, 1)
		padded := slices.Concat(slices.Repeat(frames[:dim], net.Reach()), frames, slices.Repeat(frames[(n-1)*dim:], net.Reach()+1))
		want := NewLearner(testShape, StateOf(net.params)).tapes[0].forward(Window{Labels: make([]int32, n+n%Stride), Frames: padded}, 0, r)
		emitted := 0
		check := func(logits []float32, count int) {
			for i, got := range logits {
				if expected := want[emitted/Stride*16+i]; math.Abs(float64(got-expected)) > 1e-3 {
					t.Fatalf("%d frames: frame %d has logit %g, want %g", n, emitted, got, expected)
				}
			}
			emitted += count
		}
		for frame := range slices.Chunk(frames, dim) {
			if stream.Write(frame, check); r.IntN(20) == 0 {
				stream.Drain(check)
			}
		}
		if stream.Flush(check); emitted != n {
			t.Errorf("%d frames in, %d out", n, emitted)
		}
	}
}

// BenchmarkStep learns from one batch, at the size of the built-in models.
func BenchmarkStep(b *testing.B) {
	r := rand.New(rand.NewPCG(4, 4))
	shape := Shape{Inputs: 20, Width: 240, Dilations: []int{1, 1, 2, 2, 3}, Outputs: 640}
	learner, batch := NewLearner(shape, NewState(shape, r)), make([]Window, 16)
	for i := range batch {
		batch[i] = Window{Labels: make([]int32, 156), Frames: random(r, (156+2*shape.Reach())*shape.Inputs, 1)}
	}
	for b.Loop() {
		if _, err := learner.Step(b.Context(), batch, 1e-4, 0.05, 1); err != nil {
			b.Fatal(err)
		}
	}
}
