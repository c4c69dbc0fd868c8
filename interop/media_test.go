//go:build interop

package interop

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/cmplx"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/media"
)

// The tones that the UE and the SS send, in Hz.
const (
	ueTone = 440
	ssTone = 660
)

// mediaStream is an agreement on one codec under payload type 97. fmtp has its parameters apart by spaces.
func mediaStream(codec sdp.Codec, fmtp string, local, remote netip.AddrPort) sdp.Stream {
	rates := map[sdp.Codec]int{sdp.AMR: 8000, sdp.AMRWB: 16000, sdp.EVS: 16000, sdp.H264: 90000}
	format := sdp.Format{Codec: codec, PayloadType: 97, ClockRate: rates[codec]}
	for _, p := range strings.Fields(fmtp) {
		name, value, _ := strings.Cut(p, "=")
		format.Params = append(format.Params, sdp.Param{Name: name, Value: value})
	}
	end := func(rtp netip.AddrPort) sdp.End {
		return sdp.End{RTP: rtp, RTCP: netip.AddrPortFrom(rtp.Addr(), rtp.Port()+1), Format: format}
	}
	s := sdp.Stream{Kind: sdp.Audio, Local: end(local), Remote: end(remote), Direction: sdp.SendRecv, RR: 2500}
	if codec == sdp.H264 {
		s.Kind = sdp.Video
	}
	return s
}

// mediaPair is the UE's and the SS's end of one stream in memory, with no signalling.
type mediaPair struct {
	tb             testing.TB
	loop           *clock.Loop
	ue, ss         *media.Stream
	ueAddr, ssAddr netip.AddrPort
	trace          trace.Trace
}

func newMediaPair(tb testing.TB, ueOptions media.Options, impairment network.Impairment) *mediaPair {
	tb.Helper()
	p := &mediaPair{tb: tb, loop: clock.NewVirtual(1), trace: trace.Trace{Parties: []trace.Party{trace.UE, trace.SS}}}
	open := func(host network.Host, options media.Options) (*media.Stream, netip.AddrPort) {
		s, err := media.Open(p.loop, host, options)
		must(tb, err)
		return s, netip.AddrPortFrom(host.Addr(), s.Port())
	}
	memory := network.NewMemory(p.loop)
	record := func(packet network.Packet) { p.trace.Packets = append(p.trace.Packets, packet) }
	p.ue, p.ueAddr = open(memory.Host(netip.MustParseAddr("192.0.2.1")), ueOptions)
	p.ss, p.ssAddr = open(network.Tap(memory.Host(netip.MustParseAddr("192.0.2.2")), p.loop, impairment, record), media.Options{Name: "ss", Tone: media.HighTone})
	return p
}

func (p *mediaPair) stream(codec sdp.Codec, fmtp string) sdp.Stream {
	return mediaStream(codec, fmtp, p.ueAddr, p.ssAddr)
}

// play applies an agreement and lets time pass. It ends between two packets, so none is in flight at the next change.
func (p *mediaPair) play(agreed sdp.Stream, d time.Duration) {
	p.trace.Entries = append(p.trace.Entries, trace.Entry{At: p.loop.Now(), State: &trace.State{Streams: []sdp.Stream{agreed}}})
	p.ue.Apply(agreed)
	p.ss.Apply(agreed.Reverse())
	const frame = 20 * time.Millisecond
	must(p.tb, p.loop.RunFor(p.tb.Context(), d+frame/2-p.loop.Now()%frame))
}

func (p *mediaPair) capture() string {
	var file bytes.Buffer
	must(p.tb, capture.Write(&file, p.loop.Epoch(), p.trace.Packets))
	return writeTemp(p.tb, "media.pcapng", file.Bytes())
}

func writeTemp(tb testing.TB, name string, data []byte) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	must(tb, os.WriteFile(path, data, 0o600))
	return path
}

// ffmpeg runs it strictly, and fails on any error that it prints.
func ffmpeg(tb testing.TB, args ...string) []byte {
	tb.Helper()
	out, complaints := output(tb, tool(tb, "ffmpeg", "ffmpeg"), append([]string{"-nostdin", "-v", "error", "-xerror"}, args...)...)
	if complaints != "" {
		tb.Errorf("ffmpeg %s:\n%s", strings.Join(args, " "), complaints)
	}
	return []byte(out)
}

// amrWBEncoder names ffmpeg's AMR-WB encoder, which Debian's plain build lacks.
func amrWBEncoder(tb testing.TB) string {
	tb.Helper()
	const name = "libvo_amrwbenc"
	if !strings.Contains(string(ffmpeg(tb, "-encoders")), name) {
		tb.Fatalf("ffmpeg has no %s: install the Debian package libavcodec-extra", name)
	}
	return name
}

// Audio is decoded to 16-bit samples at this rate, and video to grey pictures of this size.
const (
	sampleRate  = 8000
	pictureSize = 320 * 240
)

var (
	toSamples  = []string{"-ar", "8000", "-f", "s16le", "-"}
	toPictures = []string{"-fps_mode", "passthrough", "-pix_fmt", "gray", "-f", "rawvideo", "-"}
)

func decodeAudio(tb testing.TB, path string) []byte {
	tb.Helper()
	return ffmpeg(tb, append([]string{"-i", path}, toSamples...)...)
}

func decodeVideo(tb testing.TB, path string) []byte {
	tb.Helper()
	return ffmpeg(tb, append([]string{"-err_detect", "+explode+bitstream+compliant", "-f", "h264", "-i", path}, toPictures...)...)
}

// toneShare is the part of the audio's energy that lies at one frequency, taken over blocks of 50 ms.
func toneShare(pcm []byte, hertz float64) float64 {
	const block = sampleRate / 20
	var atTone, total float64
	for ; len(pcm) >= 2*block; pcm = pcm[2*block:] {
		var sum complex128
		for i := range block {
			sample := float64(int16(binary.LittleEndian.Uint16(pcm[2*i:])))
			sum += cmplx.Rect(sample, 2*math.Pi*hertz*float64(i)/sampleRate)
			total += sample * sample
		}
		atTone += 2 * math.Pow(cmplx.Abs(sum), 2) / block
	}
	return atTone / max(total, 1)
}

func wantTone(tb testing.TB, what string, pcm []byte, hertz float64) {
	tb.Helper()
	if share := toneShare(pcm, hertz); share < 0.8 {
		tb.Errorf("%s: only %.0f %% of the energy of %d samples is at %.0f Hz", what, 100*share, len(pcm)/2, hertz)
	}
}

// wantMovement checks that there are enough pictures, and that each differs from the one before.
func wantMovement(tb testing.TB, what string, pictures []byte, atLeast int) {
	tb.Helper()
	if len(pictures) < atLeast*pictureSize || len(pictures)%pictureSize != 0 {
		tb.Fatalf("%s: %d bytes, want %d pictures of 320x240 or more", what, len(pictures), atLeast)
	}
	for at := pictureSize; at < atLeast*pictureSize; at += pictureSize {
		if bytes.Equal(pictures[at-pictureSize:at], pictures[at:at+pictureSize]) {
			tb.Fatalf("%s: picture %d is the same as the one before", what, at/pictureSize)
		}
	}
}
