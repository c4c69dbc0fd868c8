package fault

import (
	"github.com/imsloop/imsloop/internal/control/faulthook"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

// Gated is a hook for one phone, in which each fault asks the gate whenever it is about to change something.
// A gate that always refuses learns, in a single run, which faults would act. Of several, the first let through acts.
func Gated(faults []*Fault, gate func(*Fault) bool) faulthook.Hook {
	return &injector{faults: faults, gate: gate, played: map[sdp.Kind]faulthook.Playout{}}
}

type injector struct {
	faults []*Fault
	gate   func(*Fault) bool
	past   past
	played map[sdp.Kind]faulthook.Playout
	// spoiler changes packets. It starts with an agreement, as every fault of the media does.
	spoiler *Fault
}

func (in *injector) Message(raw []byte) [][]byte {
	wire := [][]byte{raw}
	m, err := sip.Parse(raw)
	if err != nil {
		return wire
	}
	own := descriptionOf(m)
	for _, f := range in.faults {
		if f.message == nil {
			continue
		}
		if o := (outgoing{Message: m, sdp: own, past: &in.past}); f.message(&o) && in.gate(f) {
			wire = o.wire()
			break
		}
	}
	in.past.learn(wire)
	return wire
}

func (in *injector) Packet(data []byte) []byte {
	if p := (packet{data: data}); in.spoiler != nil && in.spoiler.packet(&p) {
		return p.data
	}
	return data
}

func (in *injector) Offer(body []byte) []byte {
	return in.replace(body, func(f *Fault) func([]byte) ([]byte, bool) { return f.offer })
}

func (in *injector) RES(res []byte) []byte {
	return in.replace(res, func(f *Fault) func([]byte) ([]byte, bool) { return f.res })
}

func (in *injector) replace(data []byte, hookOf func(*Fault) func([]byte) ([]byte, bool)) []byte {
	for _, f := range in.faults {
		if hook := hookOf(f); hook != nil {
			if wrong, changed := hook(data); changed && in.gate(f) {
				return wrong
			}
		}
	}
	return data
}

func (in *injector) Play(right faulthook.Playout) faulthook.Playout {
	played := right
	for _, f := range in.faults {
		if f.packet != nil && !right.Removed && in.spoiler == nil && in.gate(f) {
			in.spoiler = f
		}
		if wrong := right; f.play != nil && f.play(&wrong, in.played[right.Kind]) && in.gate(f) {
			played = wrong
			break
		}
	}
	in.played[right.Kind] = played
	return played
}
