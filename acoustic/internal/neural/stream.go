package neural

import "github.com/speechd/speechd/internal/simd"

// How many rows are computed at once, as a multiple of simd.RowGroup. The weights
// do not fit the cache, so each visit to them must serve several rows.
const (
	liveRows  = 12 // of a caller, who is waiting
	batchRows = 48 // of a recording
)

// A Stream runs a Network over frames as they arrive, repeating the first and
// last frame at the edges. It belongs to one goroutine and does not allocate.
type Stream struct {
	// Recorded lets rows wait for larger batches, until the end of the utterance.
	Recorded bool

	net    *Network
	frames []float32 // input not yet consumed
	held   []rows    // by block: the context for its next row
	seen   int       // frames written
	done   int       // rows emitted
}

// rows are a block's input as it came, and normalised.
type rows struct {
	raw    []float32
	normed []int16
}

func (n *Network) newRows(count int) rows {
	return rows{make([]float32, 0, count*n.Width), make([]int16, 0, count*n.Width)}
}

func (r *rows) set(from rows, start int) {
	r.raw, r.normed = append(r.raw[:0], from.raw[start:]...), append(r.normed[:0], from.normed[start:]...)
}

// A scratch is the memory for one batch. Streams share it, so it stays in the cache.
type scratch struct {
	in          rows
	out, logits []float32
	row         []float32
}

func (n *Network) scratch() *scratch {
	if w, ok := n.scratches.Get().(*scratch); ok {
		return w
	}
	return &scratch{
		in:     n.newRows(batchRows + 2*n.margin()),
		out:    make([]float32, batchRows*n.Width),
		logits: make([]float32, batchRows*n.layers[len(n.layers)-1].out),
		row:    make([]float32, n.Width),
	}
}

// NewStream returns a Stream at the start of an utterance.
func (n *Network) NewStream() *Stream {
	s := &Stream{net: n, frames: make([]float32, 0, (liveRows*Stride+2*spliceReach)*n.Inputs)}
	for _, d := range n.Dilations {
		s.held = append(s.held, n.newRows(2*d))
	}
	return s
}

// Reset abandons the utterance.
func (s *Stream) Reset() {
	s.frames, s.seen, s.done, s.Recorded = s.frames[:0], 0, 0, false
	for i := range s.held {
		s.held[i].set(rows{}, 0)
	}
}

// Write takes one frame. It calls emit for each row that it completes, with
// logits that emit may change, and the number of frames that they stand for.
func (s *Stream) Write(frame []float32, emit func(logits []float32, frames int)) {
	if s.seen++; s.seen == 1 {
		for range s.net.Reach() {
			s.push(frame, emit)
		}
	}
	s.push(frame, emit)
}

// Flush emits the remaining rows, and starts a new utterance.
func (s *Stream) Flush(emit func(logits []float32, frames int)) {
	if s.seen > 0 {
		for range s.net.Reach() + Stride - 1 {
			s.push(s.frames[len(s.frames)-s.net.Inputs:], emit)
		}
		s.Drain(emit)
	}
	s.Reset()
}

func (s *Stream) push(frame []float32, emit func([]float32, int)) {
	batch := liveRows
	if s.Recorded {
		batch = batchRows
	}
	if s.frames = append(s.frames, frame[:s.net.Inputs]...); len(s.frames) >= (batch*Stride+2*spliceReach)*s.net.Inputs {
		s.Drain(emit)
	}
}

// Drain emits the rows that have their context, without waiting for a full batch.
func (s *Stream) Drain(emit func(logits []float32, frames int)) {
	n := s.net
	count := (len(s.frames)/n.Inputs - 2*spliceReach) / Stride
	if count <= 0 {
		return
	}
	w := n.scratch()
	defer n.scratches.Put(w)
	n.linear(0, w.out, s.frames, count)
	s.frames = s.frames[:copy(s.frames, s.frames[count*Stride*n.Inputs:])]
	for i := range n.Dilations {
		count = s.block(w, i, count)
	}
	s.gather(w, rows{}, count)
	last := len(n.layers) - 1
	n.fixedLinear(last, w.logits, w.in.normed[:cap(w.in.normed)], count)
	for r := range count {
		if frames := min(Stride, s.seen-s.done*Stride); frames > 0 {
			emit(w.logits[r*n.layers[last].out:][:n.Outputs], frames)
		}
		s.done++
	}
}

// block feeds the first rows of w.out to block i, replaces them with its
// output, and returns how many rows that is.
func (s *Stream) block(w *scratch, i, count int) int {
	n, d := s.net, s.net.Dilations[i]
	s.gather(w, s.held[i], count)
	if count = max(len(w.in.raw)/n.Width-2*d, 0); count > 0 {
		n.fixedLinear(i+1, w.out, w.in.normed[:cap(w.in.normed)], count)
		out := w.out[:count*n.Width]
		simd.Rectify(out, out)
		simd.AddScaled(out, w.in.raw[d*n.Width:], 1)
	}
	s.held[i].set(w.in, count*n.Width)
	return count
}

// gather sets w.in to some held rows, and then the first rows of w.out.
func (s *Stream) gather(w *scratch, held rows, count int) {
	n := s.net
	w.in.set(held, 0)
	w.in.raw = append(w.in.raw, w.out[:count*n.Width]...)
	w.in.normed = w.in.normed[:len(w.in.raw)]
	for at := len(held.raw); at < len(w.in.raw); at += n.Width {
		n.normalize(w.row, w.in.raw[at:])
		simd.Round(w.in.normed[at:at+n.Width], w.row, 1/n.unit())
	}
}
