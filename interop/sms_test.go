//go:build interop

package interop

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestKamailioExchangesAnSMSWithTheUE(t *testing.T) {
	t.Parallel()
	imsloop(t) // a slow build must not use up the time of Kamailio
	addr, dir := local(freePorts(t)), t.TempDir()
	routes, err := os.ReadFile("testdata/kamailio/smsc.cfg")
	must(t, err)
	centre := start(t, dir, tool(t, "kamailio", "kamailio"), "-DD", "-E", "-m", "16", "-Y", dir, "-w", dir,
		"-f", writeTemp(t, "smsc.cfg", routes), "-l", addr)
	centre.until("its port", func() bool {
		conn, err := net.Dial("tcp", addr)
		return err == nil && conn.Close() == nil
	})
	p := startUE(t, fmt.Sprintf(`ue: {sms-over-ip: true, smsc-psi: "sip:smsc@%s"}`, addr))
	p.do("send-sms +12025550102 Meet me at 5, gate 12!", "sms-sent +12025550102")
	centre.await("12025550102: Meet me at 5, gate 12!")
	if got := p.await("event sms-received "); !strings.HasSuffix(got, "12025550102 Meet me at 5, gate 12!") {
		t.Errorf("the phone shows %q", got)
	}
	centre.await("RP type 2 with reference 9")
}

// Each row is the RP message type, its reference, the TPDU's type and the text. tshark joins the parts of a text.
func TestTsharkFindsTheSMSText(t *testing.T) {
	t.Parallel()
	var alphabet strings.Builder // but for the control characters
	for c := '!'; c <= '~'; c++ {
		if c != '`' {
			alphabet.WriteRune(c)
		}
	}
	alphabet.WriteString("£¥èéùìòÇØøÅåΔΦΓΛΩΠΨΣΘΞÆæßÉ¤¡ÄÖÑÜ§¿äöñüà€")
	everyLetter := writeTemp(t, "alphabet.yaml", fmt.Appendf(nil, "config: {ss: {sms-text: %q}}\npreamble: [34.229-5/A.2]\nsteps: [34.229-5/A.14]\n", alphabet.String()))
	const (
		long1 = "One SMS holds 160 characters of the 7-bit alphabet. This text has more, so the phone sends it in two parts. " +
			"Each has a header, which leaves room for 153 "
		wide1 = "Привет is not in the 7-bit alphabet, so this text is in UCS-2, and "
	)
	for name, want := range map[string][]string{
		"34.229-5/9.1":       {"0x00 0x01 1 hello", "0x03 0x01 1", "0x01 0x01 2", "0x02 0x01 0"},
		"34.229-5/A.14":      {"0x01 0x01 0 hello", "0x02 0x01 0"},
		"extra/sms-rp-error": {"0x00 0x01 1 hello", "0x05 0x01"},
		everyLetter:          {"0x01 0x01 0 " + alphabet.String(), "0x02 0x01 0"},
		"extra/sms-concatenated-mo": {
			"0x00 0x01 1 " + strings.TrimSpace(long1), "0x03 0x01 1", "0x00 0x02 1 " + long1 + ",characters in it.", "0x03 0x02 1",
		},
		"extra/sms-concatenated-mt": {
			"0x01 0x01 0 " + strings.TrimSpace(wide1), "0x02 0x01 0", "0x01 0x02 0 " + wide1 + ",one part holds only 67 characters.", "0x02 0x02 0",
		},
	} {
		out := t.TempDir()
		output(t, imsloop(t), "run", name, "--out", out)
		var got []string
		for _, row := range tsharkFields(t, filesUnder(t, out, ".pcapng")[0], "gsm_a.rp", nil,
			"gsm_a.rp.msg_type", "gsm_a.rp.rp_message_reference", "gsm_sms.tp-mti", "gsm_sms.sms_text") {
			got = append(got, strings.TrimSpace(strings.Join(row, " ")))
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s (-want +tshark):\n%s", filepath.Base(name), diff)
		}
	}
}
