package casefile_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// pastedCase puts a table under a key of the UE's INVITE, or of the SS's response to it.
func pastedCase(sender, key, table string) string {
	block := "    " + key + ": |\n      " + strings.ReplaceAll(table, "\n", "\n      ") + "\n"
	if sender == "ue" {
		return "steps:\n  - ue: INVITE\n" + block
	}
	return "steps:\n  - {step: 1, ue: SIP INVITE}\n  - ss: 200 OK\n" + block
}

func ownRows(p *casefile.Plan) []string {
	var rows []string
	s := p.Steps[len(p.Steps)-1]
	for _, r := range s.Forms[0].Headers.Rows {
		if r.At.File == p.File.Name {
			_, value, _ := strings.Cut(r.Text, ": ")
			rows = append(rows, r.Field.String()+": "+value+map[bool]string{true: " [optional]"}[r.Optional])
		}
	}
	for i := 0; s.SDP != nil && i < len(s.SDP.Rows); i++ {
		rows = append(rows, strings.TrimSpace(s.SDP.Rows[i].Text+" "+s.SDP.Rows[i].If.String()))
	}
	return rows
}

func TestPastedTables(t *testing.T) {
	for _, c := range []struct {
		name, sender, key, table string
		want                     []string
	}{
		{"lines run together", "ue", "sdp",
			`The following SDP lines. Session description: – – v=0 – s=- – b=AS: (bandwidth-value) [Note 1] Time description: – t= 0 0 Note 1: t=1 is wrong. |`,
			[]string{"v=0", "s=-", "b=AS:(bandwidth-value)", "t=0 0"}},
		{"without bullets", "ue", "sdp", "v=0 s=- m=video (transport port) a=pcfg:1 t=1 a=sendrecv",
			[]string{"v=0", "s=-", "m=video (transport port) (any)", "a=pcfg:1 t=1", "a=sendrecv"}},
		{"a line each", "ue", "sdp", "Media description:\n\n  • m=audio 0 RTP/AVP 9\n\nAttributes for media:\n\n– a=ptime:20\n\nNote 2: Some words\nand more of them.",
			[]string{"m=audio 0 RTP/AVP 9", "a=ptime:20"}},
		{"a continued line", "ss", "sdp", "– a=fmtp: 101 x=0; \\\n\nyz=1\n– a=fmtp: 102 x=0; \\\n\nNote 1: Void.", []string{"a=fmtp:101 x=0; yz=1", "a=fmtp:102 x=0;"}},
		{"alternatives", "ue", "sdp",
			"m=video (transport port) RTP/AVPF (fmt) or RTP/AVP (fmt) [Note 8]\na=tcap:1 RTP/AVPF [Note 8]\na=recvonly or a=inactive\n" +
				"a=des:qos optional remote send or a=des:qos mandatory remote send",
			[]string{"m=video (transport port) (RTP/AVPF|RTP/AVP) (fmt)", "a=tcap:1 RTP/AVPF video-avp", "a=(recvonly|inactive)", "a=des:qos (optional|mandatory) remote send"}},
		{"an answer copies", "ss", "sdp",
			"m=video (transport port) RTP/AVPF (fmt) or RTP/AVP (fmt)\nb=RS: (bandwidth-value) [Note 1, 4]\na= acfg:1 t=1 [Note2]\na=fmtp: (format) profile-level-id= (att-field)",
			[]string{"m=video (transport port) (profile) (fmt)", "b=RS:(copy)", "a=acfg:(acfg)", "a=fmtp:(pt) (h264-answer)"}},
		{"field names in rows", "ue", "headers",
			"Contact addr-spec: (ss-contact)\nTo tag: x\nSupported option-tag: 100rel\nRequest-Line Method: INVITE\nCSeq value: 2\nContent-Length value: length of message-body",
			[]string{"Contact URI: (ss-contact)", "To;tag: x", "Supported: 100rel", "CSeq number: 2", "Content-Length: (body-length)"}},
		{"a cell a line", "ue", "headers",
			"Header/param\n\nValue/remark\n\nRequire\n\noption-tag\n\nprecondition\n\nContent-Type\n\nHeader optional\nContents if present:\n\nmedia-type\n\napplication/sdp\n\nMessage-body\n\n– v=0",
			[]string{"Require: precondition", "Content-Type: application/sdp [optional]", "v=0"}},
		{"cells run together", "ss", "headers",
			"|\nHeader/param |\n|---|---|\nStatus-Line SIP-Version |\nSIP/2.0 |\n|\nContact addr-spec |\nSame URI as in the Contact header of the SS |\n|\n" +
				"Content-Length value |\nlength of message-body |\nContact tag expires |\nSame value as in step 1 Same value as in step 1 |\nRFC 3261 [15] |",
			[]string{"Contact URI: (ss-contact)", "Contact;tag: (as step 1)", "Contact;expires: (as step 1)"}},
		{"typed rows stay", "ss", "headers", "Subject: Same day, length of stay | Note 1: none\nk:100rel\nk:timer",
			[]string{"Subject: Same day, length of stay | Note 1: none", "Supported: 100rel", "Supported: timer"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			p, err := load(t, pastedCase(c.sender, c.key, c.table), "", false)
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(c.want, ownRows(p)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestWhatCannotBePastedSaysWhatToWrite(t *testing.T) {
	for table, want := range map[string]string{
		"Message-body\nThe body is copied from the offer, with:\n– a new address in it": "case.yaml:6: \"The body is copied from the offer, with: ...\" is prose, which cannot be executed; write based-on: offer",
		"Message-body\nSame as specified in step 2A.":                                   "write sdp-as: 2A",
		"Message-body\n– b=AS: bandwidth-value)":                                        "did you mean (bandwidth-value)?",
		"Require\noption-tag": `"Require option-tag" is not a row`,
	} {
		if _, err := load(t, pastedCase("ss", "headers", table), "", false); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "mistakes") {
			t.Errorf("want only %s, got %v", want, err)
		}
	}
}

func TestAMistakeInABuiltInFileIsPlacedAtTheUsersLine(t *testing.T) {
	_, err := load(t, "steps:\n  - user: dial\n  - C.21 3-13\n", "", false)
	if err == nil || !strings.HasPrefix(err.Error(), "case.yaml:3: no unanswered INVITE") || !strings.Contains(err.Error(), "(at scenarios/34.229-1/C.21") {
		t.Errorf("got %v", err)
	}
}

func FuzzPastedTable(f *testing.F) {
	f.Add("Session description: – v=0 – m=audio 0 RTP/AVP 9 or RTP/AVPF 9 Note 1: x |", true)
	f.Add("To addr-spec tag |\nSame value as in step 1 |\nMessage-body\n– a=fmtp:9 a; \\\n\nb=1", false)
	f.Fuzz(func(t *testing.T, table string, sent bool) {
		for _, key := range []string{"headers", "sdp"} {
			file, err := casefile.Parse("x", "x.yaml", []byte(pastedCase(map[bool]string{true: "ss", false: "ue"}[sent], key, table)))
			if err != nil {
				continue
			}
			if _, err := library.Resolve(file, casefile.Reading{}); err != nil && !strings.Contains(err.Error(), "x.yaml") {
				t.Errorf("the error names no file: %v", err)
			}
		}
	})
}
