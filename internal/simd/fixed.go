package simd

import (
	"encoding/binary"
	"math"
)

// RowGroup is the number of rows that [Fixed.MulAdd] computes at least.
const RowGroup = 2

// FixedLength is the greatest Euclidean length of a vector that multiplies a [Fixed].
const FixedLength = 180

const (
	quad      = 4   // products that one 32-bit lane takes at once, as two pairs
	byteZero  = 128 // the byte that stands for 0
	maxWeight = 64  // so that a pair of products with any two bytes fits 16 bits
)

// Fixed is a matrix in 8-bit whole numbers, which multiply four times as fast as
// float32 and take a quarter of the cache. It is immutable.
//
// A column is summed in two 16-bit halves, over the first and second pair of each
// four rows. Each is short enough that, by Cauchy and Schwarz, its sum cannot overflow.
type Fixed struct {
	// By panel, then by four rows, then by column. Before a panel's weights come
	// the starting values of its sums, which cancel byteZero.
	data   []byte
	scales []float32
	rows   int
}

// NewFixed converts m, which must have a multiple of 4 rows, whole panels of
// columns and a ColStep of 1. unit is what 1 stands for in the vectors that it will multiply.
func NewFixed(m Matrix, unit float32) *Fixed {
	if m.Rows%quad != 0 || m.Cols%PanelWidth != 0 || m.ColStep != 1 || len(m.Data) < (m.Rows-1)*m.RowStep+m.Cols {
		panic("simd: NewFixed: the shape does not fit")
	}
	f := &Fixed{data: make([]byte, (quad+m.Rows)*m.Cols), scales: make([]float32, m.Cols), rows: m.Rows}
	rounding := math.Sqrt(float64(m.Rows/2)) / 2 // what it can add to the length of a half
	length := float32(math.MaxInt16/(FixedLength+rounding) - rounding)
	for j := 0; j < m.Cols; j += Lanes {
		dst := f.panel(j - j%PanelWidth)[j%PanelWidth*quad:]
		if useAVX2 {
			fixColumnsAVX2(&dst[0], &f.scales[j], &m.Data[j], 4*m.RowStep, m.Rows/quad, length)
			continue
		}
		for l := range Lanes {
			f.scales[j+l] = fixColumn(dst[l*quad:], m.Data[j+l:], m.RowStep, m.Rows, length)
		}
	}
	Scale(f.scales, f.scales, unit)
	return f
}

// panel returns the data from column j on.
func (f *Fixed) panel(j int) []byte { return f.data[j*(quad+f.rows):] }

// weightAt returns where a row's weight lies, from the start of its column.
func weightAt(row int) int { return (1+row/quad)*quad*PanelWidth + row%quad }

// fixColumn scales a column until a half has some length or a weight is
// maxWeight, and returns what 1 then stands for.
func fixColumn(dst []byte, column []float32, step, rows int, length float32) float32 {
	var squares [2]float32
	var top float32
	for i := range rows {
		w := column[i*step]
		squares[i/2%2] += w * w
		top = max(top, w, -w)
	}
	scale := max(float32(math.Sqrt(float64(max(squares[0], squares[1]))))/length, top/maxWeight, 1e-20)
	var starts [2]int16
	for i := range rows {
		w := int16(math.RoundToEven(float64(column[i*step] / scale)))
		dst[weightAt(i)] = byte(w)
		starts[i/2%2] -= byteZero * w
	}
	binary.LittleEndian.PutUint16(dst, uint16(starts[0]))
	binary.LittleEndian.PutUint16(dst[2:], uint16(starts[1]))
	return scale
}

// Quantize sets dst to a·x, in the form that [Fixed.MulAdd] takes.
func Quantize(dst []byte, x []float32, a float32) {
	x = x[:len(dst)]
	n := vectorPart(len(dst))
	if n > 0 {
		quantizeAVX2(&dst[0], &x[0], n, a)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = math.MaxUint8
		if v := a * x[i]; v < math.MaxInt8 {
			dst[i] = byte(byteZero + math.RoundToEven(float64(max(v, math.MinInt8))))
		}
	}
}

// MulAdd adds a·f to c. Both are dense, and their rows a multiple of [RowGroup].
// A row of a that is longer than [FixedLength] may give a wrong row of c.
func (f *Fixed) MulAdd(c []float32, a []byte, rows int) {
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

func (f *Fixed) vectorPanel(c []float32, a []byte, rows, j int) {
	cols, panel := len(f.scales), &f.panel(j)[0]
	for i := 0; i < rows; {
		tile, done := fixed2AVX2, 2
		switch left := rows - i; {
		case left >= 6 && left != 8:
			tile, done = fixed6AVX2, 6
		case left >= 4:
			tile, done = fixed4AVX2, 4
		}
		tile(&c[i*cols+j], 4*cols, &a[i*f.rows], f.rows, panel, f.rows/quad, &f.scales[j])
		i += done
	}
}

func (f *Fixed) portablePanel(c []float32, a []byte, j int) {
	var sums [PanelWidth]int32
	panel := f.panel(j)
	for k := 0; k < len(a); k += quad {
		x, weights := (*[quad]byte)(a[k:]), (*[quad * PanelWidth]byte)(panel[weightAt(k):])
		x0, x1, x2, x3 := int32(x[0])-byteZero, int32(x[1])-byteZero, int32(x[2])-byteZero, int32(x[3])-byteZero
		for l := range sums {
			w := (*[quad]byte)(weights[l*quad:])
			sums[l] += x0*int32(int8(w[0])) + x1*int32(int8(w[1])) + x2*int32(int8(w[2])) + x3*int32(int8(w[3]))
		}
	}
	for l, sum := range sums {
		c[j+l] += f.scales[j+l] * float32(sum)
	}
}
