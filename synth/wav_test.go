package synth_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/speechd/speechd/dsp"
	"github.com/speechd/speechd/synth"
)

func TestWriteWAVToEveryKindOfOutput(t *testing.T) {
	p := builtinPack(t, "amh")
	speak := func() *synth.Utterance { return must(p.Say("ሰላም"))(t) }
	want := must(speak().Audio())(t)
	var piped bytes.Buffer
	if err := speak().WriteWAV(&piped); err != nil {
		t.Fatal(err)
	}
	outputs := map[string][]byte{"pipe": piped.Bytes()}
	for name, flag := range map[string]int{"file": 0, "appended": os.O_APPEND} {
		path := filepath.Join(t.TempDir(), name)
		f := must(os.OpenFile(path, os.O_CREATE|os.O_WRONLY|flag, 0o600))(t)
		if err := errors.Join(speak().WriteWAV(f), f.Close()); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		outputs[name] = must(os.ReadFile(path))(t)
	}
	for name, data := range outputs {
		if got, err := dsp.DecodeAudio(bytes.NewReader(data)); len(got.Samples) != len(want.Samples) {
			t.Errorf("%s: got %d of %d samples, %v", name, len(got.Samples), len(want.Samples), err)
		}
	}
	if header := dsp.EncodeWAV(want)[:44]; !bytes.HasPrefix(outputs["file"], header) {
		t.Error("the header of a file does not give its length")
	}
}

// A failingDisk takes the samples, and then fails on the header.
type failingDisk struct{ *os.File }

var errDisk = errors.New("input/output error")

func (failingDisk) WriteAt(p []byte, _ int64) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	return 0, errDisk
}

func TestWriteWAVReportsAHeaderThatWasNotWritten(t *testing.T) {
	f := must(os.Create(filepath.Join(t.TempDir(), "a.wav")))(t)
	defer f.Close()
	if err := must(builtinPack(t, "amh").Say("ሰላም"))(t).WriteWAV(failingDisk{f}); !errors.Is(err, errDisk) {
		t.Errorf("got %v", err)
	}
}
