package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
)

// JSONStream writes a Document a result at a time, so that none need be kept. It takes cases or files, not both.
type JSONStream struct {
	w       io.Writer
	started bool
}

// NewJSONStream returns a stream that has written nothing yet.
func NewJSONStream(w io.Writer) *JSONStream { return &JSONStream{w: w} }

// AddCase writes one case.
func (s *JSONStream) AddCase(c Case) error { return addResult(s, "cases", c) }

// AddFile writes one inspected file.
func (s *JSONStream) AddFile(f InspectedFile) error { return addResult(s, "files", f) }

func addResult[T Case | InspectedFile](s *JSONStream, list string, result T) error {
	const indent = "    "
	text := bytes.NewBufferString(",\n" + indent)
	if !s.started {
		text, s.started = bytes.NewBufferString(opening(list)+"\n"+indent), true
	}
	encoder := json.NewEncoder(text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent(indent, "  ")
	if err := encoder.Encode(result); err != nil {
		return err
	}
	_, err := s.w.Write(bytes.TrimSuffix(text.Bytes(), []byte("\n")))
	return err
}

func opening(list string) string { return fmt.Sprintf("{\n  \"format\": %d,\n  %q: [", Format, list) }

// Ending is the text that makes a whole document of what has been written.
func (s *JSONStream) Ending() string {
	if !s.started {
		return opening("cases") + "]\n}\n"
	}
	return "\n  ]\n}\n"
}
