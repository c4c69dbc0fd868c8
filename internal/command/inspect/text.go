package inspect

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/body/sms"
	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/text/textfile"
)

const byteOrderMark = "\ufeff"

func (in *inspection) readText(r io.Reader) error {
	data, err := readLog(in.Name, r)
	if err != nil {
		return err
	}
	text := strings.TrimLeft(string(data), byteOrderMark)
	// textfile refuses control characters, and so the binary body that only a file of single bytes can hold.
	if isUTF16(data) || !strings.Contains(text, "\n") {
		if text, err = textfile.DecodeLong(in.Name, data); err != nil {
			return err
		}
	}
	if first := strings.TrimLeft(text, listMarks+"\r\n"); continuesSDP(first) && !knownStart.MatchString(first) {
		if strings.HasPrefix(string(data), first) && hasWireHead(first) {
			return in.description(strings.TrimSpace(first), true)
		}
		return in.description(strings.TrimSpace(withoutMarks(plainSpaces(first))), false)
	}
	if why := refusal(text, dissections[:]); why != "" {
		return textfile.Errorf(in.Name, 0, "%s", why)
	}
	if strings.HasPrefix(string(data), text) && startsAsSent(text) {
		in.sentText(text)
	} else {
		in.pastedText(text)
	}
	if in.Messages > 0 {
		return nil
	}
	return textfile.Errorf(in.Name, 0, "%s", cmp.Or(refusal(text, renderings[:]),
		"not a SIP message, an SDP or a capture: no line is a request line or a status line, and it does not start with v="))
}

// maxLog is the largest text with several messages, in bytes.
const maxLog = 64 << 20

// readLog lets a log be larger than any other text file.
func readLog(name string, r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxLog+1))
	const cseq, cseqInUTF16 = "CSeq", "C\x00S\x00e\x00q"
	switch {
	case err != nil:
		return nil, textfile.Errorf(name, 0, "%v", cmp.Or(errors.Unwrap(err), err))
	case bytes.Count(data, []byte(cseq))+bytes.Count(data, []byte(cseqInUTF16)) < 2:
		return textfile.ReadAll(name, bytes.NewReader(data))
	case len(data) > maxLog:
		return nil, textfile.Errorf(name, 0, "larger than the limit of %d MiB for a log; cut out the part that matters", maxLog>>20)
	default:
		return data, nil
	}
}

// startsAsSent reports whether a text opens with a message as it is on the wire.
func startsAsSent(text string) bool {
	first, _, _ := strings.Cut(text, "\n")
	if !hasWireHead(text) || startOf(first) != 0 {
		return false
	}
	style, _ := newLogText(text[:min(len(text), sip.MaxSize)], false).styleAt(0, 0)
	return !style.logged && style.spacing == 0
}

// sentText takes messages that were saved byte for byte, though others among them may have been pasted.
func (in *inspection) sentText(text string) {
	messages := split(text)
	if isOneDatagram(messages) {
		messages = []string{text}
	}
	for i, message := range messages {
		if hasWireHead(message) && (len(messages) == 1 || fitsLength(message)) && (i < len(messages)-1 || !lacksLastEnding(message)) {
			in.message(capture.Item{Packet: network.Packet{Payload: []byte(message)}}, nil)
		} else {
			in.pastedText(message)
		}
	}
}

// lacksLastEnding reports whether a message is whole but for the line endings that an editor trims off a file.
func lacksLastEnding(message string) bool {
	if !strings.Contains(message, "\r\n\r\n") {
		return true
	}
	return !fitsLength(message) && (fitsLength(message+"\r\n") || fitsLength(message+"\n"))
}

// What a log may have spoilt, by the starts of rule IDs.
var (
	binaryRules = []string{"ecall.msd", "ecall.activation", "sms."}
	bodyRules   = []string{
		"ecall.", "sdp.", "syntax.sdp", "syntax.multipart", "offer-answer.", "precondition.", "codec.", "amr.", "evs.", "h264.",
		"capneg.", "rtcp-bandwidth.", "name.", "sms.", "refer.notify",
	}
)

