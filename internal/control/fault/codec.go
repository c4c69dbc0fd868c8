package fault

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/control/faulthook"
	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/sdp"
)

var codecFaults = []*Fault{
	{
		Name: "narrow-mode-set", Description: "Answers an AMR mode-set without its highest mode.",
		shownBy: []string{"amr.*", "sdp.*.fmtp*"}, offer: dropHighestMode,
	},
	{
		Name: "mode-outside-set", Description: "Agrees on an AMR mode-set, and speaks in a mode that is not in it.",
		shownBy: []string{"media.mode"}, play: otherModes,
	},
	{
		Name: "ignore-evs-mode-switch", Description: "Overlooks evs-mode-switch=1 in an offer, and leaves it out of its answer.",
		shownBy: []string{"sdp.*.fmtp*", "evs.*", "media.evs-mode"},
		offer: func(body []byte) ([]byte, bool) {
			read := modeSwitch.ReplaceAll(body, nil)
			return read, len(read) < len(body)
		},
	},
	{
		Name: "stay-in-evs-primary", Description: "Agrees to the AMR-WB IO mode of EVS, and goes on in the Primary mode.",
		shownBy: []string{"media.evs-mode"},
		play: func(p *faulthook.Playout, _ faulthook.Playout) bool {
			switches := p.Remote.Format.Codec == sdp.EVS && payload.EVSStartsInIO(p.Stream)
			override(p, "evs-mode-switch", "0")
			return switches
		},
	},
	{
		Name: "keep-old-codec", Description: "Agrees to a change of codec in mid-call, and goes on sending the old one.",
		shownBy: []string{"media.payload-type", "media.framing"},
		play: func(p *faulthook.Playout, before faulthook.Playout) bool {
			changes := !p.Removed && !before.Muted && p.Local.RTP == before.Local.RTP && p.Remote.Format.Codec != before.Remote.Format.Codec
			p.Local.Format, p.Remote.Format = before.Local.Format, before.Remote.Format
			return changes
		},
	},
	{
		Name: "ignore-cmr", Description: "Takes no notice of a codec mode request in the RTP that it receives.",
		shownBy: []string{"media.cmr"},
		play: func(p *faulthook.Playout, _ faulthook.Playout) bool {
			p.Local.Format.PayloadType = sdp.MaxPayloadType + 1 // no packet has it, so no payload is read
			return p.Kind == sdp.Audio && !p.Removed
		},
	},
}

var (
	modeSwitch  = regexp.MustCompile(`; *evs-mode-switch=1`)
	highestMode = regexp.MustCompile(`(mode-set=[0-9,]+),[0-9]`)
)

func isAMR(f sdp.Format) bool { return f.Codec == sdp.AMR || f.Codec == sdp.AMRWB }

func dropHighestMode(body []byte) ([]byte, bool) {
	d, err := sdp.Parse(body)
	if err != nil {
		return body, false
	}
	changed := false
	read := d.Rewrite(func(m *sdp.Media) sdp.Lines {
		lines := slices.Clone(m.Lines)
		for i, l := range lines {
			pt, _, _ := sdp.CutPayloadType(l.Arg())
			if f, _ := m.Format(pt); l.Is('a', "fmtp") && isAMR(f) && highestMode.MatchString(l.Value) {
				lines[i].Value, changed = highestMode.ReplaceAllString(l.Value, "$1"), true
			}
		}
		return lines
	})
	return read.Bytes(), changed
}

func otherModes(p *faulthook.Playout, _ faulthook.Playout) bool {
	if p.Removed || !isAMR(p.Remote.Format) {
		return false
	}
	var others []string
	agreed := payload.AMRModes(p.Stream)
	for mode := range payload.AMRFormat(p.Remote.Format).Band.SID() {
		if !agreed.Has(mode) {
			others = append(others, strconv.Itoa(int(mode)))
		}
	}
	override(p, "mode-set", strings.Join(others, ","))
	return len(others) > 0
}

// override puts a parameter ahead of the agreed one, at both ends.
func override(p *faulthook.Playout, name, value string) {
	for _, f := range []*sdp.Format{&p.Local.Format, &p.Remote.Format} {
		f.Params = append(sdp.Params{{Name: name, Value: value}}, f.Params...)
	}
}
