package config

import "cmp"

// ConferenceFactory is the URI that the UE calls to make a conference: the configured one, or that of TS 23.003 13.10.
func (u *UE) ConferenceFactory(s *Subscriber) string {
	return cmp.Or(u.ConferenceFactoryURI, "sip:mmtel@conf-factory."+s.Domain)
}

func (u *UE) checkServices(in section) {
	if u.ConferenceFactoryURI != "" {
		in.uri("conference-factory", u.ConferenceFactoryURI, "sip")
	}
}
