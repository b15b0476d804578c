package features

import "math"

// How many frames of the caller's speech the prior counts for. Loudness varies
// far more between calls than within one, so the prior on c0 gives way fastest.
const (
	levelPriorFrames    = 15
	meanPriorFrames     = 100
	variancePriorFrames = 400
	memoryFrames        = 2000 // older speech fades away
)

// minVariance keeps a steady tone from dividing by zero.
const minVariance = 1e-2

// A Prior is the mean of each coefficient over training speech, and its
// variance within an utterance. Normalisation starts from it.
type Prior struct {
	Mean     []float32 `json:"mean"`
	Variance []float32 `json:"variance"`
}

// A normalizer applies cepstral mean and variance normalisation (CMN and CVN)
// to a stream. It learns from speech frames only, so that a one-word answer is
// not measured against the silence around it, and it never looks ahead.
type normalizer struct {
	mean, variance []float32
	scale          []float32
	seen           float32 // frames of speech
}

// newNormalizer returns a normalizer that starts from p.
func newNormalizer(p Prior) *normalizer {
	n := &normalizer{}
	n.mean = append(n.mean, p.Mean...)
	n.variance = append(n.variance, p.Variance...)
	for _, v := range p.Variance {
		n.scale = append(n.scale, inverseDeviation(v))
	}
	return n
}

func inverseDeviation(variance float32) float32 {
	return float32(1 / math.Sqrt(float64(variance+minVariance)))
}

// normalize rescales one frame in place, first learning from it if it is speech.
func (n *normalizer) normalize(cepstra []float32, speech bool) {
	if speech {
		n.learn(cepstra)
	}
	for i, c := range cepstra {
		cepstra[i] = (c - n.mean[i]) * n.scale[i]
	}
}

func (n *normalizer) learn(cepstra []float32) {
	n.seen = min(n.seen+1, memoryFrames)
	meanRate, varianceRate := 1/(n.seen+levelPriorFrames), 1/(n.seen+variancePriorFrames)
	for i, c := range cepstra {
		n.mean[i] += meanRate * (c - n.mean[i])
		d := c - n.mean[i]
		n.variance[i] += varianceRate * (d*d - n.variance[i])
		n.scale[i] = inverseDeviation(n.variance[i])
		meanRate = 1 / (n.seen + meanPriorFrames)
	}
}
