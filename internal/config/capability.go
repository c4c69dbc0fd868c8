package config

// Capability is a yes-or-no statement about the UE (an ICS item) on which cases or rows of the default messages depend.
// A condition names it by its key.
type Capability struct {
	Key     string
	Meaning string
	Of      func(*UE) bool
}

// Capabilities lists those that a condition names by their key.
func Capabilities() []Capability {
	return []Capability{
		{"ue.mtsi", "the UE is an MTSI client", func(u *UE) bool { return u.MTSI }},
		{"ue.audio-tag", "the UE has the audio feature tag", func(u *UE) bool { return u.AudioTag }},
		{"ue.vops", "the network told the UE at attach that it supports IMS voice over PS", func(u *UE) bool { return u.VoPS }},
		{"ue.sms-over-ip", "the UE receives SMS over IP", func(u *UE) bool { return u.SMSOverIP }},
		{"ue.accesstype-tag", "the UE has the accesstype feature tag", func(u *UE) bool { return u.AccessTypeTag }},
		{"ue.early-media", "the UE supports early media", func(u *UE) bool { return u.EarlyMedia }},
		{"ue.ecall", "the UE supports eCall over IMS", func(u *UE) bool { return u.ECall }},
		{"ue.srvcc", "the UE supports SRVCC", func(u *UE) bool { return u.SRVCC }},
		{"ue.srvcc-alerting", "the UE supports SRVCC while alerting", func(u *UE) bool { return u.SRVCCAlerting }},
		{"ue.srvcc-pre-alerting", "the UE supports SRVCC before alerting", func(u *UE) bool { return u.SRVCCPreAlerting }},
		{"ue.cs2ps-srvcc", "the UE supports CS to PS SRVCC", func(u *UE) bool { return u.CS2PSSRVCC }},
		{"ue.cs2ps-srvcc-alerting", "the UE supports CS to PS SRVCC while alerting", func(u *UE) bool { return u.CS2PSSRVCCAlerting }},
	}
}
