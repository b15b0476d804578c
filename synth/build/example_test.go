package build_test

import (
	"context"
	"log"

	"github.com/speechd/speechd/dsp"
	"github.com/speechd/speechd/phone"
	"github.com/speechd/speechd/synth/build"
)

// Syllables recorded alone need no alignment.
func ExampleVoices() {
	var recordings []*build.Analysis
	for file, ipa := range map[string]string{"ba.wav": "b a", "ki.wav": "k i", "mu.wav": "m u"} {
		audio, err := dsp.ReadAudio(file)
		if err != nil {
			log.Fatal(err)
		}
		analysis, err := build.AnalyzeSyllable(audio, phone.Split(ipa))
		if err != nil {
			log.Fatal(err)
		}
		recordings = append(recordings, analysis)
	}
	voices, report, err := build.Voices(context.Background(), recordings, build.Options{})
	if err != nil {
		log.Fatal(err)
	}
	log.Println(len(voices), "bytes, at a pitch of", report.Pitch)
}
