package features

// A Stream is the front end of one call: analysis, speech detection and
// normalisation. Training and recognition both go through it. It belongs to
// one goroutine and allocates nothing per frame.
type Stream struct {
	Detector Detector

	analyzer   *Analyzer
	normalizer *normalizer
}

// NewStream starts a call. The prior must have c.Cepstra values.
func NewStream(c Config, p Prior) *Stream {
	return &Stream{analyzer: NewAnalyzer(c), normalizer: newNormalizer(p)}
}

// Write calls emit with the normalised cepstra of each frame that samples
// complete. The slice is reused.
func (s *Stream) Write(samples []float32, emit func(cepstra []float32)) {
	s.analyzer.Write(samples, func(cepstra []float32, level float32) {
		s.normalizer.normalize(cepstra, s.Detector.Write(level))
		emit(cepstra)
	})
}
