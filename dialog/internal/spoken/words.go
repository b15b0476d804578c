// Package spoken knows how callers say the built-in answers: yes and no, digits,
// numbers, amounts and dates. It learns a language's numbers by having its text
// module spell them, and takes the rest from words.yaml.
package spoken

import (
	_ "embed"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/goccy/go-yaml"

	"github.com/speechd/speechd/text"
)

// A Language is one entry of words.yaml, which explains the fields.
type Language struct {
	Say        map[string]string
	Hear       map[string][]string
	Or         string
	Refuse     string
	Keys       map[string]string
	Currencies []string
	Calendar   string
	Dates      []string
	Days       map[string]int
	Double     string
	Also       map[string]string
	Letters    map[string]string

	code    string
	letters *strings.Replacer
	small   sync.Map // the words of numbers under 1000
}

//go:embed words.yaml
var wordsFile []byte

var languages = sync.OnceValue(func() (all map[string]*Language) {
	if err := yaml.UnmarshalWithOptions(wordsFile, &all, yaml.Strict()); err != nil {
		panic("spoken: words.yaml: " + err.Error())
	}
	for code, l := range all {
		var pairs []string
		for _, from := range slices.Sorted(maps.Keys(l.Letters)) {
			pairs = append(pairs, from, l.Letters[from])
		}
		l.code, l.letters = code, strings.NewReplacer(pairs...)
	}
	return all
})

// Codes returns the languages that have built-in words.
func Codes() []string { return slices.Sorted(maps.Keys(languages())) }

// For returns a language's words, which may be none. Do not change them.
func For(code string) *Language {
	if l := languages()[code]; l != nil {
		return l
	}
	return &Language{code: code, letters: strings.NewReplacer()}
}

// Words returns what is said for some text, with its numbers written out.
func (l *Language) Words(s string) []string {
	if n, ok := text.Lookup[text.Normalizer](l.code); ok {
		if written, err := n.Normalize(s); err == nil {
			s = written
		}
	}
	return text.Words(s)
}

// as returns the words for a kind of thing that SSML names, or nil.
func (l *Language) as(s, kind, format string) []string {
	interpreter, ok := text.Lookup[text.Interpreter](l.code)
	if !ok {
		return nil
	}
	written, err := interpreter.NormalizeAs(s, kind, format)
	if err != nil {
		return nil
	}
	return text.Words(written)
}

// cardinal returns the words of a number. Do not change them.
func (l *Language) cardinal(n int) []string {
	if words, ok := l.small.Load(n); ok {
		return words.([]string)
	}
	words := l.as(strconv.Itoa(n), "cardinal", "")
	if n < 1000 {
		l.small.Store(n, words)
	}
	return words
}

func (l *Language) counts() bool { return l.cardinal(1) != nil }
