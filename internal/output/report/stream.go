package report

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
)

// The indentation of a case or a file, of its keys, and of the items in its lists.
const (
	resultIndent = "    "
	keyIndent    = resultIndent + "  "
	itemIndent   = keyIndent + "  "
)

// JSONStream writes a Document a result at a time, so that none need be kept. It takes cases or files, not both.
type JSONStream struct {
	w       io.Writer
	started bool
}

// NewJSONStream returns a stream that has written nothing yet.
func NewJSONStream(w io.Writer) *JSONStream { return &JSONStream{w: w} }

// AddCase writes one case.
func (s *JSONStream) AddCase(c Case) error {
	text, err := indented(c, resultIndent)
	if err == nil {
		_, err = s.w.Write(append(s.lead("cases"), text...))
	}
	return err
}

// AddFile writes one inspected file, whose calls are in the spool.
func (s *JSONStream) AddFile(f File, calls *CallSpool) error {
	summary := NewFileSummary(f)
	own, ownErr := itemsOfFile(summary.Findings)
	summary.Findings = []Finding{}
	text, err := indented(summary, resultIndent)
	if err = cmp.Or(ownErr, err); err != nil {
		return err
	}
	head, text := cutInList(text, "findings")
	middle, tail := cutInList(text, "calls")
	w := bufio.NewWriter(s.w) // which keeps its first error for Flush
	_, _ = w.Write(append(s.lead("files"), head...))
	findingsErr := writeList(w, own, calls, itsFindings)
	_, _ = w.Write(middle)
	callsErr := writeList(w, nil, calls, theCall)
	_, _ = w.Write(tail)
	return cmp.Or(findingsErr, callsErr, w.Flush())
}

// cutInList cuts a file's JSON between the brackets of an empty list. No string can hold the line ending before its key.
func cutInList(text []byte, key string) (before, after []byte) {
	start := fmt.Appendf(nil, "\n%s%q: [", keyIndent, key)
	at := bytes.Index(text, start) + len(start)
	return text[:at], text[at:]
}

// writeList writes what goes between the brackets: some items, and then one part of each call.
func writeList(w io.Writer, first []byte, calls *CallSpool, part func(spooledCall) extent) error {
	separator := ""
	write := func(items []byte) (err error) {
		if len(items) > 0 {
			_, err = fmt.Fprintf(w, "%s\n%s%s", separator, itemIndent, items)
			separator = ","
		}
		return err
	}
	err := cmp.Or(write(first), calls.eachText(part, write))
	if err == nil && separator != "" {
		_, err = io.WriteString(w, "\n"+keyIndent)
	}
	return err
}

// itemsOfFile is the text of some items in one of a file's lists.
func itemsOfFile[T InspectedCall | Finding](items []T) ([]byte, error) {
	texts := make([][]byte, len(items))
	for i, item := range items {
		var err error
		if texts[i], err = indented(item, itemIndent); err != nil {
			return nil, err
		}
	}
	return bytes.Join(texts, []byte(",\n"+itemIndent)), nil
}

func indented[T Case | InspectedFile | InspectedCall | Finding](value T, indent string) ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent(indent, "  ")
	err := encoder.Encode(value)
	return bytes.TrimSuffix(text.Bytes(), []byte("\n")), err
}

// lead is the text that goes before the next result.
func (s *JSONStream) lead(list string) []byte {
	before := ","
	if !s.started {
		before, s.started = opening(list), true
	}
	return []byte(before + "\n" + resultIndent)
}

func opening(list string) string { return fmt.Sprintf("{\n  \"format\": %d,\n  %q: [", Format, list) }

// Ending is the text that makes a whole document of what has been written.
func (s *JSONStream) Ending() string {
	if !s.started {
		return opening("cases") + "]\n}\n"
	}
	return "\n  ]\n}\n"
}
