package vocabulary

import (
	"maps"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/body/sms"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

// smsPlaceholders make the SS an IP-SM-GW with a service centre behind it.
var smsPlaceholders = map[string]placeholder{
	"smsc-psi": anyOf("the service centre's identity: ue.smsc-psi, or else ue.smsc as a tel or SIP URI", centreIdentities),
	"sms-call-id": ofShortMessage("the Call-ID of the other side's last MESSAGE with RP-DATA",
		func(_ *Scope, m shortMessage) string { return m.sip.CallID() }),
	"sms-gateway": ofShortMessage("the P-Asserted-Identity of the other side's last MESSAGE with RP-DATA", assertedIdentity),
	"sms-submit-report": ofShortMessage("an RP-ACK with an SMS-SUBMIT-REPORT, for the UE's last RP-DATA", func(c *Scope, m shortMessage) string {
		return encodeSMS(sms.RPDU{Type: sms.RPAck, Reference: m.Reference, TPDU: &sms.TPDU{Type: sms.SubmitReport, Time: c.date(c.Flow.Now())}})
	}),
	"sms-rejection": ofShortMessage("an RP-ERROR with cause 21, transfer rejected, for the UE's last RP-DATA", func(_ *Scope, m shortMessage) string {
		return encodeSMS(sms.RPDU{Type: sms.RPError, Reference: m.Reference, Cause: sms.CauseRejected})
	}),
	"sms-status-report": ofShortMessage("an RP-DATA with an SMS-STATUS-REPORT, which says that the UE's last SMS has arrived", statusReport),
	"sms-deliver":       text("an RP-DATA with an SMS-DELIVER of ss.sms-text from ss.sms-sender; of a long text, the next part", nextDeliver),
}

func init() {
	maps.Copy(placeholders, smsPlaceholders)
	maps.Copy(tests, smsTests)
}

// shortMessage is the SMS in an earlier step. One that does not decode has no TPDU.
type shortMessage struct {
	sms.RPDU
	sip *sip.Message
	at  time.Duration
}

// shortMessages lists one side's MESSAGEs before this step that are no reports, the oldest first.
// The step decides: one that was to hold an RP-DATA counts, whatever it holds.
func (c *Scope) shortMessages(fromSS bool) (all []shortMessage) {
	for _, r := range c.Sequence.Steps {
		if r == c.run || r.Message == nil || r.FromSS() != fromSS || !r.Message.IsRequest() {
			continue
		}
		part, isSMS := r.Message.Part(sms.MediaType)
		m, _ := sms.Decode(part.Body)
		if isSMS && m.Type == sms.RPData || !fromSS && awaitsSubmit(r.Form) {
			all = append(all, shortMessage{m, r.Message, r.At})
		}
	}
	return all
}

// answeredShortMessage is the other side's last.
func (c *Scope) answeredShortMessage() (shortMessage, bool) {
	all := c.shortMessages(!c.run.FromSS())
	if len(all) == 0 {
		return shortMessage{}, false
	}
	return all[len(all)-1], true
}

func ofShortMessage(meaning string, value func(*Scope, shortMessage) string) placeholder {
	return text(meaning, func(c *Scope) string {
		if m, found := c.answeredShortMessage(); found {
			return value(c, m)
		}
		return ""
	})
}

func centreIdentities(c *Scope) []string {
	ue, domain := &c.Config.UE, c.Registrar.Subscriber.Domain
	if ue.SMSCIdentity != "" {
		return []string{ue.SMSCIdentity}
	}
	number := ue.SMSC
	if number[0] != '+' {
		number += ";phone-context=" + domain
	}
	return []string{"tel:" + number, "sip:" + number + "@" + domain + ";user=phone", "sip:" + ue.SMSC + "@" + domain}
}

func assertedIdentity(_ *Scope, m shortMessage) string {
	if all := m.sip.Addresses("P-Asserted-Identity"); len(all) > 0 {
		return all[0].URI.String()
	}
	return ""
}

func (c *Scope) date(at time.Duration) time.Time {
	return c.Flow.Loop.Epoch().Add(c.Flow.Start + at).UTC()
}

func encodeSMS(m sms.RPDU) string {
	body, _ := sms.Encode(m) // with no body, the row says that it has no value
	return string(body)
}

// relayed puts a TPDU into an RP-DATA for the UE.
func (c *Scope) relayed(t *sms.TPDU) string {
	centre, _ := sms.ParseNumber(c.Config.UE.SMSC)
	return encodeSMS(sms.RPDU{Type: sms.RPData, Reference: uint8(len(c.shortMessages(true)) + 1), Centre: centre, TPDU: t})
}

// statusReport goes on with what it has if the UE's SMS was unreadable, as the UE has failed for that already.
func statusReport(c *Scope, m shortMessage) string {
	report := &sms.TPDU{
		Type: sms.StatusReport, NoMoreMessages: true, Address: sms.Address{Type: sms.UnknownNumber},
		Time: c.date(m.at), Discharged: c.date(c.Flow.Now()),
	}
	if m.Holds(sms.Submit) {
		report.Reference, report.Address = m.TPDU.Reference, m.TPDU.Address
	}
	return c.relayed(report)
}

func nextDeliver(c *Scope) string {
	delivered := len(slices.DeleteFunc(c.shortMessages(true), func(m shortMessage) bool { return !m.Holds(sms.Deliver) }))
	parts, err := sms.Split(c.Config.SS.SMSText, 0)
	if err != nil {
		return ""
	}
	parts, _ = sms.Split(c.Config.SS.SMSText, uint8(1+delivered/len(parts)))
	sender, _ := sms.ParseNumber(c.Config.SS.SMSSender)
	next := delivered % len(parts)
	return c.relayed(&sms.TPDU{
		Type: sms.Deliver, NoMoreMessages: next == len(parts)-1, Address: sender, Time: c.date(c.Flow.Now()), UserData: parts[next],
	})
}
