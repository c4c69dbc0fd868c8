//go:build interop

package interop

import (
	"encoding/hex"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/media"
)

// isWarning reads a packet's expert messages. Two are harmless: praise for AMR, and tshark's
// remark on every H.264 slice that it reads no further than the header.
func isWarning(messages string) bool {
	return strings.NewReplacer("Padding bits correct", "", "[Not decoded yet]", "", ",", "").Replace(messages) != ""
}

// dissect has tshark read what the UE sent. It fails on any warning, and returns the fields' values with repeats folded.
func (p *mediaPair) dissect(filter string, options []string, fields ...string) []string {
	p.tb.Helper()
	port := int(p.ssAddr.Port())
	options = append(options, "-d", fmt.Sprintf("udp.port==%d,rtp", port), "-d", fmt.Sprintf("udp.port==%d,rtcp", port+1))
	var values []string
	filter = fmt.Sprintf("ip.src==%s && (%s || _ws.expert.severity>=warning || _ws.malformed)", p.ueAddr.Addr(), filter)
	for _, row := range tsharkFields(p.tb, p.capture(), filter, options, append([]string{"_ws.expert.message"}, fields...)...) {
		if isWarning(row[0]) {
			p.tb.Fatalf("tshark warns: %q", row)
		}
		values = append(values, strings.Join(strings.Fields(strings.Join(row[1:], " ")), " "))
	}
	return slices.Compact(values)
}

func wantValues(tb testing.TB, want, got []string) {
	tb.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		tb.Errorf("tshark's reading (-want +got):\n%s", diff)
	}
}

func TestTsharkReadsEveryAMRMode(t *testing.T) {
	for _, band := range []struct {
		codec            sdp.Codec
		modes            int
		dissector, field string
	}{{sdp.AMR, 8, "amr", "amr.nb"}, {sdp.AMRWB, 9, "amr_wb", "amr.wb"}} {
		for aligned, preference := range []string{"RFC 3267 BW-efficient", "RFC 3267 octet aligned"} {
			t.Run(fmt.Sprint(band.codec, " ", preference), func(t *testing.T) {
				p := newMediaPair(t, media.Options{}, network.Impairment{})
				var want []string
				for mode := range band.modes {
					agreed := p.stream(band.codec, fmt.Sprintf("octet-align=%d mode-set=%d", aligned, mode))
					p.play(agreed, time.Second)
					agreed.Remote.PTime = 60 * time.Millisecond
					p.play(agreed, 180*time.Millisecond)
					want = append(want, fmt.Sprintf("15 %d 1", mode), fmt.Sprintf("15 %d,%[1]d,%[1]d 1,1,1", mode))
				}
				options := []string{"-d", "rtp.pt==97," + band.dissector, "-o", "amr.encoding.version:" + preference}
				wantValues(t, want, p.dissect("rtp", options, band.field+".cmr", band.field+".toc.ft", "amr.toc.q"))
			})
		}
	}
}

