package inspect

import (
	"regexp"
	"strings"
)

// recovered is a message cut out of a log or a paste. Its line endings and length are still to be restored.
type recovered struct {
	text      string
	logged    bool // a log has been at it, and not just an editor or a mail
	cutShort  bool // it stops among its headers
	shortBody bool // its body does not have the stated length
}

// logText is a text that is searched for messages. A line is used once it belongs to one.
type logText struct {
	lines []string // without their LF
	used  []bool
	// nested marks the text of one line of a log, whose escapes have been undone.
	nested bool
}

var (
	knownStart = regexp.MustCompile(`(?:INVITE|ACK|BYE|CANCEL|OPTIONS|REGISTER|PRACK|UPDATE|INFO|SUBSCRIBE|NOTIFY|REFER|MESSAGE|PUBLISH) \S+ SIP/2\.0|SIP/2\.0 [1-6]\d\d\b`)
	otherStart = regexp.MustCompile(`(?:^| )([A-Z]{3,} (?:sips?|tel|urn):\S+ SIP/2\.0)`)
	headerLine = regexp.MustCompile(`^[A-Za-z][\w.!%*+'~-]*[ \t]*:`)
	hexDump    = regexp.MustCompile(hexDumpLine)
	colourCode = regexp.MustCompile("\x1b\\[[0-9;]*[mK]")
)

// startOf finds a start line that ends a line of text, or that escaped line endings follow. It returns -1 for none.
func startOf(line string) int {
	if !strings.Contains(line, "P/") && !strings.Contains(line, "p/") {
		return -1
	}
	if strings.Contains(line, "SIP/2.0") {
		if found := knownStart.FindStringIndex(line); found != nil {
			return found[0]
		}
		if found := otherStart.FindStringSubmatchIndex(line); found != nil {
			return found[2]
		}
	}
	if bare := strings.TrimLeft(line, marginMarks); isStartLine(bare) {
		return len(line) - len(bare)
	}
	return -1
}

// recoverMessages finds the messages in a text, and reports whether there is anything else in it.
func recoverMessages(text string) (messages []recovered, other bool) {
	return newLogText(plainSpaces(withoutJSON(text)), false).messages()
}

func newLogText(text string, nested bool) *logText {
	if strings.Contains(text, "\x1b[") {
		text = colourCode.ReplaceAllString(text, "")
	}
	lines := strings.Split(strings.TrimSuffix(text, "\n"), "\n")
	return &logText{lines: lines, used: make([]bool, len(lines)), nested: nested}
}

func (l *logText) messages() (messages []recovered, other bool) {
	for i, line := range l.lines {
		if l.used[i] || isBlank(line) {
			continue
		}
		if text, ok := l.unfold(i); ok {
			inner, _ := newLogText(text, true).messages()
			messages = append(messages, inner...)
		} else if m, ok := l.messageAt(i, len(messages) == 0 && !other); ok {
			messages = append(messages, m)
		} else {
			other = true
		}
	}
	return messages, other
}

// messageAt reads the message that starts on a line. A start line that no header follows is only
// a log's mention of a message, unless the text opens with it.
func (l *logText) messageAt(first int, opensText bool) (recovered, bool) {
	at := startOf(l.lines[first])
	if at < 0 || hexDump.MatchString(l.lines[first][:at]) {
		return recovered{}, false
	}
	style, ok := l.styleAt(first, at)
	if !ok && (!opensText || style.logged) {
		return recovered{}, false
	}
	r := &messageReader{logText: l, logStyle: style, at: first}
	r.keep(style.withoutSuffix(l.lines[first][at:]))
	m := recovered{logged: style.logged}
	if m.cutShort = !r.readHead() && style.logged; !m.cutShort {
		m.shortBody = !r.readBody() && style.logged
	}
	m.text = strings.Join(r.kept, "\n") + "\n"
	return m, true
}

func isBlank(line string) bool { return strings.TrimSpace(line) == "" }
