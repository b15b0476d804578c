package dsp

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/go-audio/audio"
	"github.com/go-audio/wav"
)

// WAV format tags.
const (
	wavPCM        = 1
	wavFloat      = 3
	wavALaw       = 6
	wavMuLaw      = 7
	wavExtensible = 0xfffe // the real tag opens the sub-format, at byte 24 of the chunk
)

// A writer on a pipe cannot go back to fill in the length, and leaves either
// zero or a number at least this large.
const wavUnknownLength = 1 << 30

type wavFormat struct {
	tag, rate, channels int
	width               int // bytes a sample
}

func decodeWAV(file []byte, longest limit) (Audio, error) {
	header, data, err := wavChunks(file)
	if err != nil {
		return Audio{}, err
	}
	format, err := parseWAVFormat(header)
	if err != nil {
		return Audio{}, err
	}
	decode, err := format.sampleDecoder()
	if err != nil {
		return Audio{}, err
	}
	frames := len(data) / (format.width * format.channels)
	if err := longest.check(uint64(frames), format.rate); err != nil {
		return Audio{}, err
	}
	samples := make([]float32, frames)
	if format.tag == wavMuLaw && format.channels == 1 { // what telephone corpora hold
		for i, b := range data {
			samples[i] = muLawTable[b]
		}
		return Audio{format.rate, samples}, nil
	}
	if format.tag == wavPCM && format.width == 2 && format.channels == 1 {
		for i := range samples {
			samples[i] = float32(int16(binary.LittleEndian.Uint16(data[2*i:]))) / (1 << 15)
		}
		return Audio{format.rate, samples}, nil
	}
	share := 1 / float32(format.channels)
	for i := range samples {
		var sum float32
		for range format.channels {
			sum += decode(data)
			data = data[format.width:]
		}
		samples[i] = sum * share
	}
	return Audio{format.rate, samples}, nil
}

// wavChunks finds the format and data chunks. The wav package's own search
// trusts the lengths, and so misses both truncated and piped files.
//
//	"RIFF" length "WAVE" { id length content [pad to even] }
func wavChunks(file []byte) (format, data []byte, err error) {
	if len(file) < 12 {
		return nil, nil, errTruncated
	}
	if string(file[8:12]) != "WAVE" {
		return nil, nil, errors.New("this RIFF file is not WAV audio")
	}
	finished := int64(binary.LittleEndian.Uint32(file[4:]))+8 == int64(len(file))
	longLength := int64(0) // where RF64 keeps the data's length
	for rest := file[12:]; format == nil || data == nil; {
		if len(rest) < 8 {
			return nil, nil, fmt.Errorf("%w: it ends before the audio starts", errTruncated)
		}
		id, length := string(rest[:4]), int64(binary.LittleEndian.Uint32(rest[4:]))
		rest = rest[8:]
		switch {
		case id != "data":
		case longLength > 0:
			length = longLength
		case length >= wavUnknownLength, length == 0 && !finished:
			length = int64(len(rest))
		}
		if length > int64(len(rest)) {
			return nil, nil, fmt.Errorf("%w: its %q chunk has %d of %d bytes", errTruncated, id, len(rest), length)
		}
		switch {
		case id == "fmt ":
			format = rest[:length]
		case id == "data":
			data = rest[:length]
		case id == "ds64" && length >= 16:
			longLength = int64(binary.LittleEndian.Uint64(rest[8:]))
		}
		if rest = rest[length:]; length%2 == 1 && len(rest) > 0 && rest[0] == 0 {
			rest = rest[1:]
		}
	}
	return format, data, nil
}

func parseWAVFormat(chunk []byte) (wavFormat, error) {
	const basic = 16
	if len(chunk) < basic {
		return wavFormat{}, errors.New("the WAV header is damaged")
	}
	d := wav.NewDecoder(bytes.NewReader(slices.Concat([]byte("RIFF\x1c\x00\x00\x00WAVEfmt \x10\x00\x00\x00"), chunk[:basic])))
	if d.ReadInfo(); d.Err() != nil || d.NumChans == 0 {
		return wavFormat{}, errors.New("the WAV header is damaged")
	}
	f := wavFormat{tag: int(d.WavAudioFormat), rate: int(d.SampleRate), channels: int(d.NumChans), width: (int(d.BitDepth) + 7) / 8}
	if f.tag == wavExtensible && len(chunk) >= 26 {
		f.tag = int(binary.LittleEndian.Uint16(chunk[24:]))
	}
	return f, checkRate(f.rate)
}

// sampleDecoder returns a function that reads the first sample of its argument.
func (f wavFormat) sampleDecoder() (func([]byte) float32, error) {
	le := binary.LittleEndian
	switch [2]int{f.tag, f.width} {
	case [2]int{wavPCM, 1}:
		return func(b []byte) float32 { return (float32(b[0]) - 128) / 128 }, nil
	case [2]int{wavPCM, 2}:
		return func(b []byte) float32 { return float32(int16(le.Uint16(b))) / (1 << 15) }, nil
	case [2]int{wavPCM, 3}:
		return func(b []byte) float32 { return float32(audio.Int24LETo32(b[:3])) / (1 << 23) }, nil
	case [2]int{wavPCM, 4}:
		return func(b []byte) float32 { return float32(int32(le.Uint32(b))) / (1 << 31) }, nil
	case [2]int{wavFloat, 4}:
		return func(b []byte) float32 { return inRange(float64(math.Float32frombits(le.Uint32(b)))) }, nil
	case [2]int{wavFloat, 8}:
		return func(b []byte) float32 { return inRange(math.Float64frombits(le.Uint64(b))) }, nil
	case [2]int{wavALaw, 1}:
		return func(b []byte) float32 { return aLawTable[b[0]] }, nil
	case [2]int{wavMuLaw, 1}:
		return func(b []byte) float32 { return muLawTable[b[0]] }, nil
	}
	return nil, fmt.Errorf("WAV encoding 0x%04X with %d-byte samples is not supported: convert it to PCM", f.tag, f.width)
}

// inRange clips a floating-point sample. NaN becomes silence.
func inRange(v float64) float32 {
	if math.IsNaN(v) {
		return 0
	}
	return float32(min(max(v, -1), 1))
}

// EncodeWAV returns a as a 16-bit PCM WAV file, clipping what is out of range.
func EncodeWAV(a Audio) []byte {
	pcm := &audio.IntBuffer{Format: &audio.Format{NumChannels: 1, SampleRate: a.Rate}, Data: make([]int, len(a.Samples))}
	for i, sample := range a.Samples {
		pcm.Data[i] = int(toInt16(sample))
	}
	var file memoryFile
	e := wav.NewEncoder(&file, a.Rate, 16, 1, wavPCM)
	if err := errors.Join(e.Write(pcm), e.Close()); err != nil {
		panic(err) // writing to memory cannot fail
	}
	return file.data
}

// A memoryFile is the io.WriteSeeker that the encoder needs to fill in lengths.
type memoryFile struct {
	data []byte
	at   int64
}

func (f *memoryFile) Write(p []byte) (int, error) {
	overwritten := copy(f.data[f.at:], p)
	f.data = append(f.data, p[overwritten:]...)
	f.at += int64(len(p))
	return len(p), nil
}

func (f *memoryFile) Seek(offset int64, whence int) (int64, error) {
	switch whence {
	case io.SeekCurrent:
		offset += f.at
	case io.SeekEnd:
		offset += int64(len(f.data))
	}
	f.at = offset
	return offset, nil
}
