package features

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
)

func TestTransformMatchesAnFFT(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for samples, size := range map[int]int{100: 128, 200: 256, 256: 256, 275: 512, 1102: 2048, 4800: 8192} {
		frame, exact := make([]float32, size), make([]float64, size)
		for i := range samples {
			frame[i] = float32(r.NormFloat64())
			exact[i] = float64(frame[i])
		}
		s, power := newTransform(samples, size).newSpectrum(), make([]float32, size/2+1)
		s.power(power, frame)
		for bin, z := range fourier.NewFFT(size).Coefficients(nil, exact) {
			if got := math.Sqrt(float64(power[bin])); !(math.Abs(got-cmplx.Abs(z)) < 1e-3) {
				t.Fatalf("%d samples: bin %d is %g, want %g", samples, bin, got, cmplx.Abs(z))
			}
		}
	}
}
