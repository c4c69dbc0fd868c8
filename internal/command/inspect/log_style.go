package inspect

import (
	"regexp"
	"slices"
	"strings"
)

// marginMarks are what an editor or a mail puts before a line.
const marginMarks = " \t>"

// maxHeadLines is how far below a start line its Via, Call-ID or CSeq is looked for.
const maxHeadLines = 64

// logStyle is how the lines of one message are decorated.
type logStyle struct {
	logged  bool
	opening string // before the start line
	prefix  string // before each other line, apart from its numbers
	suffix  string // stands for the CR
	spacing int    // blank lines after each line
}

// anchor is a header that every message has. What stands before it on its line is the log's.
var anchor = regexp.MustCompile(`(?i)(?:^|[^\w-])((?:via|v)[ \t]*:[ \t]*SIP[ /]|call-id[ \t]*:|cseq[ \t]*:[ \t]*\d)`)

// suffixes are what ngrep, cat and logs write for a CR.
var suffixes = [...]string{"^M$", "^M", `\r\n`, `\r`, "#015#012", "#015", "<CR><LF>", "<CR>", "$", "."}

// styleAt works out the style of the message whose start line is at a place, and reports whether headers follow it.
func (l *logText) styleAt(first, at int) (logStyle, bool) {
	opening := l.lines[first][:at]
	s := logStyle{opening: opening, prefix: opening, logged: l.nested || strings.Trim(opening, marginMarks) != ""}
	prefix, anchorLine, found := l.prefixBelow(first, opening)
	if found {
		s.prefix = prefix
		start, anchorLine := strings.TrimRight(l.lines[first], " \t\r"), strings.TrimRight(anchorLine, " \t\r")
		if i := slices.IndexFunc(suffixes[:], func(end string) bool { return strings.HasSuffix(start, end) && strings.HasSuffix(anchorLine, end) }); i >= 0 {
			s.suffix, s.logged = suffixes[i], true
		}
		s.logged = s.logged || strings.Trim(prefix, marginMarks) != ""
	}
	r := messageReader{logText: l, logStyle: s, at: first}
	for next, text := r.ownLine(first); next >= 0 && s.spacing < maxHeadLines; next, text = r.ownLine(next) {
		if isBlank(text) {
			s.spacing++
			continue
		}
		// A blank line below the first header too tells double spacing from a message without headers.
		if _, below := r.ownLine(next); s.spacing == 0 || found && isBlank(below) {
			return s, found && (!s.logged || headerLine.MatchString(text)) || !s.logged && headerLine.MatchString(text)
		}
		break
	}
	s.spacing = 0
	return s, false
}

// prefixBelow finds the prefix of the header lines. Where several sources write to one log,
// it prefers one that the start line has too.
func (l *logText) prefixBelow(first int, opening string) (prefix, line string, found bool) {
	const maxInterleaved, maxPrefix = 3, 512
	var starts []string // of other messages, on the way
	for i := first + 1; i < min(first+maxHeadLines, len(l.lines)) && len(starts) < maxInterleaved; i++ {
		place := anchor.FindStringSubmatchIndex(l.lines[i][:min(len(l.lines[i]), maxPrefix)])
		if l.used[i] || place == nil {
			if !l.used[i] && startOf(l.lines[i]) >= 0 {
				starts = append(starts, l.lines[i])
			}
			continue
		}
		candidate := l.lines[i][:place[2]]
		if slices.ContainsFunc(starts, func(start string) bool { return hasShape(start, candidate) }) {
			continue
		}
		if hasShape(opening, strings.TrimRight(candidate, " \t")) {
			return candidate, l.lines[i], true
		}
		if !found && len(starts) == 0 && hasShape(l.lines[first+1], candidate) {
			prefix, line, found = candidate, l.lines[i], true
		}
	}
	return prefix, line, found
}

func (s logStyle) withoutSuffix(line string) string {
	if s.suffix == "" {
		return line
	}
	return strings.TrimSuffix(strings.TrimRight(line, " \t\r"), s.suffix)
}

func hasShape(line, prefix string) bool {
	_, ok := cutShape(line, prefix)
	return ok
}

// cutShape takes a prefix off a line. Numbers such as the time may differ, and with them the spaces that align them,
// but not the number in a name such as pcscf-2. The spaces that end the prefix are missing on an empty line.
func cutShape(line, prefix string) (rest string, ok bool) {
	const digits, spaces = "0123456789", " \t"
	pattern := strings.TrimRight(prefix, spaces)
	for at := 0; at < len(pattern); {
		next := pattern[at:]
		switch number := len(next) - len(strings.TrimLeft(next, digits)); {
		case next[0] == ' ' || next[0] == '\t':
			line, at = strings.TrimLeft(line, spaces), at+1
		case number > 0 && !endsInName(pattern[:at]):
			line = strings.TrimLeft(line, spaces)
			if rest = strings.TrimLeft(line, digits); rest == line {
				return "", false
			}
			line, at = rest, at+number
		default:
			if line, ok = strings.CutPrefix(line, next[:max(number, 1)]); !ok {
				return "", false
			}
			at += max(number, 1)
		}
	}
	margin := min(len(prefix)-len(pattern), len(line)-len(strings.TrimLeft(line, spaces)))
	return line[margin:], pattern != "" || margin == len(prefix) || isBlank(line)
}

func endsInName(s string) bool {
	s = strings.TrimRight(s, "-_")
	return len(s) > 1 && s[len(s)-1] >= 'a' && s[len(s)-1] <= 'z' && s[len(s)-2] >= 'a'
}
