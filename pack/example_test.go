package pack_test

import (
	"fmt"
	"log"

	"github.com/speechd/speechd/pack"
	"github.com/speechd/speechd/pack/builtin"
	_ "github.com/speechd/speechd/text/amharic"
)

// The built-in Amharic voice says a word, and the recogniser picks it from a menu.
func Example() {
	packs, err := builtin.Packs()
	if err != nil {
		log.Fatal(err)
	}
	amharic := pack.NewSet(packs...).Language("amh")

	speech, err := amharic.Say("ገበያ")
	if err != nil {
		log.Fatal(err)
	}
	audio, err := speech.Audio()
	if err != nil {
		log.Fatal(err)
	}

	menu, err := amharic.Choices([]string{"ጤና", "ገበያ"})
	if err != nil {
		log.Fatal(err)
	}
	recognizer, err := amharic.NewRecognizer()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(recognizer.Recognize(menu, audio).Text)
	// Output: ገበያ
}
