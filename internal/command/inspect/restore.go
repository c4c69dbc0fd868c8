package inspect

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

// restored is a pasted message as it probably was on the wire.
type restored struct {
	message       string
	binaryInDoubt bool // pasting may have changed the octets of its body
}

// restore gives a pasted message back its CRLFs. Of the ways to do that to a body, it takes one that yields the
// stated Content-Length; if none does, it makes the header say the length that there is.
func restore(text string) restored {
	head, body := cutHead(text)
	m, err := sip.Parse([]byte(head))
	if err != nil {
		return restored{message: head}
	}
	stated, hasLength := sdp.Number(m.Get("Content-Length"))
	whole := withCRLF(body, func(string) bool { return true })
	for _, candidate := range [...]string{whole, withCRLF(body, isText), body} {
		if !hasLength || stated > len(candidate) {
			continue
		}
		kept, rest := candidate[:stated], candidate[stated:]
		if m.ContentType() == sip.SDPType && !strings.HasSuffix(kept, "\n") {
			continue
		}
		endsLine := stated == 0 && !m.Has("Content-Type") || strings.HasSuffix(kept, "\n") && !continuesSDP(rest)
		if strings.TrimSpace(rest) == "" && (candidate == whole || !isText(body)) || endsLine && candidate == whole {
			return restored{message: head + kept}
		}
	}
	if whole = strings.TrimRight(whole, " \t\r\n"); whole != "" {
		whole += "\r\n"
	}
	if h, _ := m.Find("Content-Length"); hasLength {
		line := m.LineText(h.Line)
		head = strings.Replace(head, "\n"+line+"\r", "\n"+strings.Replace(line, h.Value, strconv.Itoa(len(whole)), 1)+"\r", 1)
	}
	return restored{message: head + whole, binaryInDoubt: m.ContentType() != sip.SDPType && !isText(body)}
}

// cutHead returns the head with CRLF line endings and its empty line, and the body untouched.
func cutHead(text string) (head, body string) {
	var b strings.Builder
	for text != "" {
		var line string
		line, text, _ = strings.Cut(text, "\n")
		if strings.TrimSpace(line) == "" {
			break
		}
		// A space ends a status line that has no reason, and may end a field that has no value.
		if line = strings.TrimRight(line, "\r"); strings.Count(strings.TrimSpace(line), " ") > 1 || b.Len() > 0 && !strings.HasSuffix(line, ": ") {
			line = strings.TrimRight(line, " \t")
		}
		b.WriteString(line + "\r\n")
	}
	return b.String() + "\r\n", text
}

// withCRLF ends in CRLF the chosen lines, and any line that comes before a multipart delimiter.
func withCRLF(body string, chosen func(line string) bool) string {
	var b strings.Builder
	for body != "" {
		line, rest, _ := strings.Cut(body, "\n")
		if chosen(line) || strings.HasPrefix(rest, "--") {
			line = strings.TrimRight(line, "\r") + "\r"
		}
		b.WriteString(line + "\n")
		body = rest
	}
	return b.String()
}

func isText(s string) bool {
	return utf8.ValidString(s) && !strings.ContainsFunc(s, func(r rune) bool {
		return r == utf8.RuneError || r < ' ' && r != '\t' && r != '\r' && r != '\n'
	})
}

func continuesSDP(rest string) bool { return len(rest) > 1 && rest[1] == '=' }

// plainSpaces undoes the non-breaking spaces of a web page or a document. It leaves binary lines alone.
func plainSpaces(text string) string {
	var b strings.Builder
	for line := range strings.Lines(text) {
		if isText(line) {
			line = strings.ReplaceAll(line, "\u00a0", " ")
		}
		b.WriteString(line)
	}
	return b.String()
}

// listMarks are what a mail, a log or a clause puts in front of each line of an SDP.
const listMarks = " \t\u00a0>-\u2013\u2022"

func withoutMarks(description string) string {
	var b strings.Builder
	for line := range strings.Lines(description) {
		b.WriteString(strings.TrimLeft(line, listMarks))
	}
	return b.String()
}
