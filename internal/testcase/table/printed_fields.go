package table

import (
	"slices"
	"strings"
)

// The names that the specification's tables give the pieces of a header, which are mostly those of its grammar.
var (
	printedParts = map[string]Part{
		"addr-spec": URI, "uri": URI, "display-name": DisplayName,
		"value": Whole, "option-tag": Whole, "media-type": Whole, "media-range": Whole, "delta-seconds": Whole, "callid": Whole,
		"event-type": Whole, "substate-value": Whole, "response-num": Whole, "route-param": Whole, "rec-route": Whole,
		"em-param": Whole, "name-addr": Whole,
	}
	printedParams = []string{
		"tag", "branch", "expires", "refresher", "rport", "realm", "nonce", "username", "algorithm", "qop", "cnonce", "opaque", "response",
	}
	startLines = []string{"request-line", "status-line"}
	// statedByStep are the pieces of a start line that a step's message, or SIP itself, settles.
	statedByStep = []string{"method", "sip-version", "status-code"}
)

// IsPrintedField reports whether a word is the specification's name for a piece of a header or of a start line.
func IsPrintedField(word string) bool {
	word = strings.ToLower(word)
	_, isPart := printedParts[word]
	return isPart || slices.Contains(printedParams, word) || slices.Contains(statedByStep, word) ||
		strings.EqualFold(word, RequestURI) || strings.EqualFold(word, ReasonPhrase)
}

// IsStatedByStep reports whether a printed field, such as "Request-Line Method", needs no row.
func IsStatedByStep(field string) bool {
	line, piece, _ := strings.Cut(strings.ToLower(field), " ")
	return slices.Contains(startLines, line) && slices.Contains(statedByStep, piece) || line == "sip-version"
}

// withoutPrintedNames rewrites a field such as "Contact addr-spec" or "To tag" in the names that rows use.
func withoutPrintedNames(field string) string {
	header, piece, hasPiece := strings.Cut(strings.TrimSpace(field), " ")
	if !hasPiece {
		return field
	}
	piece, param, hasParam := strings.Cut(strings.TrimSpace(piece), ";")
	if hasParam {
		param = ";" + param
	}
	word := strings.ToLower(piece)
	switch part, isPart := printedParts[word]; {
	case slices.Contains(startLines, strings.ToLower(header)):
		return piece + param
	case header == "CSeq" && word == "value":
		return header + " " + string(Number)
	case slices.Contains(printedParams, word), word == "uri" && classOf(header) == Credentials:
		return header + ";" + word
	case isPart:
		return header + " " + string(part) + param
	}
	return field
}
