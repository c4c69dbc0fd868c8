package description

import (
	"fmt"
	"strings"
	"testing"
)

const (
	head  = "v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\n"
	audio = "m=audio 5000 RTP/AVP 97\r\n"
)

func mediaLines(d *Description) string {
	var lines []string
	for _, m := range d.Media {
		lines = append(lines, fmt.Sprint(m.Kind, " ", m.Port, " ", m.Proto, " ", m.Payloads))
	}
	return strings.Join(lines, "|")
}

func bandwidth(d *Description) string { return fmt.Sprint(d.Media[0].Bandwidth("AS")) }

func address(d *Description) string { return d.Media[0].RTP().String() }

func direction(d *Description) string { return string(d.Media[0].Direction()) }

// Each row is a spelling that pion/sdp alone misreads, repairs or refuses.
func TestSpellings(t *testing.T) {
	for _, tc := range []struct {
		name, body string
		read       func(*Description) string
		want       string
	}{
		{"removed video, and text", head + "m=video 0 RTP/AVPF 99\r\nm=text 6 RTP/AVP 98\r\n", mediaLines, "video 0 RTP/AVPF [99]|text 6 RTP/AVP [98]"},
		{"other bandwidths", head + audio + "b=TIAS:1\r\nb=X-AS:2\r\nb=ODD:3\r\nb=AS:37\r\n", bandwidth, "37 true"},
		{"space in rtpmap and fmtp", head + audio + "a=rtpmap: 97 amr-wb/16000/1\r\na=fmtp: 97 Octet-Align=1; max-red=0\r\n",
			func(d *Description) string { f := d.Media[0].Formats[0]; return f.Encoding() + " " + f.Params.String() }, "AMR-WB/16000/1 octet-align=1; max-red=0"},
		{"space in a bandwidth", head + audio + "b=AS: 37\r\n", bandwidth, "37 true"},
		{"space after a bandwidth", head + audio + "b=AS:37 \r\n", bandwidth, "37 true"},
		{"lower-case bandwidth", head + audio + "b=as:37\r\n", bandwidth, "37 true"},
		{"space after a direction", head + audio + "a=sendonly \r\n", direction, "sendonly"},
		{"fax", head + "m=image 6 udptl t38\r\n" + audio, mediaLines, "image 6 udptl [t38]|audio 5000 RTP/AVP [97]"},
		{"no last line ending", head + audio + "a=inactive", direction, "inactive"},
		{"LF, a blank line, doubled spaces", strings.ReplaceAll(head, "\r", "") + "\nm=audio  5000  RTP/AVP  97\n", mediaLines, "audio 5000 RTP/AVP [97]"},
		{"session lines out of order", "v=0\r\no=- 1 1 IN IP4 h\r\ns=-\r\nt=0 0\r\nb=AS:37\r\nc=IN IP4 192.0.2.1\r\n" + audio, bandwidth, "37 true"},
		{"two e-mail addresses", strings.Replace(head, "c=", "e=a@h\r\ne=b@h\r\nc=", 1) + audio, address, "192.0.2.1:5000"},
		{"media lines out of order", head + audio + "a=sendonly\r\nb=AS:37\r\nc=IN IP4 192.0.2.7\r\n", address, "192.0.2.7:5000"},
		{"two connections", head + audio + "c=IN IP4 233.252.0.1/127\r\nc=IN IP4 233.252.0.2/127\r\n", address, "233.252.0.1:5000"},
		{"only a version", "v=0\r\n", mediaLines, ""},
		{"no connection", strings.Replace(head, "c=IN IP4 192.0.2.1\r\n", "", 1) + audio, address, "invalid AddrPort"},
		{"connection without an address", head + audio + "c=IN IP4\r\n", address, "invalid AddrPort"},
		{"address of the other family", head + audio + "c=IN IP4 ::1\r\n", address, "[::1]:5000"},
		{"empty session name", strings.Replace(head, "s=-", "s= ", 1) + audio, address, "192.0.2.1:5000"},
		{"no formats", head + "m=audio 5000 RTP/AVP\r\n", mediaLines, "audio 5000 RTP/AVP []"},
		{"origin without an address", strings.Replace(head, "1 IN IP4 192.0.2.1", "1 IN IP4", 1) + audio, address, "192.0.2.1:5000"},
		{"long session id", strings.Replace(head, "o=- 1", "o=- 123456789012345678901234567890", 1) + audio, address, "192.0.2.1:5000"},
	} {
		if d, err := Parse([]byte(tc.body)); err != nil {
			t.Errorf("%s: %v", tc.name, err)
		} else if got := tc.read(d); got != tc.want {
			t.Errorf("%s: got %q, want %q", tc.name, got, tc.want)
		}
	}
}

func TestWhatIsNoSDPStaysRefused(t *testing.T) {
	for body, cause := range map[string]string{
		"": "empty",
		strings.Replace(head, "s=-\r\n", "", 1) + audio:   "cannot be read",
		strings.Replace(head, "t=0 0\r\n", "", 1) + audio: "cannot be read",
		head + audio + "y=1\r\n":                          "cannot be read",
		head + "m=audio 70000 RTP/AVP 97\r\n":             "cannot be read",
		head + strings.Repeat(audio, maxMedia+1):          "limit of 64 media",
		head + strings.Repeat("a=x\r\n", maxLines):        "limit of 2000 lines",
	} {
		if _, err := Parse([]byte(body)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q for %.200q", err, cause, body)
		}
	}
}

// RFC 3264 6.1 lets an answer renumber, and RFC 4867 8.3.1 makes its mode-set hold both ways.
func TestAgreeOnARenumberedFormat(t *testing.T) {
	offer, errOffer := Parse([]byte(head + "m=audio 5000 RTP/AVP 96 97\r\na=rtpmap:96 AMR/8000\r\na=rtpmap:97 AMR/8000\r\na=fmtp:97 octet-align=1\r\n"))
	answer, errAnswer := Parse([]byte(head + "m=audio 6000 RTP/AVP 110\r\nb=AS:40\r\na=rtpmap:110 AMR/8000\r\na=fmtp:110 octet-align=1;mode-set=7\r\n" +
		"a=rtcp:7000 IN IP4 192.0.2.9\r\na=recvonly\r\n"))
	if errOffer != nil || errAnswer != nil {
		t.Fatal(errOffer, errAnswer)
	}
	s := Agree(offer, answer)[0]
	got := fmt.Sprintln(s.Local.Format.PayloadType, s.Local.Format.Params, s.Remote.Format.PayloadType, s.Direction, s.Local.RTCP, s.Remote.RTCP, s.RS, s.RR)
	if want := "97 octet-align=1; mode-set=7 110 sendonly 192.0.2.1:5001 192.0.2.9:7000 500 1500\n"; got != want {
		t.Errorf("got %swant %s", got, want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(head + audio + "b=AS: 1\r\na=rtpmap:97 AMR/8000\r\na=rtcp:1\r\na=des:qos mandatory local send\r\na=tcap:1 RTP/AVPF\r\na=pcfg:1 t=1|2\r\nm=image 0 udptl t38"))
	f.Fuzz(func(t *testing.T, body []byte) {
		d, err := Parse(body)
		if err != nil {
			if err.Error() == "" {
				t.Error("an error without a cause")
			}
			return
		}
		for i, s := range Agree(d, d) {
			d.Media[i].Preconditions()
			d.Media[i].ConfigFor("RTP/AVPF")
			if s.Removed != d.Media[i].Removed() {
				t.Errorf("stream %d does not agree with itself", i)
			}
		}
	})
}
