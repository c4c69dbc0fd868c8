package diff

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

var (
	identifier = pattern(`(?i)\b(tag|branch|c?nonce|nextnonce|opaque|response|rspauth|auts|spi-[cs]|gr|icid-value)=("?)([^;,<>\s"&]+)`)
	tempGRUU   = pattern(`(temp-gruu(?: uri)?="sips?:)([^@"]+)`)
	uuidUser   = pattern(`(?i)sips?:([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})@`)
	escapedTag = pattern(`(?i)(-tag%3D)([^%;&>]+)`) // of Replaces within Refer-To
	portParam  = pattern(`(?i)\b(port-[cs]=|rport=)\d+`)
	hostPort   = pattern(`(?i)((?:sips?:|@|/(?:UDP|TCP) )(?:\[[0-9a-f:.]+\]|[a-z0-9.-]+):)\d+`)
	mediaPort  = pattern(`(\bm=\w+ |\ba=rtcp:)[1-9]\d*`)
	isoTime    = pattern(`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[\d.]*`)
	origin     = pattern(`^(o=\S+ )(\d+) (\d+)`)
	duration   = pattern(`\b\d+(\.\d+)? ?(ms|s)\b`)
	word       = pattern(`[\w.+/-]{5,}\w=*`)
	digest     = pattern(`^[0-9a-f]{16,}$`)
	number     = pattern(`\b\d+(\.\d+)?\b`)
)

// pattern compiles an expression when it is first used, so that other commands do not pay for it as they start.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

// minToken is the shortest value that is replaced wherever it stands. A shorter one could be part of anything.
const minToken = 6

// masked is the messages of a run with a name in place of each value that a seed changes.
// A value keeps its name throughout, so a wrong tag or a counter that skips still shows.
type masked struct {
	keys    []messageKey
	indices []int // among the messages given
	lines   [][]string

	names  map[string]string // by value
	counts map[string]int    // of the names given, by kind
	tokens []string          // value, name, value, name: those replaced wherever they stand
	starts map[counter]int64
	near   map[int64]bool // the values of counters, and their neighbours
}

type messageKey struct {
	from, to    trace.Party
	step, label string
}

// counter is a sequence that starts anywhere.
type counter struct {
	name   string
	owner  trace.Party
	within string
}

func mask(messages []report.Message) *masked {
	m := &masked{names: map[string]string{}, counts: map[string]int{}, starts: map[counter]int64{}, near: map[int64]bool{}}
	arrived := map[string]bool{}
	for _, message := range messages {
		if !message.Retransmission && !message.Lost {
			arrived[string(message.Raw())] = true
		}
	}
	for i, message := range messages {
		// The SS first knows of a UE's message when a copy arrives, and records that one as the original.
		if !message.Retransmission && (!message.Lost || !arrived[string(message.Raw())]) {
			m.keys = append(m.keys, messageKey{message.From, message.To, message.Step, message.Label})
			m.indices = append(m.indices, i)
			m.lines = append(m.lines, m.message(message))
		}
	}
	return m
}

func (m *masked) message(message report.Message) []string {
	raw := message.Raw()
	parsed, err := sip.Parse(raw)
	if err != nil {
		return splitLines(raw)
	}
	m.token("call-id", parsed.CallID())
	if contentType, _ := sip.ParseValue(parsed.Get("Content-Type")); contentType.Params.Has("boundary") {
		m.token("boundary", contentType.Params.Get("boundary"))
	}
	for _, part := range parsed.Parts() {
		m.token("content-id", part.ContentID)
		if fields, ok := msdFields(part); ok {
			raw = bytes.Replace(raw, part.Body, fields, 1)
		}
	}
	lines := splitLines(raw)
	for i, line := range lines {
		lines[i] = m.values(m.counters(line, message, parsed), parsed.CSeq().Method)
	}
	for _, h := range parsed.Headers {
		if value, ok := m.header(h, message, parsed); ok && h.Line <= len(lines) {
			name, _, _ := strings.Cut(lines[h.Line-1], ":")
			lines[h.Line-1] = name + ": " + value
		}
	}
	return lines
}

// splitLines keeps the sign of every ending other than CRLF.
func splitLines(raw []byte) []string {
	var lines []string
	for line := range strings.Lines(string(raw)) {
		text, ok := strings.CutSuffix(line, "\r\n")
		if !ok {
			text = strings.TrimSuffix(line, "\n") + " <no CRLF>"
		}
		lines = append(lines, terminal.Safe(text))
	}
	return lines
}

