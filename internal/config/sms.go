package config

import "github.com/imsloop/imsloop/internal/body/sms"

func (u *UE) checkSMS(in section) {
	in.number("smsc", u.SMSC)
	if u.SMSCIdentity != "" {
		in.uri("smsc-psi", u.SMSCIdentity, "sip", "tel")
	}
}

func (s *SS) checkSMS(in section) {
	in.number("sms-sender", s.SMSSender)
	if _, err := sms.Split(s.SMSText, 0); err != nil {
		in.fail("sms-text", "%v", err)
	}
}

func (s section) number(key, value string) {
	if _, err := sms.ParseNumber(value); err != nil {
		s.fail(key, "%v", err)
	}
}