func TestTsharkReadsEveryEVSRate(t *testing.T) {
	rates := []string{"7.2", "8", "9.6", "13.2", "16.4", "24.4", "32", "48", "64", "96", "128"}
	play := func(p *mediaPair) {
		for _, rate := range rates {
			p.play(p.stream(sdp.EVS, "br="+rate), 100*time.Millisecond)
		}
		for mode := range 9 {
			p.play(p.stream(sdp.EVS, "evs-mode-switch=1 mode-set="+strconv.Itoa(mode)), 100*time.Millisecond)
		}
	}
	options := []string{"-d", "rtp.pt==97,evs"}

	t.Run("compact", func(t *testing.T) {
		p := newMediaPair(t, media.Options{}, network.Impairment{})
		play(p)
		got := p.dissect("rtp", options, "_ws.col.Info")
		for i, info := range got {
			_, got[i], _ = strings.Cut(strings.Replace(info, ", Mark", "", 1), ", EVS ")
		}
		var want []string
		for _, rate := range []string{"7.2", "8.0", "9.6", "13.2", "16.4", "24.4", "32.0", "48.0", "64.0", "96.0", "128.0"} {
			want = append(want, "Primary "+rate)
		}
		for _, rate := range []string{"6.6", "8.85", "12.65", "14.25", "15.85", "18.25", "19.85", "23.05", "23.85"} {
			want = append(want, "AMR-WB IO "+rate)
		}
		wantValues(t, want, slices.Compact(got))
	})

	t.Run("header-full", func(t *testing.T) {
		p := newMediaPair(t, media.Options{EVSHeaderFull: true}, network.Impairment{})
		play(p)
		var want []string
		for i := range rates {
			want = append(want, fmt.Sprint("0 ", i+1))
		}
		for mode := range 9 {
			want = append(want, fmt.Sprint("1 ", mode))
		}
		wantValues(t, want, p.dissect("rtp", options, "evs.mode_bit", "evs.bit_rate_mode_0", "evs.bit_rate_mode_1"))
	})
}

func TestTsharkReadsH264(t *testing.T) {
	for mode, want := range [][]string{{"7", "8", "5", "1"}, {"24,7,8", "28", "1"}} {
		p := newMediaPair(t, media.Options{}, network.Impairment{})
		p.play(p.stream(sdp.H264, "packetization-mode="+strconv.Itoa(mode)), 3*time.Second)
		wantValues(t, want, p.dissect("rtp", []string{"-d", "rtp.pt==97,h264"}, "h264.nal_unit_hdr"))
	}
}

func TestTsharkReadsDigits(t *testing.T) {
	p := newMediaPair(t, media.Options{}, network.Impairment{})
	agreed := p.stream(sdp.AMRWB, "")
	agreed.Remote.Events = sdp.Format{Codec: sdp.TelephoneEvent, PayloadType: 101, ClockRate: 16000}
	p.play(agreed, time.Second)
	must(t, p.ue.SendDigits("7*#D"))
	p.play(agreed, time.Second)
	got := p.dissect("rtpevent.end_of_event==1", []string{"-d", "rtp.pt==101,rtpevent"}, "rtpevent.event_id", "rtpevent.duration")
	wantValues(t, []string{"7 1600", "10 1600", "11 1600", "15 1600"}, got)
}

func TestTsharkReadsFeedback(t *testing.T) {
	p := newMediaPair(t, media.Options{}, network.Impairment{Loss: 0.1})
	agreed := p.stream(sdp.H264, "")
	agreed.AVPF, agreed.Feedback = true, sdp.Feedback{PLI: true}
	p.play(agreed, 10*time.Second)
	agreed.Feedback = sdp.Feedback{NACK: true}
	p.play(agreed, 10*time.Second)
	wantValues(t, []string{"200,202,206 1", "200,202,205 1"}, p.dissect("rtcp.pt>202", nil, "rtcp.pt", "rtcp.psfb.fmt", "rtcp.rtpfb.fmt"))
}

func TestTsharkReadsCodecControlAndBYE(t *testing.T) {
	p := newMediaPair(t, media.Options{}, network.Impairment{})
	agreed := p.stream(sdp.H264, "")
	agreed.AVPF, agreed.Feedback = true, sdp.Feedback{FIR: true, TMMBR: true}
	p.play(agreed, time.Second)
	must(t, p.ue.RequestRefresh())
	p.play(agreed, 2*time.Second)
	must(t, p.ue.RequestRate(256000))
	p.play(agreed, 2*time.Second)
	must(t, p.ss.RequestRate(64000))
	p.play(agreed, 2*time.Second)
	p.ue.Close()
	p.play(agreed, time.Second)

	got := p.dissect("rtcp.pt>202", nil, "rtcp.pt", "rtcp.psfb.fmt", "rtcp.rtpfb.fmt",
		"rtcp.rtpfb.tmmbr.fci.exp", "rtcp.rtpfb.tmmbr.fci.mantissa", "rtcp.rtpfb.tmmbr.fci.measuredoverhead")
	// FIR is format 4 of type 206, TMMBR and TMMBN are 3 and 4 of type 205, and 256000 is 128000 doubled once (RFC 5104 4.2, 4.3).
	wantValues(t, []string{"200,202,206 4", "200,202,205 3 1 128000 40", "200,202,205 4 0 64000 40", "200,202,203"}, got)
}

