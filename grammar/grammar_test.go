package grammar_test

import (
	"fmt"

	"github.com/speechd/speechd/grammar"
)

func ExampleChoices() {
	g := grammar.Choices([]grammar.Phrase{
		{Text: "Bei", Words: []string{"bei"}},
		{Text: "Bei ya mahindi", Words: []string{"bei", "ya", "mahindi"}},
		{Text: "BEI!", Words: []string{"bei"}},
	})
	for i, s := range g.States {
		fmt.Printf("%d %v %q\n", i, s.Arcs, s.Text)
	}
	// Output:
	// 0 [{bei 1 0}] ""
	// 1 [{ya 2 0}] "Bei"
	// 2 [{mahindi 3 0}] ""
	// 3 [] "Bei ya mahindi"
}
