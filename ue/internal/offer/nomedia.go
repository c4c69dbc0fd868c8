package offer

import (
	"net/netip"

	pion "github.com/pion/sdp/v3"
)

// WithoutMedia writes an offer whose one stream has port 0, for a session that only signals (GSMA IR.92 D.3).
func WithoutMedia(addr netip.Addr, id uint64) []byte {
	s := Session{setup: Setup{Addr: addr, ID: id}}
	speech := &pion.MediaDescription{MediaName: pion.MediaName{Media: "audio", Protos: []string{avp}, Formats: []string{"97"}}}
	body, _ := s.frame(id, timing{}).WithMedia(speech.WithValueAttribute("rtpmap", "97 AMR/8000")).Marshal() // it has no way to fail
	return body
}
