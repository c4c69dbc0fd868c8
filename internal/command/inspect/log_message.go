package inspect

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

// maxForeignLines is how many lines of other sources may lie between two lines of a message.
const maxForeignLines = 200

// messageReader collects the lines of one message. A log may have dropped its blank lines, and may go on right after it.
type messageReader struct {
	*logText
	logStyle
	at   int // the last line taken
	kept []string
}

// ownLine returns the first line after another that has the message's prefix, without its decoration; -1 if there is none.
func (r *messageReader) ownLine(after int) (int, string) {
	const stampSize = 8
	bare := isBlank(r.prefix)
	// Where only the start line has a prefix, the log's other lines begin as that does.
	stamped := bare && len(r.opening) >= stampSize && strings.ContainsAny(r.opening[:stampSize], "0123456789")
	for i := after + 1; i < min(after+maxForeignLines+2, len(r.lines)); i++ {
		text, own := cutShape(r.lines[i], r.prefix)
		switch {
		case r.used[i]:
		case own && (!stamped || !hasShape(r.lines[i], r.opening[:stampSize])):
			return i, r.withoutSuffix(text)
		case bare && startOf(r.lines[i]) >= 0:
			return -1, ""
		}
	}
	return -1, ""
}

// keep adds the text of the current line to the message, and passes the blank lines of double spacing.
func (r *messageReader) keep(text string) {
	r.used[r.at], r.kept = true, append(r.kept, text)
	for range r.spacing {
		if next, text := r.ownLine(r.at); next >= 0 && isBlank(text) {
			r.at, r.used[next] = next, true
		}
	}
}

// following is the text of the next line after this one that is not spacing.
func (r *messageReader) following(line int) (text string) {
	for range r.spacing + 1 {
		if line, text = r.ownLine(line); line < 0 || !isBlank(text) {
			break
		}
	}
	return text
}

// writtenAtOnce reports whether a line has the very prefix of the last one, time included. A line that is
// out of place in a message is then its sender's mistake, and otherwise a remark of the log's.
func (r *messageReader) writtenAtOnce(line int) bool {
	return !r.logged || strings.HasPrefix(r.lines[line], r.prefix) && strings.HasPrefix(r.lines[r.at], r.prefix)
}

// readHead reports whether the head is whole.
func (r *messageReader) readHead() (whole bool) {
	hasLength := false
	for i, text := r.ownLine(r.at); i >= 0; i, text = r.ownLine(max(i, r.at)) {
		name, _, _ := strings.Cut(text, ":")
		name = sip.CanonicalName(strings.TrimSpace(name))
		isHeader, isKnown := headerLine.MatchString(text), sip.CanonicalName(strings.ToLower(name)) == sip.CanonicalName(strings.ToUpper(name))
		switch {
		case isBlank(text):
			r.at = i
			r.keep("")
			return true
		case strings.HasPrefix(text, "v=0"), strings.HasPrefix(text, "<?xml"):
			r.kept = append(r.kept, "")
			return true
		case isHeader && isKnown:
		case startOf(text) >= 0:
			r.kept = append(r.kept, "")
			return hasLength
		case isHeader && (!r.logged || strings.Contains(name, "-") || !hasLength && r.writtenAtOnce(i)), text[0] == ' ', text[0] == '\t':
		case hasLength && (r.logged || !headerLine.MatchString(r.following(i))):
			r.kept = append(r.kept, "")
			return true
		case !r.logged, r.writtenAtOnce(i) && headerLine.MatchString(r.following(i)):
		default:
			continue
		}
		r.at, hasLength = i, hasLength || name == "Content-Length"
		r.keep(text)
	}
	r.kept = append(r.kept, "")
	return hasLength
}

// readBody reports whether the body has the length that the head states.
func (r *messageReader) readBody() (whole bool) {
	head, _ := cutHead(strings.Join(r.kept, "\n"))
	m, err := sip.Parse([]byte(head))
	if err != nil {
		return true
	}
	stated, hasLength := sdp.Number(m.Get("Content-Length"))
	_, first := r.ownLine(r.at)
	switch kind, _ := sip.ParseValue(m.Get("Content-Type")); {
	case m.ContentType() == sip.SDPType, strings.HasPrefix(first, "v=0") && (stated > 0 || !hasLength):
		return r.readSDP(stated)
	case kind.Params.Has("boundary"):
		return r.readParts("--" + kind.Params.Get("boundary"))
	case hasLength:
		return r.readOctets(stated, strings.HasPrefix(m.ContentType(), "message/"))
	default:
		return true
	}
}

func wireSize(line string) int { return len(strings.TrimRight(line, "\r")) + len("\r\n") }

func (r *messageReader) readSDP(stated int) (whole bool) {
	size := 0
	for i, text := r.ownLine(r.at); i >= 0; i, text = r.ownLine(max(i, r.at)) {
		goesOn := size < stated && continuesSDP(r.following(i))
		switch {
		case continuesSDP(text):
		case startOf(text) >= 0:
			return size >= stated
		case size+wireSize(text) == stated, goesOn && r.writtenAtOnce(i):
		case goesOn:
			continue
		default:
			return size >= stated
		}
		r.at, size = i, size+wireSize(text)
		r.keep(text)
	}
	return size >= stated
}

// readParts reads a multipart body, and puts back the blank line after the headers of a part.
func (r *messageReader) readParts(delimiter string) (whole bool) {
	inHead, mayQuote := false, false
	for i, text := r.ownLine(r.at); i >= 0 && (mayQuote || startOf(text) < 0); i, text = r.ownLine(r.at) {
		line := strings.TrimSpace(text)
		if inHead && !headerLine.MatchString(text) && !strings.HasPrefix(text, " ") {
			if inHead = false; line != "" && r.logged {
				r.kept = append(r.kept, "")
			}
		}
		mayQuote = mayQuote && line != delimiter || inHead && strings.Contains(line, "message/")
		r.at, inHead = i, inHead || line == delimiter
		if r.keep(text); line == delimiter+"--" {
			return true
		}
	}
	return false
}

// readOctets reads a body that only its length ends. That may count a CRLF or an LF for each line, and none for the last.
func (r *messageReader) readOctets(stated int, mayQuote bool) (whole bool) {
	var lines []int
	var texts []string
	withCRLF, withLF, fit := 0, 0, 0
	for i, text := r.ownLine(r.at); i >= 0 && withLF < stated; i, text = r.ownLine(i) {
		if startOf(text) >= 0 && (!mayQuote || len(lines) > 0) {
			break
		}
		lines, texts = append(lines, i), append(texts, text)
		withCRLF, withLF = withCRLF+wireSize(text), withLF+wireSize(text)-1
		if slices.Contains([]int{withCRLF, withCRLF - 2, withLF, withLF - 1}, stated) && (fit == 0 || strings.Contains(text, "</")) {
			fit = len(lines)
		}
		for range r.spacing {
			if next, text := r.ownLine(i); next >= 0 && isBlank(text) {
				i = next
			}
		}
	}
	if whole = fit > 0 || stated == 0; !whole {
		fit = len(lines)
		// What follows the last closing tag is not XML.
		for n, text := range texts {
			if strings.Contains(text, "</") {
				fit = n + 1
			}
		}
	}
	for n, i := range lines[:fit] {
		r.at = i
		r.keep(texts[n])
	}
	return whole
}
