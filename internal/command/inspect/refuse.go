package inspect

import (
	"regexp"
	"strings"

	"github.com/imsloop/imsloop/internal/text/textfile"
)

const (
	giveCapture = "give the capture itself, as pcap or pcapng"
	convert     = "convert it with: editcap -F pcapng FILE out.pcapng"
	unpack      = "unpack it first"
)

// lookalike is a file that holds or describes SIP in a form that cannot be turned back into messages.
type lookalike struct {
	sign         string // a regular expression
	what, advice string
}

// binaryFiles are known by their first bytes.
var binaryFiles = [...]lookalike{
	{"PK\x03\x04", "a ZIP archive or an office document", unpack + ", or save its text as plain text"},
	{"\x28\xb5\x2f\xfd", "compressed with zstd", unpack},
	{"\xfd7zXZ", "compressed with xz", unpack},
	{"BZh9", "compressed with bzip2", unpack},
	{"\x04\x22\x4d\x18", "compressed with lz4", unpack},
	{"7z\xbc\xaf", "a 7-Zip archive", unpack},
	{"snoop\x00", "a snoop capture", convert},
	{"GMBU", "a Network Monitor capture", convert},
	{"%PDF-", "a PDF document", "save its text as plain text"},
}

// dissections quote start lines and headers, but not as they were sent.
var dissections = [...]lookalike{
	{`(?m)^\s*(Request-Line|Status-Line): .*SIP/2\.0`, "Wireshark's dissection text", giveCapture + ", or the text of Follow > UDP Stream"},
	{`"sip\.(Request|Status)-Line"`, "Wireshark's dissection as JSON or PDML", giveCapture},
}

const hexDumpLine = `(?m)^\s*(0x)?[0-9a-fA-F]{4,8}:?\s+([0-9a-fA-F]{2} {0,2}){12}`

// renderings are looked for in a text that has no message.
var renderings = [...]lookalike{
	{hexDumpLine, "a hex dump", giveCapture + ", or make one from the dump with text2pcap"},
	{`(?m)^([0-9a-fA-F]{2}[ :]?){16}`, "a hex dump", giveCapture + ", or the message as text"},
	{`(?m)^[A-Za-z0-9+/]{60,76}={0,2}\r?$`, "base64", "decode it first"},
	{`\bSIP(/SDP|/XML)?\b.*\b(Request|Status): `, "Wireshark's list of packets", giveCapture},
	{`SIP/2\.0 \d{3}|(?:sips?|tel|urn):\S+ SIP/2\.0`, "a log that names SIP messages but does not hold their headers", "give a log with whole messages, or a capture"},
}

func (k lookalike) refusal() string { return "it seems to be " + k.what + "; " + k.advice }

// binaryRefusal says what a file is and what to give instead, or is empty if its start tells nothing.
func binaryRefusal(head []byte) string {
	for _, kind := range binaryFiles {
		if strings.HasPrefix(string(head), kind.sign) {
			return kind.refusal()
		}
	}
	return ""
}

func refusal(text string, kinds []lookalike) string {
	text = text[:min(len(text), textfile.MaxSize)]
	for _, kind := range kinds {
		if regexp.MustCompile(kind.sign).MatchString(text) {
			return kind.refusal()
		}
	}
	return ""
}
