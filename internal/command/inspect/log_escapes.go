package inspect

import (
	"cmp"
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
)

// lineEndings are what logs write for CRLF, or for what is left of it, to keep a message on one line.
var lineEndings = [...]string{
	"#015#012", `\\r\\n`, `\r\n`, `\015\012`, `\x0d\x0a`, `\x0D\x0A`, "%0D%0A", "<CR><LF>", "^M^J", "&#13;&#10;", "#012", `\n`, "^M", "\r",
}

var (
	syslogEscape    = regexp.MustCompile(`#0[0-3][0-7]`)
	backslashEscape = regexp.MustCompile(`\\(?:u[0-9a-fA-F]{4}|x[0-9a-fA-F]{2}|[0-3][0-7]{2}|.)`)
	ngrepHeading    = regexp.MustCompile(`^[UT] .*\S+ -> \S+`)
)

// unfold returns the text of a message that a log has put on one line, or ngrep in one block.
func (l *logText) unfold(i int) (string, bool) {
	line := l.lines[i]
	if l.nested {
		return "", false
	}
	if ngrepHeading.MatchString(line) {
		return l.ngrepBlock(i + 1)
	}
	at := startOf(line)
	if at < 0 {
		return "", false
	}
	for _, ending := range lineEndings {
		if _, second, found := strings.Cut(line[at:], ending); found && headerLine.MatchString(second) {
			return unescape(line[at:], ending, line[:at]), true
		}
	}
	return "", false
}

func unescape(text, ending, before string) string {
	switch ending[0] {
	case '#':
		return syslogEscape.ReplaceAllStringFunc(text, func(code string) string { return unquoteChar(`\` + code[1:]) })
	case '\\':
		// The message is a quoted string, as often as not, and ends with that.
		if quote := strings.LastIndexAny(before, `"'`); quote >= 0 && strings.Count(before, before[quote:quote+1])%2 == 1 {
			if end := strings.Index(text, ending+before[quote:quote+1]); end >= 0 {
				text = text[:end+len(ending)]
			}
		}
		if strings.HasPrefix(ending, `\\`) {
			text = backslashEscape.ReplaceAllStringFunc(text, unquoteChar)
		}
		return backslashEscape.ReplaceAllStringFunc(text, unquoteChar)
	default:
		return strings.ReplaceAll(text, ending, "\n")
	}
}

func unquoteChar(escape string) string {
	if strings.ContainsAny(escape, `"'/`) {
		return escape[1:]
	}
	if text, err := strconv.Unquote(`"` + escape + `"`); err == nil {
		return text
	}
	return escape
}

// dots is where ngrep may have written a dot for a CR or an LF: before what can start a line, or at the end.
var dots = regexp.MustCompile(`(\.+)([A-Za-z][\w-]*: |[a-z]=|--|[ \t]*<|$)`)

// ngrepBlock undoes ngrep's default form: indented lines of equal length, with a dot for every control character.
func (l *logText) ngrepBlock(first int) (string, bool) {
	var block strings.Builder
	end := first
	for ; end < len(l.lines) && strings.HasPrefix(l.lines[end], "  "); end++ {
		block.WriteString(strings.TrimRight(l.lines[end][2:], "\r"))
	}
	text := strings.TrimRight(block.String(), " ")
	if startOf(text) != 0 || !strings.Contains(text, "..") {
		return "", false
	}
	for i := first; i < end; i++ {
		l.used[i] = true
	}
	return dots.ReplaceAllStringFunc(text, func(found string) string {
		next := strings.TrimLeft(found, ".")
		switch run := len(found) - len(next); {
		case run == 1 && strings.HasSuffix(next, "<"):
			return "\n" + next
		case run == 1:
			return found
		case run < 4 || strings.HasSuffix(next, ": "): // a value may end in dots of its own
			return found[:run-2] + "\n" + next
		default:
			return found[:run-4] + "\n\n" + next
		}
	}), true
}

// withoutJSON puts the text in place of each JSON record, as Docker, journald and structured loggers write them.
func withoutJSON(text string) string {
	if !strings.Contains(text, `{"`) && !strings.Contains(text, `{ "`) {
		return text
	}
	var b strings.Builder
	for line := range strings.Lines(text) {
		var record struct{ Log, Message, Msg string }
		if strings.HasPrefix(line, "{") && json.Unmarshal([]byte(line), &record) == nil {
			if said := cmp.Or(record.Log, record.Message, record.Msg); said != "" && (strings.Contains(said, "SIP/2.0") || !strings.Contains(line, "SIP/2.0")) {
				line = strings.TrimSuffix(said, "\n") + "\n"
			}
		}
		b.WriteString(line)
	}
	return b.String()
}
