package description

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	pion "github.com/pion/sdp/v3"
)

// This file is the one place that makes up for what pion/sdp refuses or misreads.

// The limits of a description.
const (
	maxLines = 2000
	maxMedia = 64
)

// sessionOrder is the order of the session's lines that the phone reads (RFC 8866 5).
const sessionOrder = "voscbta"

// parse reads a description with pion/sdp, after respelling what that would stumble on.
func parse(body []byte) (*pion.SessionDescription, error) {
	lines := splitLines(string(body))
	if len(lines) > maxLines {
		return nil, fmt.Errorf("a session description of %d lines is over the limit of %d lines", len(lines), maxLines)
	}
	lines, mediaNames := tidy(lines)
	if len(mediaNames) > maxMedia {
		return nil, fmt.Errorf("the session description is over the limit of %d media sections", maxMedia)
	}
	var d pion.SessionDescription
	if err := d.UnmarshalString(strings.Join(lines, "\r\n") + "\r\n"); err != nil { // pion needs the last line ending
		return nil, fmt.Errorf("the session description cannot be read: %w", err)
	}
	for i, m := range d.MediaDescriptions {
		m.MediaName.Media, m.MediaName.Protos = mediaNames[i].Media, mediaNames[i].Protos
	}
	return &d, nil
}

// splitLines ends a line at CR or LF, and leaves out the empty ones.
func splitLines(text string) []string {
	lines := make([]string, 0, min(strings.Count(text, "\n")+1, maxLines))
	for upToLF := range strings.SplitSeq(text, "\n") {
		for line := range strings.SplitSeq(upToLF, "\r") {
			if line != "" {
				lines = append(lines, line)
			}
		}
	}
	return lines
}

// tidy also returns each m= line's own media type and protocol. pion refuses those that it does not know,
// such as image and udptl, so it is shown one that it does.
func tidy(lines []string) (tidied []string, mediaNames []pion.MediaName) {
	tidied = lines[:0]
	sessionLines, connected := 0, false
	for _, line := range lines {
		switch line = strings.TrimSpace(line); line[:min(len(line), len("m="))] {
		case "", "i=", "u=", "e=", "p=", "r=", "z=", "k=":
			continue // the phone has no use for these, and pion takes only one e= and p=
		case "m=":
			var name pion.MediaName
			if words := strings.Fields(line[len("m="):]); len(words) >= 3 {
				name = pion.MediaName{Media: words[0], Protos: strings.Split(words[2], "/")}
				words[0], words[2] = "application", "UDP"
				line = "m=" + strings.Join(words, " ")
			}
			mediaNames, connected = append(mediaNames, name), false
		case "c=":
			if connected {
				continue // the first is the base layer (RFC 8866 5.7), and pion keeps the last
			}
			connected = true
		case "b=":
			if line = tidyBandwidth(line); line == "" {
				continue
			}
		}
		if tidied = append(tidied, line); mediaNames == nil {
			sessionLines++
		}
	}
	slices.SortStableFunc(tidied[:sessionLines], func(a, b string) int {
		return strings.IndexByte(sessionOrder, a[0]) - strings.IndexByte(sessionOrder, b[0])
	})
	return tidied, mediaNames
}

// tidyBandwidth returns "" for a type that the phone does not use, which is to be ignored (RFC 8866 5.8).
func tidyBandwidth(line string) string {
	name, value, _ := strings.Cut(line[len("b="):], ":")
	name, value = strings.ToUpper(strings.TrimSpace(name)), strings.TrimSpace(value)
	if _, err := strconv.ParseUint(value, 10, 31); err != nil || name != "AS" && name != "RS" && name != "RR" {
		return ""
	}
	return "b=" + name + ":" + value
}

// attributeValues returns the values of the attributes of a name, without the space that may follow the colon.
func attributeValues(attributes []pion.Attribute, name string) (values []string) {
	for _, a := range attributes {
		if a.Key == name {
			values = append(values, strings.TrimSpace(a.Value))
		}
	}
	return values
}
