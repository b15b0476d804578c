package simd

import "math"

// RowGroup is the number of rows that [Fixed.MulAdd] computes at least.
const RowGroup = 4

// FixedLength is the greatest Euclidean length of a vector of 16-bit numbers.
// By Cauchy and Schwarz, no part of the inner product of two overflows 32 bits.
const FixedLength = math.MaxInt16

// Fixed is a matrix in 16-bit whole numbers, which multiply twice as fast as
// float32 and take half the cache. Each column is scaled to [FixedLength], so one
// of 240 values keeps about 12 bits of each. It is immutable.
type Fixed struct {
	data   []int16 // by panel, then by pair of rows, then by column
	scales []float32
	rows   int
}

// NewFixed converts m, which must have an even number of rows, whole panels of
// columns and a ColStep of 1. unit is what 1 stands for in the vectors that it will multiply.
func NewFixed(m Matrix, unit float32) *Fixed {
	if m.Rows%2 != 0 || m.Cols%PanelWidth != 0 || m.ColStep != 1 {
		panic("simd: NewFixed: the shape does not fit")
	}
	f := &Fixed{data: make([]int16, m.Rows*m.Cols), scales: make([]float32, m.Cols), rows: m.Rows}
	row := func(i int) []float32 { return m.Data[i*m.RowStep:][:m.Cols] }
	for i := range m.Rows {
		SubtractProduct(f.scales, row(i), row(i))
	}
	for j, minusSquare := range f.scales {
		f.scales[j] = float32(math.Sqrt(float64(1e-20-minusSquare))) / FixedLength
	}
	scaled, pair := make([]float32, 2*m.Cols), make([]int16, 2*m.Cols)
	for i := 0; i < m.Rows; i += 2 {
		Divide(scaled[:m.Cols], row(i), f.scales)
		Divide(scaled[m.Cols:], row(i+1), f.scales)
		Round(pair, scaled, 1)
		for j := 0; j < m.Cols; j += PanelWidth {
			dst := (*[2 * PanelWidth]int16)(f.data[j*m.Rows+i*PanelWidth:])
			upper, lower := (*[PanelWidth]int16)(pair[j:]), (*[PanelWidth]int16)(pair[m.Cols+j:])
			for l := range PanelWidth {
				dst[2*l], dst[2*l+1] = upper[l], lower[l]
			}
		}
	}
	Scale(f.scales, f.scales, unit)
	return f
}

// MulAdd adds a·f to c. Both are dense, and their rows a multiple of [RowGroup].
// A row of a that is much longer than [FixedLength] gives a wrong row of c.
func (f *Fixed) MulAdd(c []float32, a []int16, rows int) {
	cols := len(f.scales)
	if rows%RowGroup != 0 || len(a) < rows*f.rows || len(c) < rows*cols {
		panic("simd: Fixed.MulAdd: shapes do not match")
	}
	for j := 0; j < cols; j += PanelWidth {
		if useAVX2 {
			f.vectorPanel(c, a, rows, j)
			continue
		}
		for i := range rows {
			f.portablePanel(c[i*cols:], a[i*f.rows:][:f.rows], j)
		}
	}
}

func (f *Fixed) vectorPanel(c []float32, a []int16, rows, j int) {
	cols := len(f.scales)
	for i := 0; i < rows; {
		tile, done := fixed4AVX2, 4
		switch left := rows - i; {
		case !useAVX512:
		case left >= 12:
			tile, done = fixed12AVX512, 12
		case left >= 8:
			tile, done = fixed8AVX512, 8
		default:
			tile = fixed4AVX512
		}
		tile(&c[i*cols+j], 4*cols, &a[i*f.rows], 2*f.rows, &f.data[j*f.rows], f.rows/2, &f.scales[j])
		i += done
	}
}

func (f *Fixed) portablePanel(c []float32, a []int16, j int) {
	for l := 0; l < PanelWidth; l += 4 {
		var s0, s1, s2, s3 int32
		panel := f.data[j*f.rows+2*l:]
		for k := 0; k < len(a)-1; k += 2 {
			x, y, w := int32(a[k]), int32(a[k+1]), (*[8]int16)(panel[k*PanelWidth:])
			s0 += x*int32(w[0]) + y*int32(w[1])
			s1 += x*int32(w[2]) + y*int32(w[3])
			s2 += x*int32(w[4]) + y*int32(w[5])
			s3 += x*int32(w[6]) + y*int32(w[7])
		}
		for i, sum := range [...]int32{s0, s1, s2, s3} {
			c[j+l+i] += f.scales[j+l+i] * float32(sum)
		}
	}
}