// header masks the fields whose whole value depends on the seed.
func (m *masked) header(h sip.Header, message report.Message, parsed *sip.Message) (string, bool) {
	requester, responder := message.From, message.To
	if !parsed.IsRequest() {
		requester, responder = responder, requester
	}
	cseq := func(c sip.CSeq) string {
		return m.count(counter{"cseq", requester, parsed.CallID()}, int64(c.Number)) + " " + c.Method
	}
	rseq := func(n uint32, of sip.CSeq) string {
		return m.count(counter{"rseq", responder, parsed.CallID() + parsed.ToTag() + of.String()}, int64(n))
	}
	switch h.Name {
	case "Call-ID":
		return m.name("call-id", h.Value), h.Value != ""
	case "CSeq":
		c, err := sip.ParseCSeq(h.Value)
		return cseq(c), err == nil
	case "RSeq":
		n, ok := parsed.RSeq()
		return rseq(n, parsed.CSeq()), ok
	case "RAck":
		r, ok := parsed.RAck()
		return rseq(r.RSeq, r.CSeq) + " " + cseq(r.CSeq), ok
	case "Content-Length":
		return "<length>", len(parsed.Tail) > 0 && h.Value == strconv.Itoa(len(parsed.Tail))
	case "Date":
		return "<time>", true
	default:
		return "", false
	}
}

// counters masks the o= line.
func (m *masked) counters(line string, message report.Message, parsed *sip.Message) string {
	o := origin().FindStringSubmatch(line)
	if o == nil {
		return line
	}
	version, err := strconv.ParseInt(o[3], 10, 64)
	if err != nil {
		return line
	}
	id, _ := strconv.ParseInt(o[2], 10, 64)
	m.near[id] = true
	return o[1] + m.name(string(message.From)+" session", "o="+string(message.From)+o[2]) + " " +
		m.count(counter{"version", message.From, parsed.CallID()}, version) + line[len(o[0]):]
}

// values masks identifiers, ports and times wherever they stand in a line.
func (m *masked) values(line, method string) string {
	for _, gruu := range tempGRUU().FindAllStringSubmatch(line, -1) {
		m.token("temp-gruu", gruu[2])
	}
	for _, contact := range uuidUser().FindAllStringSubmatch(line, -1) { // a UE draws one for each registration
		m.token("contact", contact[1])
	}
	for i := 0; i < len(m.tokens); i += 2 {
		line = strings.ReplaceAll(line, m.tokens[i], m.tokens[i+1])
	}
	line = identifier().ReplaceAllStringFunc(line, func(match string) string {
		parts := identifier().FindStringSubmatch(match)
		kind, value, cookie := strings.ToLower(parts[1]), parts[3], ""
		if kind == "branch" {
			// Counted by method, so that one more request does not rename all that follow.
			kind = method
			if strings.HasPrefix(value, sip.MagicCookie) {
				cookie = sip.MagicCookie
			}
		}
		return parts[1] + "=" + parts[2] + cookie + m.name(kind, value)
	})
	line = escapedTag().ReplaceAllStringFunc(line, func(match string) string {
		parts := escapedTag().FindStringSubmatch(match)
		return parts[1] + m.name("tag", parts[2])
	})
	for _, port := range []*regexp.Regexp{portParam(), hostPort(), mediaPort()} {
		line = port.ReplaceAllStringFunc(line, func(match string) string {
			before := strings.TrimRight(match, "0123456789")
			n, _ := strconv.ParseInt(match[len(before):], 10, 64)
			m.near[n] = true
			return before + "<port>"
		})
	}
	return isoTime().ReplaceAllString(line, "<time>")
}

// prose masks the text of a finding. Every figure of a measured one goes by chance.
func (m *masked) prose(text string, measured bool) string {
	text = duration().ReplaceAllString(m.values(text, "branch"), "<time>")
	text = word().ReplaceAllStringFunc(text, func(w string) string {
		if _, named := m.names[w]; named || digest().MatchString(w) {
			return "<id>"
		}
		return w
	})
	return number().ReplaceAllStringFunc(text, func(digits string) string {
		if n, _ := strconv.ParseInt(digits, 10, 64); measured || n > 0 && m.near[n] {
			return "<n>"
		}
		return digits
	})
}

// name returns the name of a value, and gives it the next of its kind if it has none.
func (m *masked) name(kind, value string) string {
	name, ok := m.names[value]
	if !ok {
		m.counts[kind]++
		name = fmt.Sprintf("<%s#%d>", kind, m.counts[kind])
		m.names[value] = name
	}
	return name
}

func (m *masked) token(kind, value string) {
	if _, known := m.names[value]; !known && len(value) >= minToken {
		m.tokens = append(m.tokens, value, m.name(kind, value))
	}
}

// count writes a counter's value as its distance from the first.
func (m *masked) count(c counter, value int64) string {
	start, ok := m.starts[c]
	if !ok {
		start, m.starts[c] = value, value
	}
	m.near[value-1], m.near[value], m.near[value+1] = true, true, true
	return fmt.Sprintf("<%s%+d>", c.name, value-start)
}
