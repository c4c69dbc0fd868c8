package message

import (
	"bytes"
	"encoding/hex"
	"strings"

	"github.com/emiago/sipgo/sip"
)

// This file is the one place that makes up for what sipgo misreads. Each function respells its input
// without changing what it means.

// longNames are the compact forms in the IANA registry. sipgo knows only some, and only as it parses a typed field.
var longNames = map[byte]string{
	'a': "Accept-Contact", 'b': "Referred-By", 'c': "Content-Type", 'd': "Request-Disposition", 'e': "Content-Encoding",
	'f': "From", 'i': "Call-ID", 'j': "Reject-Contact", 'k': "Supported", 'l': "Content-Length", 'm': "Contact",
	'o': "Event", 'r': "Refer-To", 's': "Subject", 't': "To", 'u': "Allow-Events", 'v': "Via", 'x': "Session-Expires",
	'y': "Identity",
}

// tidyMessage ends each line of the head with CRLF and writes compact names out. It also returns the method
// of a request, which is case-sensitive although sipgo puts it in upper case.
func tidyMessage(raw []byte) (tidied []byte, method sip.RequestMethod) {
	line, rest := cutLine(bytes.TrimLeft(raw, "\r\n"))
	first, others := cutWord(string(line))
	second, others := cutWord(others)
	if !strings.Contains(first, "/") {
		method = sip.RequestMethod(first)
	}
	const roomForNames = 64
	tidied = append(make([]byte, 0, len(raw)+roomForNames), first+" "+second+" "+others+"\r\n"...)
	for {
		if line, rest = cutLine(rest); len(line) == 0 {
			return append(append(tidied, "\r\n"...), rest...), method
		}
		if name, _, _ := bytes.Cut(line, []byte(":")); len(bytes.TrimRight(name, " \t")) == 1 {
			if long, known := longNames[name[0]|0x20]; known {
				tidied, line = append(tidied, long...), line[1:]
			}
		}
		tidied = append(append(tidied, line...), "\r\n"...)
	}
}

func cutLine(text []byte) (line, rest []byte) {
	line, rest, _ = bytes.Cut(text, []byte("\n"))
	return bytes.TrimSuffix(line, []byte("\r")), rest
}

func cutWord(s string) (word, rest string) {
	s = strings.TrimSpace(s)
	if i := strings.IndexAny(s, " \t"); i >= 0 {
		return s[:i], strings.TrimSpace(s[i:])
	}
	return s, ""
}

// tidyWords leaves one space between the words of a value such as that of CSeq.
func tidyWords(value string) string { return strings.Join(strings.Fields(value), " ") }

// tidyVia leaves only the space between the transport and the host.
func tidyVia(value string) string {
	head, params, hasParams := strings.Cut(value, ";")
	slash := strings.LastIndexByte(head, '/') + 1
	transport, sentBy := cutWord(head[slash:])
	value = tidyParams(head[:slash]) + transport + " " + tidyParams(sentBy)
	if hasParams {
		value += ";" + tidyParams(params)
	}
	return value
}

// tidyAddress tidies the parameters that follow an address.
func tidyAddress(value string) string {
	end := indexOutside(value, ';')
	address, params := strings.TrimSpace(value[:end]), tidyParams(value[end:])
	if len(address) == end && params == value[end:] {
		return value
	}
	return address + params
}

// masked starts a quoted value that has been written in hex.
const masked = "\x01"

// tidyParams drops the white space around ; and =. It masks quoted values, since sipgo splits one such as
// pub-gruu at the semicolons inside it.
func tidyParams(s string) string {
	if !strings.ContainsAny(s, " \t\"") {
		return s
	}
	tidied := make([]byte, 0, 1024) // on the stack
	for i := 0; i < len(s); i++ {
		switch s[i] {
		case ' ', '\t':
		case '"':
			length := quotedLength(s[i:])
			tidied = hex.AppendEncode(append(tidied, masked...), appendUnquoted(make([]byte, 0, 256), s[i:i+length]))
			i += length - 1
		default:
			tidied = append(tidied, s[i])
		}
	}
	return string(tidied)
}

func unmask(params sip.HeaderParams) {
	for i, p := range params {
		if digits, found := strings.CutPrefix(p.V, masked); found {
			content, _ := hex.DecodeString(digits)
			params[i].V = string(content)
		}
	}
}

// mendURI takes the headers off a last parameter without a value, which sipgo reads as "lr?Subject=x".
func mendURI(uri *sip.Uri) {
	if n := len(uri.UriParams); n > 0 {
		uri.UriParams[n-1].K, _, _ = strings.Cut(uri.UriParams[n-1].K, "?")
	}
}
