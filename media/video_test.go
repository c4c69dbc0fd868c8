package media

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"
	"time"

	"github.com/pion/rtcp"
	"github.com/pion/rtp"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// sendsIDR looks for the IDR slices of packetization-mode 0.
func (c *call) sendsIDR() bool {
	return slices.ContainsFunc(c.rtpTo(c.agreed.Remote), func(p rtp.Packet) bool { return p.Payload[0]&0x1f == 5 })
}

func (c *call) kbpsOver(d time.Duration) int {
	total := 0
	for _, p := range c.rtpTo(c.agreed.Remote) {
		total += 40 + len(p.Payload)
	}
	return 8 * total / int(d.Milliseconds())
}

func TestPacketizationModes(t *testing.T) {
	for fmtp, want := range map[string][]byte{"": {7, 8, 5, 1}, "packetization-mode=1": {24, 28, 1}} {
		c := newCall(t, setup{}, sdp.H264, fmtp)
		c.play(time.Second)
		var types []byte
		packets := c.rtpTo(c.agreed.Remote)
		for i, p := range packets {
			types = append(types, p.Payload[0]&0x1f)
			if endsPicture := i == len(packets)-1 || packets[i+1].Timestamp != p.Timestamp; p.Marker != endsPicture {
				t.Errorf("%q: packet %d has marker %t", fmtp, i, p.Marker)
			}
		}
		if got := slices.Compact(types); !bytes.Equal(got, want) {
			t.Errorf("%q: packet types %v, want %v", fmtp, got, want)
		}
	}
}

func TestIDROnResume(t *testing.T) {
	c := newCall(t, setup{}, sdp.H264, "")
	c.play(time.Second)
	if c.play(time.Second); c.sendsIDR() {
		t.Error("an unchanged agreement brought an IDR")
	}
	c.agreed.Direction = sdp.Inactive
	c.play(time.Second)
	c.agreed.Direction = sdp.SendRecv
	if c.play(30 * time.Millisecond); !c.sendsIDR() {
		t.Error("no IDR on resume")
	}
}

func TestVideoKeepsToBandwidth(t *testing.T) {
	c := newCall(t, setup{}, sdp.H264, "")
	c.agreed.Remote.AS = 24
	if c.play(time.Minute); c.kbpsOver(time.Minute) > 24 || c.kbpsOver(time.Minute) < 20 {
		t.Errorf("%d kbit/s under b=AS:24", c.kbpsOver(time.Minute))
	}
}

func TestPictureRequestsAreObeyedWhereNegotiated(t *testing.T) {
	for _, allowed := range []sdp.Feedback{{PLI: true}, {FIR: true}, {NACK: true}} {
		c := newCall(t, setup{}, sdp.H264, "")
		c.agreed.Feedback = allowed
		c.play(time.Second)
		fir := &rtcp.FullIntraRequest{FIR: []rtcp.FIREntry{{SSRC: c.a.out.ssrc, SequenceNumber: 9}}}
		for i, step := range []struct {
			request rtcp.Packet
			want    bool
		}{{&rtcp.PictureLossIndication{MediaSSRC: c.a.out.ssrc}, allowed.PLI}, {fir, allowed.FIR}, {fir, false}} {
			c.b.sendReport(step.request)
			if c.wait(300 * time.Millisecond); c.sendsIDR() != step.want {
				t.Errorf("%+v, request %d: IDR %t", allowed, i, !step.want)
			}
		}
	}
}

// RFC 5104 4.3.1.2 forbids FIR as the answer to a loss.
func TestLossDrawsPLIAndNeverFIR(t *testing.T) {
	for _, allowed := range []sdp.Feedback{{PLI: true, FIR: true}, {FIR: true}} {
		c := newCall(t, setup{impairment: network.Impairment{Loss: 0.1}}, sdp.H264, "")
		c.agreed.Feedback = allowed
		c.play(10 * time.Second)
		sent := c.rtcpTo(c.agreed.Local)
		pli, fir := len(partsOf[*rtcp.PictureLossIndication](sent)), len(partsOf[*rtcp.FullIntraRequest](sent))
		if pli > 0 != allowed.PLI || fir > 0 {
			t.Errorf("%+v: %d PLI, %d FIR", allowed, pli, fir)
		}
	}
}

func TestNACKNamesLostPacketsOnlyWhereNegotiated(t *testing.T) {
	for _, allowed := range []bool{true, false} {
		c := newCall(t, setup{impairment: network.Impairment{Loss: 0.1}}, sdp.H264, "")
		c.agreed.Feedback.NACK = allowed
		c.play(10 * time.Second)
		nacks := partsOf[*rtcp.TransportLayerNack](c.rtcpTo(c.agreed.Local))
		if len(nacks) > 0 != allowed {
			t.Errorf("negotiated %t: %d NACKs", allowed, len(nacks))
		}
		arrived := c.rtpTo(c.agreed.Remote)
		for _, nack := range nacks {
			for _, n := range nack.Nacks[0].PacketList() {
				if slices.ContainsFunc(arrived, func(p rtp.Packet) bool { return p.SequenceNumber == n }) {
					t.Errorf("NACK for %d, which arrived", n)
				}
			}
		}
	}
}

func TestTMMBR(t *testing.T) {
	c := newCall(t, setup{}, sdp.H264, "")
	// RFC 5104 4.2.1: FMT 3 of type 205, two SSRCs, then ours, exponent 0, mantissa 20000 and 40 bytes of overhead.
	request := rtcp.RawPacket("\x83\xcd\x00\x04" + "peer\x00\x00\x00\x00" + "ours\x00\x9c\x40\x28")
	binary.BigEndian.PutUint32(request[12:], c.a.out.ssrc)
	c.play(time.Second)
	c.b.sendReport(&request)
	if c.wait(10 * time.Second); c.kbpsOver(10*time.Second) <= 20 || len(partsOf[*rtcp.RawPacket](c.rtcpTo(c.agreed.Remote))) > 0 {
		t.Error("TMMBR was obeyed without negotiation")
	}
	c.agreed.Feedback.TMMBR = true
	c.play(time.Second)
	c.b.sendReport(&request)
	c.wait(time.Minute)
	// RFC 5104 4.2.2: FMT 4 of type 205, then exponent 0, mantissa 20000 and 40 bytes of overhead.
	notices := partsOf[*rtcp.RawPacket](c.rtcpTo(c.agreed.Remote))
	if len(notices) != 1 || !bytes.HasPrefix(*notices[0], []byte{0x84, 205, 0, 4}) || !bytes.HasSuffix(*notices[0], []byte("peer\x00\x9c\x40\x28")) {
		t.Errorf("TMMBN: %v", notices)
	}
	if got := c.kbpsOver(time.Minute); got > 20 || got < 17 {
		t.Errorf("%d kbit/s under a limit of 20", got)
	}
}
