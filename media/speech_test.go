package media

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/proto/payload/amr"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// The sizes are those of TS 26.114 Annexes K and Q.
func TestSpeechKeepsToWhatThePeerDeclared(t *testing.T) {
	for _, tc := range []struct {
		name            string
		setup           setup
		codec           sdp.Codec
		fmtp            string
		as              int
		ptime, maxptime time.Duration
		bytes           int
		step            uint32
	}{
		{name: "AMR", codec: sdp.AMR, bytes: 32, step: 160},
		{name: "AMR octet-aligned", codec: sdp.AMR, fmtp: "octet-align=1", bytes: 33, step: 160},
		{name: "AMR-WB", codec: sdp.AMRWB, as: 41, bytes: 61, step: 320},
		{name: "mode-set", codec: sdp.AMRWB, fmtp: "mode-set=0,1,2", bytes: 33, step: 320},
		{name: "b=AS over IPv4", codec: sdp.AMRWB, as: 37, bytes: 51, step: 320},
		{name: "b=AS over IPv6", setup: setup{ipv6: true}, codec: sdp.AMRWB, as: 37, bytes: 24, step: 320},
		{name: "b=AS below every mode", codec: sdp.AMRWB, fmtp: "mode-set=1,2", as: 5, bytes: 24, step: 320},
		{name: "ptime", codec: sdp.AMR, ptime: 40 * time.Millisecond, bytes: 63, step: 320},
		{name: "maxptime", codec: sdp.AMR, ptime: time.Second, maxptime: 40 * time.Millisecond, bytes: 63, step: 320},
		{name: "EVS A1", codec: sdp.EVS, fmtp: "br=5.9-13.2 bw=nb-swb", as: 30, bytes: 33, step: 320},
		{name: "EVS A2 under b=AS", codec: sdp.EVS, fmtp: "br=5.9-24.4", as: 34, bytes: 41, step: 320},
		{name: "EVS header-full", setup: setup{options: Options{EVSHeaderFull: true}}, codec: sdp.EVS, fmtp: "br=13.2", bytes: 34, step: 320},
		{name: "EVS hf-only", codec: sdp.EVS, fmtp: "br=13.2 hf-only=1", bytes: 34, step: 320},
		{name: "EVS IO", codec: sdp.EVS, fmtp: "evs-mode-switch=1 mode-set=0,1,2", bytes: 32, step: 320},
	} {
		t.Run(tc.name, func(t *testing.T) {
			c := newCall(t, tc.setup, tc.codec, tc.fmtp)
			c.agreed.Remote.AS, c.agreed.Remote.PTime, c.agreed.Remote.MaxPTime = tc.as, tc.ptime, tc.maxptime
			c.play(2*time.Second + time.Millisecond)
			packets := c.rtpTo(c.agreed.Remote)
			if want := 2 * c.agreed.Remote.Format.ClockRate / int(tc.step); len(packets) != want {
				t.Fatalf("%d packets in 2 s, want %d", len(packets), want)
			}
			for i, p := range packets {
				inStep := p.Timestamp-packets[0].Timestamp == uint32(i)*tc.step && p.SequenceNumber-packets[0].SequenceNumber == uint16(i)
				if len(p.Payload) != tc.bytes || p.PayloadType != 97 || p.Marker != (i == 0) || !inStep {
					t.Fatalf("packet %d, want %d bytes and steps of %d: %v", i, tc.bytes, tc.step, p)
				}
			}
		})
	}
}

func (c *call) payloadSizes() []int {
	var sizes []int
	for _, p := range c.rtpTo(c.agreed.Remote) {
		sizes = append(sizes, len(p.Payload))
	}
	return slices.Compact(sizes)
}

func TestModeRequests(t *testing.T) {
	for _, tc := range []struct {
		codec   sdp.Codec
		fmtp    string
		request string // a payload with a CMR
		sizes   []int
	}{
		{sdp.AMR, "mode-set=0,2,4,7", "\x07\xc0", []int{32, 20, 16, 14}},                                      // mode 0, by way of the neighbours
		{sdp.AMR, "mode-set=0,2,4,7", "\x17\xc0", []int{32}},                                                  // mode 1 is outside the set
		{sdp.EVS, "br=5.9-24.4", "\xb3\x0f", []int{61, 24}},                                                   // SWB 9.6
		{sdp.EVS, "evs-mode-switch=1 mode-set=0,1,2", "\x00" + strings.Repeat("\x00", 16), []int{32, 23, 17}}, // the three bits of a compact frame
		{sdp.EVS, "br=5.9-24.4", "\xe1\x0f", []int{61, 33}},                                                   // channel-aware 13.2
	} {
		c := newCall(t, setup{}, tc.codec, tc.fmtp)
		c.b.Mute(true)
		c.play(time.Second)
		c.b.out.send(append(c.b.out.newPacket(2), tc.request...), c.agreed.Local.Format.PayloadType, 0, false)
		c.wait(time.Second)
		if diff := cmp.Diff(tc.sizes, c.payloadSizes()); diff != "" {
			t.Errorf("%s, request %x: payload sizes (-want +got):\n%s", tc.codec, tc.request, diff)
		}
	}
}

