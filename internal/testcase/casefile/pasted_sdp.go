package casefile

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

// pastedPatterns describe what a clause prints around its rows. Only a user's file needs them.
type pastedPatterns struct {
	heading, note, caption, reference, sdpStart, citation *regexp.Regexp
	row, body, sameStep, sameContact, sameRows, copied    *regexp.Regexp
}

var pasted = sync.OnceValue(func() *pastedPatterns {
	return &pastedPatterns{
		heading: regexp.MustCompile(`(?i)(^|\s)((session|time|media) description ?:|attributes for [a-z ]+:|` +
			`the following sdp[^.:]*[.:]*( \[note[^]]*\])?|(contents? )?if present ?:|sdp body not checked\.?)`),
		note:      regexp.MustCompile(`(^|\s)(Note|NOTE) ?\d*[a-z]? ?:.*$`),
		caption:   regexp.MustCompile(`(?i)^(header/param|value/remark|cond|rel|reference|derivation path:.*|[-|: ]*)$`),
		reference: regexp.MustCompile(`^((3GPP )?(RFC|TS) ?[\d.-]+ ?\[\w+\][ ,]*)+$|^Rel-\d+$`),
		sdpStart:  regexp.MustCompile(`^[vosiuepcbtrzkma]=`),
		citation:  regexp.MustCompile(` ?\[Note[^]]*\]`),

		row:         regexp.MustCompile(`^[A-Za-z][^:]*:(\s|$)|^[A-Z][\w-]*:`),
		body:        regexp.MustCompile(`(?i)^message[- ]body\b:?`),
		sameStep:    regexp.MustCompile(`(?i)^(the )?same value .*\bstep (\w+)\.?$`),
		sameContact: regexp.MustCompile(`(?i)^(the )?same .*\bcontact header\b`),
		sameRows:    regexp.MustCompile(`(?i)^same .*specified in step (\w+)`),
		copied:      regexp.MustCompile(`(?i)\bcopied from\b`),
	}
})

// cells returns the text of a line without notes, and without the rules and captions of a printed table.
func cells(line string) []string {
	var all []string
	line = pasted().note.ReplaceAllString(table.WithoutTypography(line), "")
	for cell := range strings.SplitSeq(" "+line+" ", " | ") {
		if cell = strings.TrimSpace(cell); !pasted().caption.MatchString(cell) && !pasted().reference.MatchString(cell) {
			all = append(all, cell)
		}
	}
	return all
}

func isComment(line string) bool { return strings.HasPrefix(strings.TrimSpace(line), "#") }

// unpasteSDP gives one line for each row of an SDP table as a clause prints it. A table that a user typed stays as it is.
func unpasteSDP(lines []yamlfile.TextLine, s *Step) []yamlfile.TextLine {
	var rows []yamlfile.TextLine
	inNote, inProse := false, false
	for _, l := range lines {
		if isComment(l.Text) {
			continue
		}
		for _, cell := range cells(l.Text) {
			for _, item := range splitSDP(cell) {
				isRow := pasted().sdpStart.MatchString(item)
				// A note may run over several lines, and other prose is one mistake however long it is.
				if isRow || !inNote && (!inProse || !isProse(item)) {
					rows = append(rows, yamlfile.TextLine{Text: restate(item, s), Line: l.Line})
				}
				inNote, inProse = inNote && !isRow, !isRow && isProse(item)
			}
		}
		inNote = pasted().note.MatchString(l.Text) || inNote && strings.TrimSpace(l.Text) != ""
	}
	return rows
}

// isProse reports whether a text has the run of words that a sentence has and a protocol's line has not.
func isProse(text string) bool {
	run := 0
	for word := range strings.FieldsSeq(strings.ToLower(text)) {
		if run++; strings.Trim(word, "abcdefghijklmnopqrstuvwxyz.,") != "" {
			run = 0
		}
		if run == 3 {
			return true
		}
	}
	return false
}

// splitSDP parts SDP lines that have run together, and drops the headings and bullets between them.
func splitSDP(text string) []string {
	var items []string
	text = pasted().body.ReplaceAllString(text, "")
	for _, part := range pasted().heading.Split(text, -1) {
		var words []string
		flush := func() {
			for len(words) > 0 && isBullet(words[len(words)-1]) {
				words = words[:len(words)-1]
			}
			if item := strings.Join(words, " "); pasted().citation.ReplaceAllString(item, "") != "" {
				items = append(items, item)
			}
			words = nil
		}
		inTags := false
		for word := range strings.FieldsSeq(part) {
			if len(words) == 0 {
				word = strings.TrimLeft(word, "-\u2022")
			} else if !inTags && startsSDPLine(word, words) {
				flush()
			}
			if word != "" {
				words = append(words, word)
			}
			inTags = (inTags || strings.HasPrefix(word, "[")) && !strings.HasSuffix(word, "]")
		}
		flush()
	}
	return items
}

