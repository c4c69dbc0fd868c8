package vocabulary

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/body/sms"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

const submitTest = "sms-submit"

var smsTests = map[string]test{
	submitTest: {
		"an RP-DATA for ue.smsc with an SMS-SUBMIT of the number and text that the user gave, or of the next part of that text",
		func(c *Scope, body string) table.Outcome { return outcome(checkSubmit(c, []byte(body))) }, wrongSubmits,
	},
	"sms-ack": {"an RP-ACK with the reference of the SS's last RP-DATA", testRelayAck, wrongAcks},
}

func awaitsSubmit(f *casefile.Form) bool {
	return f != nil && slices.ContainsFunc(f.Headers.Rows, func(r *table.HeaderRow) bool { return r.Want.Test == submitTest })
}

func decodeFromUE(body []byte, wanted sms.RPType) (sms.RPDU, error) {
	m, err := sms.Decode(body)
	switch {
	case err != nil:
		return m, fmt.Errorf("the SMS cannot be decoded: %w", err)
	case !m.FromUE:
		return m, fmt.Errorf("the %s has the message type of one from the network", m.Type)
	case m.Type != wanted:
		return m, fmt.Errorf("it is an %s, not an %s", m, wanted)
	}
	return m, nil
}

func testRelayAck(c *Scope, body string) table.Outcome {
	m, err := decodeFromUE([]byte(body), sms.RPAck)
	if err != nil {
		return outcome(err)
	}
	data, found := c.answeredShortMessage()
	if !found {
		return table.Outcome{Unknown: true}
	}
	return unless(m.Reference == data.Reference, fmt.Sprintf("the RP-ACK has the reference %d, and the RP-DATA had %d", m.Reference, data.Reference))
}

func checkSubmit(c *Scope, body []byte) error {
	m, err := decodeFromUE(body, sms.RPData)
	switch ue := &c.Config.UE; {
	case err != nil:
		return err
	case !m.Holds(sms.Submit):
		return fmt.Errorf("it is an %s, not with an SMS-SUBMIT", m)
	case m.Centre.String() != ue.SMSC:
		return fmt.Errorf("the RP destination is %q, not the service centre %s (the setting ue.smsc)", m.Centre, ue.SMSC)
	case ue.SMSStatusReport && !m.TPDU.WantsStatus:
		return errors.New("TP-SRR does not ask for a status report (the setting ue.sms-status-report)")
	}
	earlier := c.shortMessages(false)
	if n := len(earlier); n > 0 && earlier[n-1].Holds(sms.Submit) && !m.TPDU.RejectDuplicates && earlier[n-1].TPDU.Reference == m.TPDU.Reference {
		return fmt.Errorf("TP-MR is %d, as in the SMS-SUBMIT before", m.TPDU.Reference)
	}
	before, err := partsBefore(earlier, m.TPDU.Part())
	if err != nil {
		return err
	}
	return c.checkUserInput(m.TPDU, before)
}

// partsBefore returns the text of the parts that lead up to this one. They are submitted in order.
func partsBefore(earlier []shortMessage, part sms.Part) (text string, err error) {
	last := sms.Part{Number: 1, Total: 1}
	for _, m := range earlier {
		if !m.Holds(sms.Submit) {
			continue
		}
		if last = m.TPDU.Part(); last.Number == 1 {
			text = ""
		}
		text += m.TPDU.Text
	}
	switch next := (sms.Part{Reference: last.Reference, Number: last.Number + 1, Total: last.Total}); {
	case last.Number < last.Total && part != next:
		return "", fmt.Errorf("it is part %d of %d with the reference %d, where part %d of %d with the reference %d was due",
			part.Number, part.Total, part.Reference, next.Number, next.Total, next.Reference)
	case last.Number < last.Total:
		return text, nil
	case part.Number != 1:
		return "", fmt.Errorf("it is part %d of %d, and no first part came before it", part.Number, part.Total)
	}
	return "", nil
}

// checkUserInput holds a part against the last send-sms before this step, if there is one.
func (c *Scope) checkUserInput(t *sms.TPDU, before string) error {
	for _, s := range slices.Backward(c.Plan.Steps[:max(c.run.Step.Index, 0)]) {
		if s.Action.Verb != user.SendSMS {
			continue
		}
		number, typed := user.CutWord(s.Action.Argument)
		part, sent := t.Part(), before+t.Text
		switch {
		case t.Address.String() != number:
			return fmt.Errorf("TP-DA is %q, and the user gave %s", t.Address, number)
		case !strings.HasPrefix(typed, sent), part.Number == part.Total && sent != typed:
			return fmt.Errorf("the text up to part %d of %d is %q, and the user typed %q", part.Number, part.Total, sent, typed)
		}
		break
	}
	return nil
}

// changedSMS is a breach in which one field differs.
func changedSMS(s table.Sample, name string, change func(*sms.RPDU)) []table.Breach {
	m, err := sms.Decode([]byte(s.Value))
	if err != nil {
		return nil
	}
	change(&m)
	return breach(name, encodeSMS(m))
}

func wrongAcks(s table.Sample) []table.Breach {
	return slices.Concat(
		changedSMS(s, "another reference", func(m *sms.RPDU) { m.Reference++ }),
		changedSMS(s, "an RP-ERROR", func(m *sms.RPDU) { m.Type, m.Cause = sms.RPError, sms.CauseInvalidMessage }),
	)
}

func wrongSubmits(s table.Sample) []table.Breach {
	return slices.Concat(
		cutShort(s),
		changedSMS(s, "another service centre", func(m *sms.RPDU) { m.Centre.Value = "1" }),
		changedSMS(s, "a part out of turn", func(m *sms.RPDU) { m.TPDU.Header, m.TPDU.Text = []byte{0, 3, 0, 255, 255}, "" }),
	)
}