func (in *inspection) pastedText(text string) {
	messages, other := recoverMessages(text)
	if other {
		in.note("text before, between or after the messages was ignored")
	}
	for _, m := range messages {
		if m.cutShort {
			in.Messages++
			in.Unjudged = "the log has cut messages short"
			in.note("messages that the log has cut short among their headers were not judged")
			continue
		}
		r := restore(m.text)
		in.note("the text is not as it was sent, so its line endings and Content-Length cannot be checked")
		var unchecked []string
		switch {
		case m.shortBody:
			unchecked = bodyRules
			in.Unjudged = "the log has cut messages short"
			in.note("the log has cut short or edited a body, so the bodies of that call were not judged")
		case r.binaryInDoubt:
			unchecked = binaryRules
			in.note("the body does not have its stated length, so an MSD or SMS in it cannot be checked")
		case m.logged && strings.Contains(strings.ToLower(m.text), strings.ToLower("Type: "+ecall.MSDType)):
			unchecked = binaryRules
			in.note("a log does not keep the octets of an MSD, so that cannot be checked")
		case m.logged && strings.Contains(strings.ToLower(m.text), "type: "+sms.MediaType):
			unchecked = binaryRules
			in.note("a log does not keep the octets of an SMS, so that cannot be checked")
		}
		in.message(capture.Item{Packet: network.Packet{Payload: []byte(r.message)}}, unchecked)
	}
}

func isUTF16(data []byte) bool {
	return len(data) > 1 && (data[0] == 0 || data[1] == 0 || data[0] >= 0xfe)
}

func (in *inspection) description(text string, asSent bool) error {
	d, err := sdp.Parse([]byte(text))
	if err != nil {
		return textfile.Errorf(in.Name, 0, "%v", err)
	}
	in.Findings = rules.SDP(d)
	for i := range in.Findings {
		in.Findings[i].Side, in.Findings[i].Subject = finding.UE, "SDP"
	}
	in.note("an SDP on its own: the rules for offer and answer need the SIP messages")
	if !asSent {
		in.note("the text is not as it was sent, so its line endings cannot be checked")
	}
	return nil
}

// startsAsSIP reports whether the first line is meant as a start line, however broken.
func startsAsSIP(data []byte) bool {
	// This spares RTP the search for a line ending.
	if len(data) == 0 || data[0] >= utf8.RuneSelf {
		return false
	}
	line, _, _ := bytes.Cut(data, []byte("\n"))
	return bytes.Contains(line, []byte("/")) && isStartLine(string(line))
}

func isStartLine(line string) bool {
	words := strings.Fields(line)
	isVersion := func(word string) bool {
		return len(word) == len(sip.Version) && strings.EqualFold(word[:4], "SIP/")
	}
	if len(words) < 2 || !strings.HasPrefix(line, words[0]) {
		return false
	}
	return isVersion(words[0]) || len(words) > 2 && sip.IsToken(words[0]) && isVersion(words[len(words)-1])
}

// split cuts a text that opens with a start line at each other that is neither among header fields
// nor in a body that may quote one.
func split(text string) (messages []string) {
	start, at, bodyEnd := 0, 0, 0
	inHead := true
	for line := range strings.Lines(text) {
		switch {
		case inHead && strings.Trim(line, "\r\n") == "":
			inHead, bodyEnd = false, at+len(line)+quotingLength(text[start:at])
		case !inHead && at >= bodyEnd && isStartLine(line):
			messages = append(messages, text[start:at])
			start, inHead = at, true
		}
		at += len(line)
	}
	return append(messages, text[start:])
}

// quotingLength is the least length of a body that may hold a start line, such as message/sipfrag, and otherwise 0.
// Line endings may have lost their CR, which can shorten it by half at most.
func quotingLength(head string) int {
	m, err := sip.Parse([]byte(head))
	if err != nil || !strings.HasPrefix(m.ContentType(), "message/") && !strings.HasPrefix(m.ContentType(), "multipart/") {
		return 0
	}
	length, _ := sdp.Number(m.Get("Content-Length"))
	if hasWireHead(head) {
		return length
	}
	return length / 2
}

// hasWireHead reports whether the start line ends in CRLF, as it does in bytes saved from the wire.
func hasWireHead(message string) bool {
	line, _, _ := strings.Cut(message, "\n")
	return strings.HasSuffix(line, "\r") && !strings.HasSuffix(line, "\r\r")
}

func fitsLength(message string) bool {
	m, err := sip.Parse([]byte(message))
	return err == nil && m.Get("Content-Length") == strconv.Itoa(len(m.Tail))
}

// isOneDatagram reports whether what follows a whole message only looks like another: it has the wrong length
// and belongs to another call. Such octets at the end of a datagram are discarded (RFC 4475 3.1.1.8).
func isOneDatagram(messages []string) bool {
	if len(messages) != 2 || !hasWireHead(messages[0]) || fitsLength(messages[1]) {
		return false
	}
	first, firstErr := sip.Parse([]byte(messages[0]))
	second, secondErr := sip.Parse([]byte(messages[1]))
	return firstErr == nil && (secondErr != nil || first.CallID() != second.CallID())
}
