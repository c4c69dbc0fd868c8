package main

import (
	"encoding/binary"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/imsloop/imsloop/internal/text/terminal"
)

const (
	cleanConfig = "subscriber:\n  imsi: '001019876543210'\n  k: 000102030405060708090a0b0c0d0e0f\n"
	cleanCase   = `title: Hold
preamble: [C.2, C.11 1-13]
steps:
  - step: "8.1"
    ss: re-INVITE
    based-on: last
    sdp: |
      m=audio
      b=RS:100
      a=sendonly
  - step: "8.10"
    ue: 200
    sdp: |
      m=audio (port) RTP/AVP (fmt)
      a=rtpmap:(pt) telephone-event/(number)
      a=recvonly
  - step: "2A"
    ss: ACK
    if: step 8.10
`
	cleanMSD = "0324101a01c614a2873c52aba870010010089af166285c59a4c86408fe29c16c01054010f010\n"
)

func asUTF16(order binary.AppendByteOrder, mark string) func(string) string {
	return func(text string) string {
		var data []byte
		for _, unit := range utf16.Encode([]rune(mark + strings.ReplaceAll(text, "\n", "\r\n"))) {
			data = order.AppendUint16(data, unit)
		}
		return string(data)
	}
}

// savings are the ways in which people write and save the same thing.
var savings = map[string]func(string) string{
	"BOM":                 func(text string) string { return "\ufeff" + text },
	"UTF-16 LE":           asUTF16(binary.LittleEndian, "\ufeff"),
	"UTF-16 BE":           asUTF16(binary.BigEndian, "\ufeff"),
	"UTF-16 without BOM":  asUTF16(binary.LittleEndian, ""),
	"CRLF":                strings.NewReplacer("\n", "\r\n").Replace,
	"trailing spaces":     strings.NewReplacer("\n", " \t \n").Replace,
	"no last line ending": strings.TrimSpace,
	"pasted SDP": strings.NewReplacer(
		"b=RS:100", "\u2013\tb=RS: 100", "a=sendonly", "- a= sendonly", "telephone-event", "telephone\u2013event", "(port) RTP", "(port)\u00a0 RTP").Replace,
	"hex in capitals": strings.NewReplacer("0a0b0c0d0e0f", "0A0B0C0D0E0F", "0324101a01c6", "0324101A01C6").Replace,
	"hex with spaces": strings.NewReplacer("00010203", "00 01 02 03 ", "0324101a", "03 24 10 1a ").Replace,
	"no quotes":       strings.NewReplacer("'", "", `step: "8.1"`, "step: 8.1", `"8.10"`, "8.10", `"2A"`, "2A").Replace,
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	msdJSON, _ := imsloop(t, "msd", "decode", cleanMSD, "--json")
	results := func(t *testing.T, as func(string) string) map[string]string {
		dir := t.TempDir()
		config, file := save(t, "config.yaml", as(cleanConfig)), save(t, "hold.yaml", as(cleanCase))
		got := map[string]string{}
		for _, args := range [][]string{
			{"run", file, "--config", config, "--out", dir},
			{"msd", "decode", save(t, "msd.txt", as(cleanMSD))},
			{"msd", "encode", save(t, "msd.json", as(msdJSON))},
		} {
			out, exit := imsloop(t, args...)
			if got[args[0]] += out; exit != statusPass {
				t.Fatalf("%v: %s", args, out)
			}
		}
		got["capture"] = filesUnder(t, dir)["hold/capture.pcapng"]
		return got
	}
	want := results(t, strings.Clone)
	if !strings.Contains(want["capture"], "001019876543210@") || !strings.Contains(want["run"], "8.10") {
		t.Fatalf("the IMSI or a step number is not as written:\n%s", want["run"])
	}
	for name, as := range savings {
		if got := results(t, as); !maps.Equal(got, want) {
			t.Errorf("%s gives another result:\n%s%s", name, got["run"], got["msd"])
		}
	}
}

