package ss_test

import (
	"cmp"
	"encoding/hex"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/ss"
)

// submitHello is an RP-DATA 1 with an SMS-SUBMIT 7 of "hello" for +12025550102 that asks for a status report, as tshark reads it.
const submitHello = "00010007912120550591f91221070b912120550501f2000005e8329bfd06"

func (p *phone) shortMessage(uri, body string) *sip.Builder {
	p.t.Helper()
	octets, err := hex.DecodeString(body)
	must(p.t, err)
	return p.routed("MESSAGE", uri).Remove("Contact").SetBody("application/vnd.3gpp.sms", octets)
}

// takeSMS returns the SS's next MESSAGE, whose body must start so.
func (p *phone) takeSMS(body string) *sip.Message {
	p.t.Helper()
	m := p.expect("MESSAGE")
	if got := hex.EncodeToString(m.Body); !strings.HasPrefix(got, body) {
		p.t.Errorf("the SS sent %s, want %s", got, body)
	}
	return m
}

func TestAScriptedPhoneSubmitsAnSMS(t *testing.T) {
	const (
		overFixedLine = fixedLine + "preamble: [C.2b]\nsteps: [34.229-5/A.13]\n"
		wrongBody     = ":header.body.application/vnd.3gpp.sms"
	)
	for name, c := range map[string]struct{ uri, submit, ack, want, text string }{
		"as in the clause":         {want: "pass"},
		"the centre as a SIP URI":  {uri: "sip:+12025550199@ims.mnc001.mcc001.3gppnetwork.org;user=phone", want: "pass"},
		"with a validity period":   {submit: "00010007912120550591f91331070b912120550501f20000ff05e8329bfd06", want: "pass"},
		"an RP-ACK with no report": {ack: "0201", want: "pass"},
		"to the recipient":         {uri: "tel:+12025550102", want: "fail 1:header.request-uri 1:header.to.uri"},
		"another text":             {submit: strings.Replace(submitHello, "e8329b", "e8309b", 1), want: "fail 1" + wrongBody, text: `"hallo"`},
		"another recipient":        {submit: strings.Replace(submitHello, "0501f2", "0501f3", 1), want: "fail 1" + wrongBody, text: "TP-DA"},
		"no status report wanted":  {submit: strings.Replace(submitHello, "1221", "1201", 1), want: "fail 1" + wrongBody, text: "ue.sms-status-report"},
		"an unreadable SMS":        {submit: "0001000791", want: "fail 1" + wrongBody + " 1:sms.body", text: "cut short"},
		"the network's RP type":    {ack: "0301", want: "fail 7" + wrongBody},
	} {
		t.Run(name, func(t *testing.T) {
			r := serve(t, overFixedLine, "", ss.Service{})
			p := r.phone(firstUE)
			register := p.firstRegister().Set("Contact", p.contact()+";+g.3gpp.smsip")
			p.ask(p.authorised(register, p.ask(register, 401)), 200)
			p.subscribe()

			submit := p.shortMessage(cmp.Or(c.uri, "tel:+12025550199"), cmp.Or(c.submit, submitHello))
			p.ask(submit, 202)
			report := p.takeSMS("030141090100")
			if report.Get("In-Reply-To") != submit.Get("Call-ID") {
				t.Errorf("the report does not name the submission:\n%s", report)
			}
			p.send(p.response(report, 200))
			status := p.takeSMS("010107912120550591f900")
			if c.want == "pass" && !strings.Contains(hex.EncodeToString(status.Body), "06070b912120550501f2") {
				t.Errorf("the status report %x is not for TP-MR 7 and +12025550102", status.Body)
			}
			// The phone's RP-ACK overtakes its 200.
			ack := p.shortMessage("sip:ipsmgw.3gpp.org", cmp.Or(c.ack, "020141020000")).Add("In-Reply-To", status.CallID())
			p.send(ack)
			p.send(p.response(status, 200))
			p.expect("202", ack)
			r.want(c.want)
			r.wantText(c.text)
		})
	}
}
