package decode_test

import (
	"fmt"
	"log"
	"slices"

	"github.com/speechd/speechd/acoustic/decode"
	"github.com/speechd/speechd/features"
	"github.com/speechd/speechd/pack"
	"github.com/speechd/speechd/pack/builtin"
	_ "github.com/speechd/speechd/text/swahili"
)

func sure[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

// A Recognizer takes a call 20 ms at a time, and says when the answer is over.
func ExampleRecognizer() {
	swahili := pack.NewSet(sure(builtin.Packs())...).Language("swa")
	word, second := sure(sure(swahili.Say("mahindi")).Audio()).Samples, make([]float32, 8000)

	r := decode.NewRecognizer(sure(swahili.Acoustic()))
	r.Listen(sure(swahili.Choices([]string{"maharage", "mahindi"})))
	for frame := range slices.Chunk(slices.Concat(second, word, second), 160) {
		if r.Write(frame) == features.Finished {
			fmt.Println(r.Finish().Text)
		}
	}
	// Output: mahindi
}
