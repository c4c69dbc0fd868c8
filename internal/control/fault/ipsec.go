package fault

import (
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/security/ipsec"
)

// espFault has one of these.
type espFault struct {
	agreement func(*ipsec.Agreement)
	detour    func(m *sip.Message, inUse, previous *ipsec.Agreement) (ipsec.Detour, bool)
	packet    func(raw []byte) [][]byte
}

var ipsecFaults = []*Fault{
	{
		Name: "notify-answer-in-clear", Description: "Answers NOTIFY at the port in its Via, which no security association covers, and so without ESP.",
		shownBy: []string{"ipsec.clear"},
		esp: &espFault{detour: func(m *sip.Message, inUse, _ *ipsec.Agreement) (ipsec.Detour, bool) {
			return ipsec.Detour{From: inUse.Own.PortC, To: inUse.Peer.PortC, Clear: true}, !m.IsRequest() && m.CSeq().Method == sip.Notify
		}},
	},
	{
		Name: "esp-swapped-spis", Description: "Takes the network's spi-c for its spi-s, and so sends on the wrong security association.",
		shownBy: []string{"ipsec.association"},
		esp:     &espFault{agreement: func(a *ipsec.Agreement) { a.Peer.SPIC, a.Peer.SPIS = a.Peer.SPIS, a.Peer.SPIC }},
	},
	{
		Name: "esp-swapped-keys", Description: "Uses CK for integrity and IK for encryption, so that every ICV is wrong.",
		shownBy: []string{"ipsec.integrity"},
		esp:     &espFault{agreement: func(a *ipsec.Agreement) { a.CK, a.IK = a.IK, a.CK }},
	},
	{
		Name: "esp-replay", Description: "Sends each ESP packet twice under one sequence number.",
		shownBy: []string{"ipsec.replay"},
		esp:     &espFault{packet: func(raw []byte) [][]byte { return [][]byte{raw, raw} }},
	},
	{
		Name: "keep-old-association", Description: "Goes on sending on the old security associations after a re-authentication.",
		shownBy: []string{"ipsec.old-association"},
		esp: &espFault{detour: func(m *sip.Message, _, previous *ipsec.Agreement) (ipsec.Detour, bool) {
			if previous == nil || m.Method == sip.Register {
				return ipsec.Detour{}, false
			}
			return ipsec.Detour{From: previous.Own.PortC, To: previous.Peer.PortS}, true
		}},
	},
}

// NeedsESP reports whether the fault has nothing to change unless ESP is applied. It is false for nil.
func (f *Fault) NeedsESP() bool { return f != nil && f.esp != nil }

func (in *injector) IPsec() ipsec.Faults {
	// find returns the first fault that has something to change and is let through.
	find := func(applies func(*espFault) bool) *espFault {
		for _, f := range in.faults {
			if f.esp != nil && applies(f.esp) && in.gate(f) {
				return f.esp
			}
		}
		return nil
	}
	return ipsec.Faults{
		Agreement: func(a *ipsec.Agreement) {
			if f := find(func(f *espFault) bool { return f.agreement != nil }); f != nil {
				f.agreement(a)
			}
		},
		Message: func(raw []byte, inUse, previous *ipsec.Agreement) (detour ipsec.Detour, taken bool) {
			m, err := sip.Parse(raw)
			f := find(func(f *espFault) (applies bool) {
				if err == nil && f.detour != nil {
					detour, applies = f.detour(m, inUse, previous)
				}
				return applies
			})
			return detour, f != nil
		},
		Packet: func(raw []byte) [][]byte {
			if f := find(func(f *espFault) bool { return f.packet != nil }); f != nil {
				return f.packet(raw)
			}
			return [][]byte{raw}
		},
	}
}
