package dsp_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/speechd/speechd/dsp"
)

// A file of any rate becomes the bytes of a telephone line.
func Example() {
	file := dsp.EncodeWAV(dsp.Audio{Rate: 44100, Samples: make([]float32, 22050)})
	audio, err := dsp.DecodeAudio(bytes.NewReader(file))
	if err != nil {
		log.Fatal(err)
	}
	var line []byte
	for _, sample := range audio.Resample(8000).Samples {
		line = append(line, dsp.EncodeMuLaw(sample))
	}
	fmt.Println(audio.Duration(), len(line))
	// Output: 500ms 4000
}
