package media

import (
	"bytes"

	"github.com/speechd/speechd/dsp"
)

// Codec is an encoding that a Stream can send.
type Codec uint8

// The two laws of G.711, numbered by their static RTP payload types.
const (
	PCMU Codec = 0
	PCMA Codec = 8
)

// Format is what offer and answer settled about a stream. The zero Format is
// PCMU, with keys sent as tones. Whatever it says, a Stream hears both G.711
// laws on their static payload types, and RFC 4733 keys on any unassigned one.
type Format struct {
	Codec       Codec // what we send
	PayloadType uint8 // of Codec; 0 means its static type
	KeyType     uint8 // of telephone-event; 0 means that they have none
	OpusType    uint8 // of the Opus that they may send; 0 means none
	Held        bool  // they take no audio from us for now
}

// sendType returns the payload type of the audio that we send.
func (f Format) sendType() uint8 {
	if f.PayloadType != 0 {
		return f.PayloadType
	}
	return uint8(f.Codec)
}

// A frame of silence in each law, which is most of what a service sends.
var (
	muLawSilence = bytes.Repeat([]byte{dsp.EncodeMuLaw(0)}, FrameSamples)
	aLawSilence  = bytes.Repeat([]byte{dsp.EncodeALaw(0)}, FrameSamples)
)

func (c Codec) silence() []byte {
	if c == PCMA {
		return aLawSilence
	}
	return muLawSilence
}

func (c Codec) encode(dst []byte, samples []float32) {
	if c == PCMA {
		for i, x := range samples {
			dst[i] = dsp.EncodeALaw(x)
		}
		return
	}
	for i, x := range samples {
		dst[i] = dsp.EncodeMuLaw(x)
	}
}
