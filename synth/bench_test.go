package synth_test

import (
	"io"
	"testing"

	"github.com/speechd/speechd/synth"
)

const news = "የጤና ሚኒስቴር በዚህ ዓመት 120 አዳዲስ ጤና ጣቢያዎች እንደሚከፈቱ ትናንት በሰጠው መግለጫ አስታውቋል። " +
	"በገበያው የጤፍ ዋጋ ባለፈው ሳምንት ከነበረበት በትንሹ ቀንሷል፣ የስንዴ ዋጋ ግን ጨምሯል። ተጨማሪ መረጃ ይፈልጋሉ? "

// BenchmarkSpeak goes from plain text to WAV. Run it with -cpu 1.
func BenchmarkSpeak(b *testing.B) {
	p := builtinPack(b, "amh")
	for _, kind := range kinds {
		b.Run(string(kind), func(b *testing.B) {
			voice := must(p.Voice(kind))(b)
			start := func() *synth.Utterance { return must(voice.Speak(must(p.Read(news))(b), synth.Options{}))(b) }
			length := must(start().Audio())(b).Duration()
			b.ReportAllocs()
			for b.Loop() {
				if err := start().WriteWAV(io.Discard); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.N)*length.Seconds()/b.Elapsed().Seconds(), "x-real-time")
		})
	}
}

// BenchmarkFirstAudio is the time from three sentences of plain text to their first 20 ms.
func BenchmarkFirstAudio(b *testing.B) {
	p, packet := builtinPack(b, "amh"), make([]float32, 160)
	first := func() { must(must(p.Say(news))(b).Read(packet))(b) }
	first() // loads the models
	for b.Loop() {
		first()
	}
}
