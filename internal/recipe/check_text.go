package recipe

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/speechd/speechd/corpora"
	"github.com/speechd/speechd/internal/cli"
	"github.com/speechd/speechd/pack"
	"github.com/speechd/speechd/text"
)

// SpokenWords returns the words said in an utterance, as p pronounces them:
// with numbers and abbreviations written out, and without noise markers.
func SpokenWords(p *pack.Pack, u corpora.Utterance) ([]string, error) {
	var spoken []string
	for _, phrase := range u.Phrases() {
		if corpora.IsNoise(phrase) {
			continue
		}
		words, err := p.Words(phrase)
		if err != nil {
			return nil, err
		}
		spoken = append(spoken, words...)
	}
	return spoken, nil
}

// A transcriber turns transcripts into words and phones.
type transcriber struct {
	pack       *pack.Pack
	pronouncer text.Pronouncer
	dictionary corpora.Dictionary
}

func newTranscriber(p *pack.Pack) (transcriber, error) {
	pronouncer, err := p.Pronouncer()
	if err != nil {
		return transcriber{}, err
	}
	dictionary, err := p.Dictionary()
	return transcriber{p, pronouncer, dictionary}, err
}

func (t transcriber) transcribe(c *Checked) {
	var err error
	if c.Spoken, err = SpokenWords(t.pack, c.Utterance); err != nil {
		c.skip(unknownWords, "%v", err)
		return
	}
	if len(c.Spoken) == 0 {
		c.skip(emptyTranscript, "the transcript has no words")
	}
	reported := map[string]bool{}
	for _, word := range c.Spoken {
		variants, err := t.pronouncer.Pronounce(word)
		if err == nil {
			c.Phones = append(c.Phones, variants[0]...)
		} else if !reported[word] {
			reported[word] = true
			c.skip(unknownWords, "%v", err)
		}
	}
}

func (t transcriber) describe() string {
	_, linked := text.Lookup[text.Pronouncer](t.pack.Language())
	switch {
	case len(t.dictionary) > 0:
		return fmt.Sprintf("Words are pronounced from a dictionary of %s, and by rule where it lacks them.", cli.Counted(len(t.dictionary), "word"))
	case slices.Contains(t.pack.Parts(), pack.OrthographyPart):
		return "Words are pronounced by the pack's orthography profile."
	case linked:
		return fmt.Sprintf("Words are pronounced by the %s text module.", t.pack.Language())
	}
	return "There is no dictionary, so each letter stands for a phone. Name one with --dict, or a language with --lang."
}

// GuessLanguage returns the one language among packs whose linked module reads
// the corpora, or "und". It guesses only from a script other than Latin, which
// too many languages share.
func GuessLanguage(packs *pack.Set, list []*corpora.Corpus) string {
	const sample = 200 // utterances of each corpus
	var words []string
	for _, c := range list {
		for _, u := range c.Utterances[:min(len(c.Utterances), sample)] {
			words = append(words, u.Words()...)
		}
	}
	words = slices.DeleteFunc(words, func(word string) bool { return corpora.IsNoise(word) || !strings.ContainsFunc(word, unicode.IsLetter) })
	var readers []string
	for _, code := range packs.Languages() {
		module, ok := text.Lookup[text.Pronouncer](code)
		if !ok {
			continue
		}
		read := 0
		for _, word := range words {
			if _, err := module.Pronounce(word); err == nil && !strings.ContainsFunc(word, func(r rune) bool { return unicode.Is(unicode.Latin, r) }) {
				read++
			}
		}
		if read*2 > len(words) {
			readers = append(readers, code)
		}
	}
	if len(readers) != 1 {
		return "und"
	}
	return readers[0]
}
