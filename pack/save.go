package pack

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/speechd/speechd/internal/files"
	"github.com/speechd/speechd/text"
)

// A Part is an encoded model on its way into a pack.
type Part struct {
	Name string
	Data []byte
	Provenance
}

// Save adds parts to the pack in dir, or makes the pack, replacing any parts of
// the same names and keeping the rest.
//
// A part's file is named after its checksum and pack.json is replaced last, so
// a run killed at any point leaves the whole old pack or the whole new one.
func Save(dir, language string, parts ...Part) error {
	m, err := manifestFor(dir, language)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	var outdated []string
	for _, part := range parts {
		sum := checksum(part.Data)
		file := fmt.Sprintf("%s-%s.bin", part.Name, sum[:8])
		if err := files.Write(filepath.Join(dir, file), part.Data); err != nil {
			return err
		}
		if old, ok := m.Parts[part.Name]; ok && old.File != file {
			outdated = append(outdated, old.File)
		}
		m.Parts[part.Name] = entry{File: file, SHA256: sum, Provenance: part.Provenance}
	}
	data, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	if err := files.Write(filepath.Join(dir, manifestFile), append(data, '\n')); err != nil {
		return err
	}
	for _, file := range outdated {
		_ = os.Remove(filepath.Join(dir, file)) // a leftover does no harm
	}
	return nil
}

// CheckDestination returns the error that Save would give for dir because of
// what it holds now, so that a long training run can fail before it starts.
func CheckDestination(dir, language string) error {
	_, err := manifestFor(dir, language)
	return err
}

func manifestFor(dir, language string) (manifest, error) {
	language, err := text.ParseLanguage(language)
	if err != nil {
		return manifest{}, err
	}
	m, err := readManifest(os.DirFS(dir), dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		m = manifest{Language: language, Parts: map[string]entry{}}
	case err != nil:
		return m, err
	case m.Language != language:
		return m, fmt.Errorf("pack %s is for language %s, not %s: choose another folder", dir, m.Language, language)
	}
	m.Format = formatVersion
	return m, nil
}