func TestKeysAndPasswordsAreShownNowhere(t *testing.T) {
	const keys = "{password: hunter2, k: 5ec2e75ec2e75ec2e75ec2e75ec2e701, op: 5ec2e75ec2e75ec2e75ec2e75ec2e702}"
	wantNoSecret := func(where, text string) {
		if lower := strings.ToLower(text); strings.Contains(lower, "hunter2") || strings.Contains(lower, "5ec2e7") || strings.Contains(text, "\x5e\xc2\xe7\x5e") {
			t.Errorf("%s shows a secret: %.300s", where, text)
		}
	}
	config := save(t, "config.yaml", "subscriber: "+keys)
	for _, registration := range []string{"C.2", "C.2b"} {
		file := save(t, "case.yaml", "config: {subscriber: "+keys+", ss: {subscribers: [{imsi: 001010000000002, password: hunter2}]}}\n"+
			"variations: {other: {subscriber: {password: hunter22}}}\nsteps: ["+registration+"]")
		dir := t.TempDir()
		for _, args := range [][]string{
			{"show", file}, {"show", registration, "--config", config}, {"validate", file, "--out", filepath.Join(dir, "validate")},
			{"run", file, "--out", filepath.Join(dir, "own")}, {"run", registration, "--config", config, "--out", filepath.Join(dir, "user")},
		} {
			out, exit := imsloop(t, args...)
			if wantNoSecret(args[0], out); exit == statusBadInput {
				t.Errorf("%v: %s", args, out)
			}
		}
		for name, text := range filesUnder(t, dir) {
			wantNoSecret(name, text)
		}
	}
	for _, mistake := range []string{
		"password: *hunter2", "password: |hunter2", "password: &hunter2", "password: !hunter2", "password: #hunter2", "password: [hunter2]",
		"password: {hunter2, hunter2}", "password: hunter2: x", `password: "hunter2`, `password: "hunter2\r\n"`, "password=hunter2",
		"{password: a,hunter2}", "sqn: 1\n    password:hunter2", "imsi: 001010000000001\n    k 5ec2e7", "k: 5ec2e7", "op: 5ec2e7xx", "opc: 5ec2e7e",
	} {
		out, exit := imsloop(t, "run", "C.2", "--config", save(t, "config.yaml", "subscriber:\n  "+mistake+"\n"))
		if wantNoSecret(mistake, out); exit != statusBadInput || !strings.Contains(out, "config.yaml:2: ") {
			t.Errorf("%s: %v: %s", mistake, exit, out)
		}
	}
}

func TestLineBreaksAddNoHeader(t *testing.T) {
	const added = `\r\nInjected: yes`
	for _, text := range []string{
		`{config: {ue: {callee: "sip:a@b` + added + `"}}, steps: [C.2b]}`,
		`{config: {subscriber: {impus: ["sip:a@b` + added + `"]}}, steps: [C.2b]}`,
		`{preamble: [C.2b], steps: [{user: "dial sip:a@b\r\nInjected:yes"}, {ue: INVITE}]}`,
		`{preamble: [C.2b], steps: [{user: "dial sip:a%0d%0aInjected:yes@b?x=%0d%0aInjected:yes"}, {ue: INVITE}]}`,
		`{preamble: [C.2b], steps: [{ss: OPTIONS, headers: {Subject: "a` + added + `"}}]}`,
		`{preamble: [C.2b], steps: [{ss: OPTIONS, headers: {"Subject: a\nInjected": yes}}]}`,
		`{preamble: [C.2b], steps: [{ss: OPTIONS, headers: {Request-URI: "sip:a@b SIP/2.0\nInjected: yes"}}]}`,
		`{preamble: [C.2b], steps: [{user: dial}, {ue: INVITE}, {ss: "486 Busy` + added + `"}]}`,
	} {
		dir := t.TempDir()
		out, _ := imsloop(t, "run", save(t, "case.yaml", text), "--out", dir)
		if capture := filesUnder(t, dir)["case/capture.pcapng"]; strings.Contains(capture, "\nInjected") || strings.Contains(capture, "\rInjected") {
			t.Errorf("%s adds a header:\n%s", text, out)
		}
	}
	for _, flag := range []string{"--ue", "--listen"} {
		if out, exit := imsloop(t, "ss", "C.11a", "--assume-registered", "--listen", "127.0.0.1:0", flag, "sip:a@127.0.0.1:1;x\r\nInjected:yes"); exit != statusBadInput {
			t.Errorf("%s: %s", flag, out)
		}
	}
}

