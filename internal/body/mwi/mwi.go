// Package mwi reads the message summary of a message waiting indication (RFC 3842 5.2).
package mwi

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

const (
	// MediaType is that of the body.
	MediaType = "application/simple-message-summary"
	// Event is the package that carries it.
	Event = "message-summary"

	maxClasses = 16
)

// Summary says what is in a mailbox.
type Summary struct {
	Waiting bool
	Counts  []Count
}

// Count is the messages of one class, such as voice-message.
type Count struct {
	Class    string
	New, Old uint32
}

// Parse reads a summary. It passes over a count that it cannot read, and the message headers after the empty line.
func Parse(body []byte) (s Summary, err error) {
	stated := false
	for line := range strings.Lines(strings.ToLower(strings.TrimSpace(string(body)))) {
		name, value, _ := strings.Cut(line, ":")
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		if name == "" {
			break
		}
		if name == "messages-waiting" {
			s.Waiting, stated = value == "yes", value == "yes" || value == "no"
		} else if count, ok := parseCount(name, value); ok && len(s.Counts) < maxClasses {
			s.Counts = append(s.Counts, count)
		}
	}
	if !stated {
		return Summary{}, errors.New("it has no Messages-Waiting with yes or no")
	}
	return s, nil
}

func parseCount(class, value string) (Count, bool) {
	value, _, _ = strings.Cut(value, "(") // the urgent ones are among the others
	left, right, _ := strings.Cut(value, "/")
	fresh, errNew := strconv.ParseUint(strings.TrimSpace(left), 10, 32)
	old, errOld := strconv.ParseUint(strings.TrimSpace(right), 10, 32)
	return Count{class, uint32(fresh), uint32(old)}, errNew == nil && errOld == nil
}

// String is yes or no, and then each class with its new and old messages, as in "yes voice-message 1/0".
func (s Summary) String() string {
	var b strings.Builder
	if s.Waiting {
		b.WriteString("yes")
	} else {
		b.WriteString("no")
	}
	for _, c := range s.Counts {
		fmt.Fprintf(&b, " %s %d/%d", c.Class, c.New, c.Old)
	}
	return b.String()
}
