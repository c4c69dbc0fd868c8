package report

import (
	"encoding/json"
	"io"
	"unicode/utf8"

	"github.com/imsloop/imsloop/internal/record/trace"
)

// The names of the JSON files in an --out folder.
const (
	DocumentFile = "report.json"
	MessagesFile = "messages.json" // in the folder of each case
)

// Transcript is the SIP messages of one case, byte for byte.
type Transcript struct {
	Format   int       `json:"format"`
	Messages []Message `json:"messages"`
}

// Message is one SIP message. Its bytes are in Text if they are UTF-8, and in Base64 otherwise.
type Message struct {
	AtMS           int64         `json:"at_ms"`
	Section        trace.Section `json:"section"`
	Step           string        `json:"step"`
	Call           string        `json:"call,omitempty"`
	Label          string        `json:"label"`
	From           trace.Party   `json:"from"`
	To             trace.Party   `json:"to"`
	Transport      string        `json:"transport"`
	Retransmission bool          `json:"retransmission,omitempty"`
	Lost           bool          `json:"lost,omitempty"`
	Text           string        `json:"text,omitempty"`
	Base64         []byte        `json:"base64,omitempty"`
}

// NewTranscript collects the messages of a trace.
func NewTranscript(t *trace.Trace) Transcript {
	messages := []Message{}
	for _, e := range t.Entries {
		if e.Kind == trace.Message {
			messages = append(messages, NewMessage(e))
		}
	}
	return Transcript{Format: Format, Messages: messages}
}

// NewMessage gives an entry its JSON form.
func NewMessage(e trace.Entry) Message {
	m := Message{
		AtMS: e.At.Milliseconds(), Section: e.Section, Step: e.Step, Call: e.Call, Label: e.Label, From: e.From, To: e.To,
		Transport: string(e.Transport), Retransmission: e.Retransmission, Lost: e.Lost,
	}
	if utf8.Valid(e.Raw) {
		m.Text = string(e.Raw)
	} else {
		m.Base64 = e.Raw
	}
	return m
}

// Raw is the message as it was on the wire.
func (m Message) Raw() []byte {
	if m.Base64 != nil {
		return m.Base64
	}
	return []byte(m.Text)
}

// WriteJSON writes the transcript, indented.
func (t Transcript) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(t)
}
