package inspect_test

import (
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/command/inspect"
	"github.com/imsloop/imsloop/internal/record/finding"
)

// eachLine logs a message a line at a time. The function is given a number that grows with each line.
func eachLine(decorate func(n int, line string) string) func(string) string {
	return func(message string) string {
		var b strings.Builder
		for n, line := range strings.Split(strings.TrimSuffix(withLF(message), "\n"), "\n") {
			b.WriteString(decorate(n+95, line))
		}
		return b.String()
	}
}

func prefixed(format string) func(string) string {
	return eachLine(func(n int, line string) string { return fmt.Sprintf(format, n) + line + "\n" })
}

func asJSON(text string) string {
	quoted, _ := json.Marshal(text)
	return string(quoted)
}

// logForms write one message as some log or tool does.
var logForms = map[string]func(string) string{
	"logcat":        prefixed("03-14 09:26:00.%03d  2211  2290 D SipStack: "),
	"logcat, brief": prefixed("I/SIPMSG[0,2](%5d): "),
	"kernel time":   prefixed("[%5d.120] "),
	"logfmt":        prefixed("t=%d lvl=debug "),
	"line numbers":  prefixed("%d:"),
	"coloured":      prefixed("\x1b[36mpcscf_1  |\x1b[0m 2026-03-14T09:26:00.%03dZ "),
	"journald, without blank lines": eachLine(func(n int, line string) string {
		if line == "" {
			return ""
		}
		return fmt.Sprintf("Mar 14 09:26:%02d lab proxy[812]: %s\n", n/10, line)
	}),
	"docker compose, among others": eachLine(func(_ int, line string) string {
		return strings.TrimRight("pcscf-1  | "+line, " ") + "\npcscf-2  | Via: is not this one's\nhss-1    | ready\n"
	}),
	"logcat, with remarks of its own": func(m string) string {
		return "03-14 09:26:00.001 7 8 D Sip: sending\n" + eachLine(func(n int, line string) string {
			if strings.HasPrefix(line, "CSeq") {
				return "03-14 09:26:00.002 7 8 D Sip: " + line + "\n03-14 09:26:00.002 7 9 W Radio: signal lost\n"
			}
			return "03-14 09:26:00.002 7 8 D Sip: " + line + "\n"
		})("[-->] "+m) + "03-14 09:26:00.003 7 8 D Sip: timer started\n"
	},
	"docker's JSON": eachLine(func(_ int, line string) string { return `{"log":` + asJSON(line+"\r\n") + `,"stream":"stdout"}` + "\n" }),
	"the first line alone": func(m string) string {
		return "Mar 14 09:26:01 lab proxy[812]: INFO: got " + m + "Mar 14 09:26:01 lab proxy[812]: done\n"
	},
	"journald, continued": func(m string) string {
		return "Mar 14 09:26:01 lab proxy[812]: " + strings.ReplaceAll(strings.TrimSuffix(withLF(m), "\n"), "\n", "\n"+strings.Repeat(" ", 32)) + "\n"
	},
	"Asterisk": func(m string) string {
		return "<--- SIP read from UDP:192.0.2.1:5060 --->\n" + m + "<------------->\n--- (9 headers) ---\n"
	},
	"tcpdump -A": func(m string) string {
		first, _, _ := strings.Cut(m, "\r")
		return "09:26:00.000100 IP 192.0.2.1.5060 > 192.0.2.2.5060: SIP: " + first + "\nE..x..@.@.........Q" + withLF(m) + "\n"
	},
	"ngrep -W byline": func(m string) string {
		return "#\nU 192.0.2.1:5060 -> 192.0.2.2:5060 #1\n" + strings.ReplaceAll(m, "\r", ".") + "\n"
	},
	"ngrep": func(m string) string {
		text := "#\nU 192.0.2.1:5060 -> 192.0.2.2:5060 #1\n"
		for line := range slices.Chunk([]byte(strings.NewReplacer("\r", ".", "\n", ".").Replace(m)), 75) {
			text += fmt.Sprintf("  %-75s\n", line)
		}
		return text
	},
	"ngrep, from a padded screen": func(m string) string { return strings.ReplaceAll(m, "\r", ".   ") },
	"cat -A":                      func(m string) string { return strings.ReplaceAll(m, "\r", "^M$") },
	"syslog": func(m string) string {
		return "Mar 14 lab p: [" + strings.NewReplacer("\r", "#015", "\n", "#012").Replace(m) + "]\n"
	},
	"a quoted string":         func(m string) string { return "level=debug sip=" + strconv.Quote(m) + " peer=192.0.2.1\n" },
	"JSON":                    func(m string) string { return `{"time":1,"raw":` + asJSON(m) + "}\n" },
	"double-spaced":           func(m string) string { return strings.ReplaceAll(m, "\r", "\n") },
	"double-spaced with CRLF": func(m string) string { return strings.ReplaceAll(m, "\r\n", "\r\n\r\n") },
	"double-spaced and quoted": func(m string) string {
		return eachLine(func(_ int, line string) string { return "> " + line + "\n>\n" })(m)
	},
}