// tshark has only the SDP in the capture to tell it that the payload is EVS.
func TestTsharkFindsTheSwitchOfEVSMode(t *testing.T) {
	for _, id := range []string{"34.229-5/7.19", "34.229-1/12.26"} {
		folder := filepath.Join(everyCase(t), id)
		capture := filepath.Join(folder, "capture.pcapng")
		answers := tsharkFields(t, capture, `sip.Status-Code==200 && frame contains "evs-mode-switch=1"`, nil, "frame.number", "ip.src")
		if len(answers) != 1 {
			t.Fatalf("%s: answers that accept the switch: %q", id, answers)
		}
		var got []string
		for _, side := range []string{"<", ">"} {
			for _, row := range tsharkFields(t, capture, "evs && ip.src=="+answers[0][1]+" && frame.number"+side+answers[0][0], nil, "_ws.col.Info") {
				_, mode, _ := strings.Cut(strings.Replace(row[0], ", Mark", "", 1), ", EVS ")
				got = append(got, side+" "+mode)
			}
		}
		wantValues(t, []string{"< Primary 13.2", "> AMR-WB IO 12.65"}, slices.Compact(got))
		wantTone(t, id, decodeAudio(t, filepath.Join(folder, "ss-received-0.awb")), ueTone)
	}
}

// The frames go from tshark to ffmpeg through none of our readers.
func TestFFmpegDecodesWhatTsharkTakesFromEVS(t *testing.T) {
	p := newMediaPair(t, media.Options{EVSHeaderFull: true}, network.Impairment{})
	p.play(p.stream(sdp.EVS, "evs-mode-switch=1 mode-set=2"), 2*time.Second)
	file := []byte("#!AMR-WB\n")
	for _, value := range p.dissect("rtp", []string{"-d", "rtp.pt==97,evs"}, "rtp.payload") {
		data, err := hex.DecodeString(value)
		must(t, err)
		const goodFrameOfMode2, cmrAndToC = 0x14, 2 // RFC 4867 5.3
		file = append(append(file, goodFrameOfMode2), data[cmrAndToC:]...)
	}
	wantTone(t, "AMR-WB IO", decodeAudio(t, writeTemp(t, "io.awb", file)), ueTone)
}

func TestTsharkReadsModeRequests(t *testing.T) {
	for _, tc := range []struct {
		codec    sdp.Codec
		fmtp, as string
		rate     int
		fields   []string
		want     string
	}{
		{sdp.AMRWB, "octet-align=1", "amr_wb", 12650, []string{"amr.wb.cmr"}, "2"},
		{sdp.EVS, "br=5.9-24.4 bw=nb-swb", "evs", 9600, []string{"evs.cmr_t", "evs.cmr_t3_d"}, "3 3"},
		{sdp.EVS, "br=5.9-24.4 bw=nb-swb", "evs", 8850, []string{"evs.cmr_t", "evs.cmr_t1_d"}, "1 1"},
	} {
		p := newMediaPair(t, media.Options{}, network.Impairment{})
		p.play(p.stream(tc.codec, tc.fmtp), 0)
		must(t, p.ue.RequestMode(tc.rate), p.loop.RunFor(t.Context(), time.Second))
		wantValues(t, []string{tc.want}, p.dissect("rtp", []string{"-d", "rtp.pt==97," + tc.as}, tc.fields...))
	}
}
