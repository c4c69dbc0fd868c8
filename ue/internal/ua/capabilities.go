package ua

import (
	"strings"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/ue/internal/message"
)

// The option tags of a call.
const (
	ReliableTag     = "100rel"
	PreconditionTag = "precondition"
	TimerTag        = "timer"
	EarlyEndTag     = "199"
)

const (
	// product is the value of User-Agent and Server, in the form of GSMA IR.92 2.6. It is the same in every release,
	// so that a seed keeps its bytes.
	product = "PRD-IR92/13 term-imsloop/ue-1 device-type/smart-phone"
	// IMSType is the media type of the 3GPP IM CN subsystem XML body (TS 24.229 7.6).
	IMSType = "application/3gpp-ims+xml"
	// Accept is the value of that header.
	Accept = message.SDPType + ", " + IMSType
	// MMTel is the identifier of the telephony service (TS 24.173 5.2).
	MMTel = "urn:urn-7:3gpp-service.ims.icsi.mmtel"
	// MMTelTag is the same as a feature tag.
	MMTelTag = `;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"`
)

// Allow is the value of that header.
func (a *Agent) Allow() string { return a.allow }

func joinMethods(methods []sip.RequestMethod) string {
	names := make([]string, len(methods))
	for i, method := range methods {
		names[i] = string(method)
	}
	return strings.Join(names, ", ")
}

// Supports reports whether a request may require an option tag.
func (a *Agent) Supports(tag string) bool {
	switch strings.ToLower(tag) {
	case ReliableTag, EarlyEndTag, ReplacesTag, "tdialog", "sec-agree":
		return true
	case PreconditionTag:
		return a.UE.Preconditions
	case TimerTag:
		return a.UE.SessionTimer
	case "gruu":
		return a.UE.GRUU
	}
	return false
}

// Supported is the value of that header in a call.
func Supported(preconditions, timer bool) string {
	tags := ReliableTag
	if preconditions {
		tags += ", " + PreconditionTag
	}
	if timer {
		tags += ", " + TimerTag
	}
	return tags + ", " + ReplacesTag
}

// FeatureTags are the Contact parameters that say what the phone can do (RFC 3840).
func (a *Agent) FeatureTags() string {
	return tagIf(a.UE.MTSI, MMTelTag) + tagIf(a.UE.AudioTag, ";audio") + tagIf(a.UE.Video, ";video")
}

// RegistrationTags are the further ones in a REGISTER (TS 34.229-1 A.1.1).
func (a *Agent) RegistrationTags(emergency bool) string {
	access := `"cellular2"`
	if a.UE.Access == config.WLAN {
		access = `"wlan1"`
	}
	services := tagIf(a.UE.SMSOverIP, ";+g.3gpp.smsip") + tagIf(a.UE.CS2PSSRVCC, ";+g.3gpp.cs2ps-srvcc") +
		tagIf(a.UE.CS2PSSRVCCAlerting, ";+g.3gpp.cs2ps-srvcc-alerting")
	return tagIf(!emergency, services) + tagIf(a.UE.AccessTypeTag, ";+g.3gpp.accesstype="+access)
}

// EarlyDialogTags are the further ones in a call that has not been answered (TS 34.229-1 A.2.1, A.2.6).
func (a *Agent) EarlyDialogTags(calling bool) string {
	return tagIf(a.UE.SRVCCAlerting, ";+g.3gpp.srvcc-alerting") + tagIf(calling && a.UE.SRVCCPreAlerting, ";+g.3gpp.ps2cs-srvcc-orig-pre-alerting")
}

// AskForService says in the first INVITE of a call what it is for, and what the phone takes in it (TS 34.229-1 A.2.1).
func (a *Agent) AskForService(m *message.Message, video, emergency bool) {
	m.AddToken("Supported", EarlyEndTag).Add("Accept", Accept)
	if wanted := tagIf(a.UE.MTSI, MMTelTag) + tagIf(video, ";video"); wanted != "" {
		m.Add("Accept-Contact", "*"+wanted)
	}
	if a.UE.MTSI {
		m.Add("P-Preferred-Service", MMTel)
	}
	if a.UE.EarlyMedia {
		m.Add("P-Early-Media", "supported")
	}
	if a.UE.CS2PSSRVCCAlerting && !video && !emergency {
		m.AddToken("Supported", "norefersub").AddToken("Accept", "application/vnd.3gpp.state-and-event-info+xml").Add("Recv-Info", "g.3gpp.state-and-event")
	}
}

func tagIf(has bool, tag string) string {
	if has {
		return tag
	}
	return ""
}

// InstanceTag names the device by its IMEI, whose last digit is sent as 0 (RFC 7254 4.2.3).
func (a *Agent) InstanceTag() string {
	imei := a.UE.IMEI + strings.Repeat("0", 14)
	return `;+sip.instance="<urn:gsma:imei:` + imei[:8] + "-" + imei[8:14] + `-0>"`
}

// plmn cuts the country and network codes from the IMSI.
func plmn(s *config.Subscriber) (mcc, mnc string) {
	const mccDigits = 3
	imsi := s.IMSI + strings.Repeat("0", 2*mccDigits)
	return imsi[:mccDigits], imsi[mccDigits : mccDigits+min(max(s.MNCDigits, 2), 3)]
}

// TemporaryIdentity is the public identity derived from the IMSI (TS 23.003 13.4B).
func (a *Agent) TemporaryIdentity() string {
	mcc, mnc := plmn(a.Subscriber)
	if len(mnc) == 2 {
		mnc = "0" + mnc
	}
	return "sip:" + a.Subscriber.IMSI + "@ims.mnc" + mnc + ".mcc" + mcc + ".3gppnetwork.org"
}

// accessInfo is the value of P-Access-Network-Info (TS 24.229 7.2A.4), with a made-up cell or line.
func accessInfo(access config.Access, s *config.Subscriber) string {
	mcc, mnc := plmn(s)
	switch access {
	case config.NR:
		return "3GPP-NR-FDD;utran-cell-id-3gpp=" + mcc + mnc + "000001" + "000000001"
	case config.WLAN:
		return "IEEE-802.11n;i-wlan-node-id=020000000001"
	case config.Fixed:
		return `ADSL;dsl-location="line-1"`
	default:
		return "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=" + mcc + mnc + "0001" + "0000001"
	}
}