func TestALogDrawsTheFindingsOfItsCleanMessages(t *testing.T) {
	packets := signalling(played(t, "8.29"))
	packets = replaced(replaced(packets, "a=recvonly", "a=sendrecv"), "Max-Forwards: 70", "Max-Forwards: 7x")
	logged := func(form func(string) string) []byte {
		var log strings.Builder
		for _, p := range packets {
			log.WriteString(form(string(p.Payload)))
		}
		return []byte(log.String())
	}
	want := read(t, logged(func(m string) string { return m }))
	expect(t, "some findings", len(found(want)) > 2, true)
	for name, form := range logForms {
		t.Run(name, func(t *testing.T) {
			got := read(t, logged(form))
			expect(t, "findings", found(got), found(want))
			expect(t, "not judged", got.Unjudged, "")
			// The line endings of an XML body cannot be told, and so neither can its length.
			withoutXML := func(messages []string) []string {
				return slices.DeleteFunc(messages, func(m string) bool { return strings.Contains(m, "<?xml") })
			}
			expect(t, "messages", withoutXML(rawMessages(got)), withoutXML(rawMessages(want)))
			expect(t, "how many", got.Messages, len(packets))
		})
	}
}

func TestALoggedMSDIsNotBlamedOnItsSender(t *testing.T) {
	printable := strings.Map(func(r rune) rune {
		if r > '~' || r < ' ' && r != '\r' && r != '\n' {
			return '.'
		}
		return r
	}, fieldSample(t, "invite-ecall-binary-msd.sip"))
	for _, name := range []string{"logcat", "journald, without blank lines", "ngrep -W byline", "syslog"} {
		file := read(t, []byte(logForms[name](printable)))
		expect(t, name, found(file), nil)
		expectText(t, shown(file), "MSD", "cannot be checked")
	}
}

func TestAMissingLastLineEndingDrawsNothing(t *testing.T) {
	for _, name := range []string{"inspect/control.sip", "reinvite-hold-sendonly.sip", "401-aka-res-zero.sip"} {
		whole := fieldSample(t, name)
		for _, text := range []string{strings.TrimSpace(whole), strings.TrimSuffix(whole, "\r\n"), strings.TrimSuffix(whole, "\n")} {
			expect(t, name, found(read(t, []byte(text))), nil)
		}
	}
}

func TestWhatALogCutShortIsNotJudged(t *testing.T) {
	clean := fieldSample(t, "reinvite-hold-sendonly.sip")
	for _, cutAt := range []string{"Contact", "a=rtpmap"} {
		for _, name := range []string{"logcat", "syslog"} {
			file := read(t, []byte(logForms[name](clean[:strings.Index(clean, cutAt)+3])))
			expect(t, name+" at "+cutAt, found(file), nil)
			expect(t, name+" at "+cutAt, verdictOf(file), finding.Inconclusive)
		}
	}
}

func TestALineWithoutAColonIsStillTheSendersMistake(t *testing.T) {
	wrong := strings.Replace(fieldSample(t, "reinvite-hold-sendonly.sip"), "\r\nContact", "\r\nSubject hello\r\nContact", 1)
	logged := eachLine(func(_ int, line string) string { return "03-14 09:26:00.120 D Sip: " + line + "\n" })(wrong)
	expect(t, "findings", found(read(t, []byte(logged))), []string{"syntax.header: Subject hello"})
}

func TestWhatCannotBeRecoveredIsNamed(t *testing.T) {
	message := []byte(fieldSample(t, "401-aka-res-zero.sip"))
	for text, want := range map[string]string{
		"Session Initiation Protocol (BYE)\n    Request-Line: BYE sip:a SIP/2.0\n        Method: BYE\n    Message Header\n        Via: SIP/2.0/UDP a\n": "Wireshark's dissection text; give the capture",
		`"sip.Request-Line": "BYE sip:a SIP/2.0",` + "\n":             "dissection as JSON",
		"1 0.000 192.0.2.1 → 192.0.2.2 SIP/SDP 900 Request: INVITE\n": "Wireshark's list of packets",
		hex.Dump(message): "a hex dump; give the capture",
		"\t0x0000:  4500 01c5 0001 0000 4011 7afc 7f00 0015\n":            "a hex dump",
		hex.Dump([]byte("SIP/2.0 200 OK\r\nCSeq: 1 BYE\r\nl: 0\r\n\r\n")): "a hex dump",
		hex.EncodeToString(message):                                       "a hex dump",
		"09:26:00 IP a.5060 > b.5060: SIP: SIP/2.0 200 OK\n":              "does not hold their headers",
		"\x28\xb5\x2f\xfd\x00\x00":                                        "compressed with zstd; unpack it",
	} {
		if _, err := inspect.Read("f", strings.NewReader(text), inspect.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzLog(f *testing.F) {
	for _, form := range logForms {
		f.Add(form("BYE sip:a SIP/2.0\r\nVia: SIP/2.0/UDP a\r\nc: application/sdp\r\nl: 5\r\n\r\nv=0\r\n"))
	}
	f.Add("1 INFO sip:a SIP/2.0\n1 CSeq: 1 INFO\n1 c: multipart/mixed;boundary=b\n1 --b\n1 c: text/xml\n1 <a></a>\n1 --b--\n")
	f.Fuzz(func(t *testing.T, text string) {
		if file, err := inspect.Read("f", strings.NewReader(text), inspect.Options{}); err == nil && strings.ContainsRune(shown(file), '\x1b') {
			t.Error("an escape character reaches the terminal")
		}
	})
}

func TestALogMayBeLargerThanOtherText(t *testing.T) {
	log := strings.Repeat("03-14 09:26:00.120  2211  2290 D Radio: idle\n", 30000) + fieldSample(t, "inspect/log-logcat.txt")
	expect(t, "messages", read(t, []byte(log)).Messages, 5)
	expect(t, "messages in UTF-16", read(t, []byte(inUTF16("\ufeff"+log, binary.LittleEndian))).Messages, 5)
}