// steering would clear a terminal in two ways, ring its bell, overwrite the line and turn the text round.
const steering = "\x1b[2J\u009b2J\a\r\u202e"

func wantHarmless(t *testing.T, where, text string) {
	t.Helper()
	for line := range strings.Lines(text) {
		if line = strings.TrimSuffix(line, "\n"); line != terminal.Safe(line) {
			t.Errorf("%s could steer a terminal: %.300q", where, line)
			return
		}
	}
}

func TestControlCharactersDoNotReachTheTerminal(t *testing.T) {
	// A row refuses C0 controls, and so gets only the others.
	spelt := strings.NewReplacer("$", `\e[2J\x9b2J\a\r\u202e`, "%", `\x9b2J\u202e`)
	const text = `{title: "$", group: "$", source: "$", purposes: {"P$": "$"}, switches: {x: "$"}, variations: {"$": {}}, preamble: [C.2b],
  errata: {"e$": {step: "$", printed: "$", run: "$", reason: "$", remark: true}},
  steps: [{step: "1$", user: dial, why: "$"}, {step: 2, ue: INVITE, purpose: "P$", source: "$", headers: {Subject: "a%"}},
    {step: 3, ss: 486, headers: {Reason-Phrase: "%", "Subject": "%"}}]}`
	file, other := save(t, "a\u202e.yaml", spelt.Replace(text)), save(t, "a\u202e.yaml", spelt.Replace(strings.ReplaceAll(text, `"%"`, `"b%"`)))
	sample, err := os.ReadFile("../../testdata/field/reinvite-hold-sendonly.sip")
	must(t, err)
	message := save(t, "b\u202e.sip", strings.NewReplacer("Call-ID: ", "Call-ID: "+steering, "/8000", "\x1b\u009b", "/16000", "\x1b\u009b", "m=audio", "m=\x1b\u009bio").Replace(string(sample))+
		"SIP/2.0 200 "+steering+"\r\nCSeq: 1 "+steering+"\r\n\r\n")
	before, after := t.TempDir(), t.TempDir()
	commands := [][]string{
		{"run", file, "--out", before}, {"run", other, "--out", after}, {"run", file, other}, {"validate", file}, {"diff", before, after},
		{"inspect", message}, {"inspect", filepath.Join(before, "a_", "capture.pcapng")},
	}
	for _, args := range commands {
		commands = append(commands, append(slices.Clone(args), "--json"))
	}
	for _, args := range append(commands, []string{"show", file}, []string{"run", file, "--ladder", "mermaid"}, []string{"run", file, "--ladder", "svg"}) {
		out, exit := imsloop(t, args...)
		if wantHarmless(t, strings.Join(args, " "), out); exit == statusBadInput {
			t.Errorf("%v: %s", args, out)
		}
	}
	for _, command := range []string{"", "run", "run --config", "run C.2 --fault", "list", "list --group", "show", "inspect", "diff a", "msd decode", "ue --listen", "ss"} {
		out, _ := imsloop(t, append(strings.Fields(command), steering)...)
		wantHarmless(t, command, out)
	}
}

func TestNamesStayInsideOutAndApart(t *testing.T) {
	parent := t.TempDir()
	args := []string{"run", "--out", filepath.Join(parent, "out")}
	names := []string{"...yaml", "..yaml", ".yaml", "a.yaml", "A.yaml", "a.yml", "a~2.yaml", "a b.yaml", "a_b.yaml", "report.json.yaml", strings.Repeat("é", 120) + ".yaml"}
	for _, name := range names {
		args = append(args, save(t, name, "steps: [C.2b]"))
	}
	if out, exit := imsloop(t, args...); exit != statusPass {
		t.Fatal(out)
	}
	folders := map[string]bool{}
	for name := range filesUnder(t, parent) {
		if !strings.HasPrefix(name, "out/") {
			t.Errorf("%s is outside --out", name)
		}
		if folder, isCase := strings.CutSuffix(name, "/messages.json"); isCase {
			folders[strings.ToLower(folder)] = true
		}
	}
	if len(folders) != len(names) {
		t.Errorf("%d cases share the folders %v", len(names), folders)
	}
}
