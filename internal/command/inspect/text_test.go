package inspect_test

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/imsloop/imsloop/internal/command/inspect"
)

func fieldSample(t *testing.T, name string) string {
	t.Helper()
	raw, err := os.ReadFile("../../../testdata/field/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(raw)
}

func withLF(s string) string { return strings.ReplaceAll(s, "\r\n", "\n") }

func inUTF16(s string, order binary.AppendByteOrder) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(s)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

const pastedNote = "the text is not as it was sent, so its line endings and Content-Length cannot be checked"

func TestAPastedMessageIsJudgedLikeTheCleanOne(t *testing.T) {
	clean := strings.Replace(fieldSample(t, "reinvite-hold-sendonly.sip"), "AMR-WB/16000", "AMR-WB/48000", 1)
	want := read(t, []byte(clean))
	expect(t, "clean", found(want), []string{"codec.clock-rate: a=rtpmap:112 AMR-WB/48000/1", "codec.event-rate: a=rtpmap:114 telephone-event/16000"})
	expect(t, "notes", want.Notes, nil)
	for name, text := range map[string]string{
		"LF":               withLF(clean),
		"CR":               strings.ReplaceAll(clean, "\r\n", "\r"),
		"CR CR LF":         strings.ReplaceAll(clean, "\r\n", "\r\r\n"),
		"BOM":              "\ufeff" + clean,
		"UTF-16":           inUTF16("\ufeff"+clean, binary.LittleEndian),
		"UTF-16, unmarked": inUTF16(clean, binary.BigEndian),
		"blank lines":      "\r\n \r\n" + clean + "\r\n\r\n",
		"trailing spaces":  strings.Replace(withLF(clean), "\n", " \t\n", 5),
		"no-break spaces":  strings.ReplaceAll(withLF(clean), " ", "\u00a0"),
		"no last LF":       strings.TrimSpace(withLF(clean)),
		"quoted":           "Ann wrote:\n> " + strings.ReplaceAll(strings.TrimSpace(withLF(clean)), "\n", "\n> "),
		"in a log":         "12:00:01 received 709 bytes\n" + withLF(clean) + "12:00:02 idle\n",
	} {
		t.Run(name, func(t *testing.T) {
			got := read(t, []byte(text))
			expect(t, "findings", got.Calls[0].Findings, want.Calls[0].Findings)
			expect(t, "bytes", string(got.Calls[0].Entries[0].Raw), clean)
			expect(t, "the note", slices.Contains(got.Notes, pastedNote), true)
		})
	}
}

func TestFieldSamplesAreCleanAsSentAndAsPasted(t *testing.T) {
	paths, _ := filepath.Glob("../../../testdata/field/*.sip")
	for _, path := range paths {
		clean := fieldSample(t, filepath.Base(path))
		for _, text := range []string{clean, withLF(clean), "\ufeff\n" + clean} {
			file := read(t, []byte(text))
			expect(t, path, found(file), nil)
			expect(t, path, string(file.Calls[0].Entries[0].Raw), clean)
		}
	}
}

func TestAWrongLengthIsAFindingOnlyInBytesAsSent(t *testing.T) {
	wrong := strings.Replace(fieldSample(t, "reinvite-hold-sendonly.sip"), "Length: 318", "Length: 400", 1)
	expect(t, "as sent", found(read(t, []byte(wrong))), []string{"syntax.content-length: Content-Length: 400"})
	for _, length := range []string{"400", "317", "316", "306", "300"} {
		expect(t, "pasted with "+length, found(read(t, []byte(strings.Replace(withLF(wrong), "Length: 400", "Length: "+length, 1)))), nil)
	}
}

func TestAnMSDThatPastingDamagedIsNotJudged(t *testing.T) {
	file := read(t, []byte(strings.ReplaceAll(withLF(fieldSample(t, "invite-ecall-binary-msd.sip")), "\x00", "")))
	expect(t, "findings", found(file), nil)
	expect(t, "notes", file.Notes, []string{pastedNote, "the body does not have its stated length, so an MSD or SMS in it cannot be checked"})
}

func TestSeveralMessagesInOneFile(t *testing.T) {
	var log strings.Builder
	packets := replaced(signalling(played(t, "8.29")), "a=recvonly", "a=sendrecv")
	for _, p := range packets {
		log.WriteString("--- " + p.At.String() + "\n" + withLF(string(p.Payload)) + "\n")
	}
	file := read(t, []byte(log.String()))
	expect(t, "messages", file.Messages, len(packets))
	expect(t, "findings", found(file), []string{"offer-answer.direction: a=sendrecv", "offer-answer.direction: a=sendrecv"})
}

func TestAStartLineInABodyStartsNoMessage(t *testing.T) {
	file := read(t, []byte("NOTIFY sip:a SIP/2.0\nContent-Type: message/sipfrag\nContent-Length: 16\n\nSIP/2.0 200 OK\n"))
	expect(t, "messages", file.Messages, 1)
}

func TestSpuriousOctetsAfterAMessageAreNoMessage(t *testing.T) {
	file := read(t, []byte(fieldSample(t, "401-aka-res-zero.sip")+"INVITE sip:a SIP/2.0\r\nl: 99\r\n\r\nm =video"))
	expect(t, "findings", found(file), []string{"sip.trailing-bytes: Content-Length: 0"})
	expect(t, "messages", file.Messages, 1)
}

func TestAnSDPOnItsOwn(t *testing.T) {
	const text = "\nv=0\no=- 1 1 IN IP4 192.0.2.1\ns=-\nc=IN IP4 192.0.2.1\nt=0 0\nm=audio 4000 RTP/AVP 97"
	for _, margin := range []string{"", "    ", "> ", "-\t", "\u2013\u00a0"} {
		file := read(t, []byte(strings.ReplaceAll(text, "\n", "\n"+margin)))
		expect(t, "findings", found(file), []string{"sdp.rtpmap-missing: m=audio 4000 RTP/AVP 97"})
		expect(t, "messages", file.Messages, 0)
	}
}

func TestABrokenStartLineIsAFinding(t *testing.T) {
	expect(t, "findings", found(read(t, []byte("SIP/2.0 OK\r\n\r\n"))), []string{"syntax.start-line: SIP/2.0 OK"})
}

func TestOtherFilesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":                             "f: not a SIP message, an SDP or a capture",
		"GET / HTTP/1.1\r\n\r\n":       "f: not a SIP message, an SDP or a capture",
		"\x0a\x0d\x0d\x0a\x01":         "f: not a pcap or pcapng file that can be read: it is cut short",
		strings.Repeat("x\n", 1<<19+1): "f: larger than the limit of 1 MiB",
	} {
		if _, err := inspect.Read("f", strings.NewReader(text), inspect.Options{}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %s", text, err, want)
		}
	}
}