func TestDigits(t *testing.T) {
	c := newCall(t, setup{}, sdp.AMR, "")
	c.play(time.Second)
	if err := c.a.SendDigits("1"); err == nil {
		t.Error("digits were taken without telephone-event")
	}
	c.agreed.Remote.Events = sdp.Format{Codec: sdp.TelephoneEvent, PayloadType: 101, ClockRate: 8000}
	c.play(time.Second)
	if c.a.SendDigits("1x") == nil || c.a.SendDigits(strings.Repeat("1", maxDigits+1)) == nil {
		t.Error("bad digits were taken")
	}
	if err := c.a.SendDigits("#5"); err != nil {
		t.Fatal(err)
	}
	c.wait(time.Second)
	packets := c.rtpTo(c.agreed.Remote)
	want := []string{"\x0b\x0a\x00\xa0", "\x0b\x0a\x01\x40", "\x0b\x0a\x01\xe0", "\x0b\x0a\x02\x80", "\x0b\x8a\x03\x20", "\x0b\x8a\x03\x20", "\x0b\x8a\x03\x20"}
	for i, payload := range want {
		if p := packets[i]; string(p.Payload) != payload || p.PayloadType != 101 || p.Marker != (i == 0) || p.Timestamp != packets[0].Timestamp {
			t.Fatalf("packet %d: %v with payload %x", i, p, p.Payload)
		}
	}
	if speech, second := packets[7], packets[10]; speech.PayloadType != 97 || speech.Timestamp-packets[0].Timestamp != 7*160 || second.Payload[0] != 5 {
		t.Errorf("after the first digit: %v, then %v", speech, second)
	}
}

func TestEachKeyIsHeardOnce(t *testing.T) {
	var heard []rune
	c := newCall(t, setup{
		options:    Options{OnDigit: func(key rune) { heard = append(heard, key) }},
		impairment: network.Impairment{Loss: 0.1, Duplicate: 0.2, Reorder: 0.2},
	}, sdp.AMR, "")
	c.agreed.Local.Events = sdp.Format{Codec: sdp.TelephoneEvent, PayloadType: 101, ClockRate: 8000}
	c.play(time.Second)
	if err := c.b.SendDigits("112#"); err != nil {
		t.Fatal(err)
	}
	if c.wait(time.Second); string(heard) != "112#" {
		t.Errorf("heard %q", string(heard))
	}
}

func writeClip(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "voice.amr")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestClipIsSentWhereItsModeIsAllowed(t *testing.T) {
	voice := amr.Frame{Type: 2, Data: bytes.Repeat([]byte{0x40}, 15)}
	frames := []amr.Frame{voice, {Type: 7, Data: make([]byte, 31)}, {Type: 8, Data: make([]byte, 5)}, {Type: amr.NoData}}
	clip, err := ReadClip(writeClip(t, amr.File{Frames: frames}.Bytes()))
	if err != nil {
		t.Fatal(err)
	}
	c := newCall(t, setup{options: Options{Clip: clip}}, sdp.AMR, "octet-align=1 mode-set=2,4")
	c.play(110 * time.Millisecond)
	if diff := cmp.Diff([]int{17, 21, 7, 17}, c.payloadSizes()); diff != "" {
		t.Fatalf("payload sizes (-want +got):\n%s", diff)
	}
	packets := c.rtpTo(c.agreed.Remote)
	if again := packets[3]; !bytes.Equal(again.Payload[2:], voice.Data) || !again.Marker || again.Timestamp-packets[0].Timestamp != 4*160 {
		t.Errorf("after the silence: %v", again)
	}
}

// RFC 4867 4.1 marks a packet whose first frame starts a talkspurt, and 4.3.2 leaves NO_DATA off its end.
func TestSilenceInPacketsOfTwoFrames(t *testing.T) {
	voice, none := amr.Frame{Type: 0, Data: make([]byte, 12)}, amr.Frame{Type: amr.NoData}
	clip := &Clip{amr.File{Frames: []amr.Frame{voice, none, voice, voice, none, none, none, voice, voice, voice}}}
	c := newCall(t, setup{options: Options{Clip: clip}}, sdp.AMR, "octet-align=1")
	c.agreed.Remote.PTime = 40 * time.Millisecond
	c.play(200 * time.Millisecond)
	type sent struct {
		Size   int
		Marker bool
	}
	var got []sent
	for _, p := range c.rtpTo(c.agreed.Remote) {
		got = append(got, sent{len(p.Payload), p.Marker})
	}
	if diff := cmp.Diff([]sent{{14, true}, {27, true}, {15, false}, {27, false}}, got); diff != "" {
		t.Errorf("packets (-want +got):\n%s", diff)
	}
}

func TestBadClips(t *testing.T) {
	for data, want := range map[string]string{
		"RIFF":                                 "must start with",
		"#!AMR\n":                              "no audio frame",
		"#!AMR\n\x3c\x00":                      "byte 6: the file ends inside frame 1",
		strings.Repeat("\x7c", maxClipBytes+1): "limit of 16 MiB",
	} {
		if _, err := ReadClip(writeClip(t, []byte(data))); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "voice.amr") {
			t.Errorf("got %v, want the file and %q", err, want)
		}
	}
}