func isBullet(word string) bool { return word == "-" || word == "\u2022" }

func startsSDPLine(word string, before []string) bool {
	last := before[len(before)-1]
	if !pasted().sdpStart.MatchString(word) || last == "or" {
		return false
	}
	// A configuration of RFC 5939 has parameters such as t=1 and a=2, and any fmtp parameter may have a short name.
	isConfiguration := strings.Contains(strings.Join(before[:min(2, len(before))], ""), "cfg:")
	return isBullet(last) || !strings.HasSuffix(last, ";") && (!isConfiguration || len(word) > 2 && word[2] >= 'A')
}

// restate puts what a printed line says in words, or by citing a note, into the language of rows.
func restate(row string, s *Step) string {
	citesNote := pasted().citation.MatchString(row)
	line, tags, hasTags := strings.Cut(pasted().citation.ReplaceAllString(row, ""), " [")
	if !pasted().sdpStart.MatchString(line) || line[0] != 'a' && line[0] != 'b' && line[0] != 'm' {
		return row
	}
	if hasTags {
		tags = " [" + tags
	}
	line = joinAlternatives(strings.TrimRight(line, ` \`))
	name, _, _ := strings.Cut(strings.ReplaceAll(line, " ", ""), ":")
	words := strings.Fields(strings.Replace(line, "(transport port)", "(port)", 1))
	switch answers := s.Kind == Send && len(s.Forms) > 0 && s.Forms[0].Status != 0; {
	case s.Kind == Receive && line[0] == 'm' && (len(words) == 2 || len(words) == 3) && !strings.HasSuffix(line, "(any)"):
		line += " (any)" // the clause asks nothing of the rest
	case s.Kind == Receive && citesNote && (name == "a=tcap" || name == "a=pcfg") && tags == "":
		tags = " [if video-avp]" // they offer AVPF to an answerer of AVP (TS 26.114 6.2.1a)
	case !answers:
	case name == "a=acfg" && citesNote:
		line = "a=acfg:(acfg)"
	case name == "a=fmtp" && strings.Contains(line, "profile-level-id") && strings.Contains(line, "(att-field)"):
		line = "a=fmtp:(pt) (h264-answer)"
	default:
		line = strings.NewReplacer("(bandwidth-value)", "(copy)", "(RTP/AVPF|RTP/AVP)", "(profile)", "(RTP/AVP|RTP/AVPF)", "(profile)").Replace(line)
	}
	return line + tags
}

// joinAlternatives turns "RTP/AVPF (fmt) or RTP/AVP (fmt)" into a choice. What follows "or" stands for the end of
// what precedes it, and must differ from it in one word.
func joinAlternatives(line string) string {
	alternatives := strings.Split(line, " or ")
	words := strings.Fields(alternatives[0])
	at := -1
	var options []string
	for _, alternative := range alternatives[1:] {
		tail := strings.Fields(alternative)
		if len(tail) > len(words) {
			return line
		}
		for i, word := range tail {
			switch place := len(words) - len(tail) + i; {
			case word == words[place]:
			case at >= 0 && at != place || strings.ContainsAny(word+words[place], "()"):
				return line
			default:
				at, options = place, append(options, word)
			}
		}
	}
	if at < 0 {
		return line
	}
	prefix := words[at][:strings.LastIndexAny(words[at], "=:")+1]
	options = slices.Insert(options, 0, words[at])
	for i := range options {
		options[i] = strings.TrimPrefix(options[i], prefix)
	}
	words[at] = prefix + "(" + strings.Join(options, "|") + ")"
	return strings.Join(words, " ")
}

// adviceOnProse says how a case file puts what a clause says about a body in words.
func adviceOnProse(text string, sent bool) string {
	switch same := pasted().sameRows.FindStringSubmatch(text); {
	case same != nil:
		return "write sdp-as: " + same[1] + " for that step's SDP, and repeat any header rows"
	case pasted().copied.MatchString(text) && !sent:
		return "write a row for each line that the UE must send, such as o=(next-origin)"
	case pasted().copied.MatchString(text):
		return "write based-on: offer, and as rows only what changes; the SS puts in its own origin, address and ports"
	case strings.Contains(strings.ToLower(text), "present"):
		return "say when there is a body with sdp-if, as in sdp-if: sdp or not answered, and take another step's rows with sdp-as"
	}
	return "put it as rows and tags, or make it a comment with #"
}
