package cli

import (
	"fmt"
)

// Counted returns "1 word" or "2 words".
func Counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
