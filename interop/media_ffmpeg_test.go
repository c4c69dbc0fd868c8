//go:build interop

package interop

import (
	"bytes"
	"fmt"
	"net/netip"
	"strconv"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/check/mediacheck"
	"github.com/imsloop/imsloop/internal/proto/payload/h264"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/media"
)

// recordings writes what each party received, and returns the paths by name.
func recordings(tb testing.TB, t *trace.Trace) map[string]string {
	tb.Helper()
	paths := map[string]string{}
	for _, r := range mediacheck.Recordings(t) {
		paths[r.Name] = writeTemp(tb, r.Name, r.Data)
	}
	return paths
}

func TestFFmpegHearsTheToneInEveryMode(t *testing.T) {
	const second = 2 * sampleRate
	for _, band := range []struct {
		codec     sdp.Codec
		modes     int
		extension string
	}{{sdp.AMR, 8, "amr"}, {sdp.AMRWB, 9, "awb"}} {
		for aligned := range 2 {
			p := newMediaPair(t, media.Options{}, network.Impairment{})
			for mode := range band.modes {
				p.play(p.stream(band.codec, fmt.Sprintf("octet-align=%d mode-set=%d", aligned, mode)), 2*time.Second)
			}
			files := recordings(t, &p.trace)
			for receiver, tone := range map[string]float64{"ss": ueTone, "ue": ssTone} {
				name := receiver + "-received-0." + band.extension
				pcm := decodeAudio(t, files[name])
				if len(pcm) != 2*band.modes*second {
					t.Fatalf("%s has %d samples, want %d s", name, len(pcm)/2, 2*band.modes)
				}
				for mode := range band.modes {
					wantTone(t, fmt.Sprintf("%s, octet-align=%d, mode %d", name, aligned, mode), pcm[2*mode*second:][:2*second], tone)
				}
			}
		}
	}
}

func TestFFmpegDecodesThePicturesOverAHold(t *testing.T) {
	var decoded [2][]byte
	for mode := range decoded {
		p := newMediaPair(t, media.Options{}, network.Impairment{Duplicate: 0.1, Reorder: 0.1})
		agreed := p.stream(sdp.H264, "packetization-mode="+strconv.Itoa(mode))
		held := agreed
		held.Direction = sdp.Inactive
		for _, d := range []time.Duration{5 * time.Second, 40 * time.Millisecond, time.Second} {
			p.play(agreed, d)
			p.play(held, time.Second)
		}
		files := recordings(t, &p.trace)
		decoded[mode] = decodeVideo(t, files["ss-received-0.h264"])
		if other := decodeVideo(t, files["ue-received-0.h264"]); len(decoded[mode]) != 61*pictureSize || len(other) != 61*pictureSize || bytes.Equal(other, decoded[mode]) {
			t.Errorf("mode %d: %d and %d bytes, want 61 pictures each way that differ", mode, len(decoded[mode]), len(other))
		}
		wantMovement(t, "from the UE", decoded[mode], 50)
	}
	if !bytes.Equal(decoded[0], decoded[1]) {
		t.Error("the two packetization modes give different pictures")
	}
}

// live is one stream of ours on loopback, facing ffmpeg.
type live struct {
	tb           testing.TB
	loop         *clock.Loop
	stream       *media.Stream
	ours, theirs netip.AddrPort
	packets      []network.Packet
}

func newLive(tb testing.TB) *live {
	tb.Helper()
	l := &live{tb: tb, loop: clock.NewWall(1)}
	loopback := netip.MustParseAddr("127.0.0.1")
	host := network.Tap(network.NewSockets(l.loop, loopback), l.loop, network.Impairment{}, func(p network.Packet) { l.packets = append(l.packets, p) })
	tb.Cleanup(host.Close)
	var err error
	l.stream, err = media.Open(l.loop, host, media.Options{})
	must(tb, err)
	l.ours, l.theirs = netip.AddrPortFrom(loopback, l.stream.Port()), netip.AddrPortFrom(loopback, uint16(freePorts(tb)))
	return l
}

// beside runs our stream for as long as ffmpeg runs, and returns ffmpeg's output and complaints.
func (l *live) beside(args ...string) (stdout []byte, stderr string) {
	l.tb.Helper()
	var out, complaints bytes.Buffer
	cmd := command(l.tb, tool(l.tb, "ffmpeg", "ffmpeg"), append([]string{"-nostdin", "-v", "error"}, args...)...)
	cmd.Stdout, cmd.Stderr = &out, &complaints
	must(l.tb, cmd.Start())
	var exit error
	go func() {
		exit = cmd.Wait()
		l.loop.Post(l.loop.Stop)
	}()
	must(l.tb, l.loop.Run(l.tb.Context()))
	if exit != nil {
		l.tb.Fatalf("ffmpeg: %v\n%s", exit, &complaints)
	}
	return out.Bytes(), complaints.String()
}

// receivedByFFmpeg sends to ffmpeg, which knows the stream only from the given SDP lines.
func (l *live) receivedByFFmpeg(agreed sdp.Stream, attributes string, outputArgs ...string) (stdout []byte, stderr string) {
	l.tb.Helper()
	description := fmt.Sprintf("v=0\no=- 1 1 IN IP4 127.0.0.1\ns=-\nc=IN IP4 127.0.0.1\nt=0 0\nm=%s %d RTP/AVP 97\n%s", agreed.Kind, l.theirs.Port(), attributes)
	l.stream.Apply(agreed)
	return l.beside(append([]string{
		"-protocol_whitelist", "file,udp,rtp", "-localaddr", "127.0.0.1", "-analyzeduration", "500000",
		"-i", writeTemp(l.tb, "stream.sdp", []byte(description)),
	}, outputArgs...)...)
}

func TestFFmpegReceivesOurAMRWB(t *testing.T) {
	t.Parallel()
	l := newLive(t)
	pcm, complaints := l.receivedByFFmpeg(mediaStream(sdp.AMRWB, "octet-align=1", l.ours, l.theirs),
		"a=rtpmap:97 AMR-WB/16000/1\na=fmtp:97 octet-align=1\n", append([]string{"-t", "2"}, toSamples...)...)
	if wantTone(t, "live AMR-WB", pcm, ueTone); complaints != "" {
		t.Error(complaints)
	}
}

func TestFFmpegReceivesOurH264(t *testing.T) {
	t.Parallel()
	reference := newMediaPair(t, media.Options{}, network.Impairment{})
	reference.play(reference.stream(sdp.H264, ""), 2*time.Second)
	want := decodeVideo(t, recordings(t, &reference.trace)["ss-received-0.h264"])
	for mode := range 2 {
		l, fmtp := newLive(t), "packetization-mode="+strconv.Itoa(mode)
		// ffmpeg joins in mid-stream, so it may complain until the next IDR; from there on it must have every sample right.
		pictures, complaints := l.receivedByFFmpeg(mediaStream(sdp.H264, fmtp, l.ours, l.theirs),
			"a=rtpmap:97 H264/90000\na=fmtp:97 "+fmtp+";profile-level-id="+h264.ProfileLevelID+";sprop-parameter-sets="+h264.ParameterSets+"\n",
			append([]string{"-frames:v", "20"}, toPictures...)...)
		if !bytes.Equal(pictures, want) {
			t.Errorf("mode %d: %d bytes that are not the first 20 pictures\n%s", mode, len(pictures), complaints)
		}
	}
}

// sentByFFmpeg has ffmpeg send 7 s of media, which the judge must find faultless, and returns the files received.
func (l *live) sentByFFmpeg(agreed sdp.Stream, args ...string) map[string]string {
	l.tb.Helper()
	l.stream.Mute(true)
	l.stream.Apply(agreed)
	url := fmt.Sprintf("rtp://%s?localaddr=127.0.0.1&localrtpport=%d", l.ours, l.theirs.Port())
	l.beside(append(append([]string{"-re", "-f", "lavfi"}, args...), "-t", "7", "-payload_type", "97", "-cname", "ffmpeg", "-f", "rtp", url)...)

	parties := [2]trace.Party{trace.SS, trace.UE}
	judge := mediacheck.New(mediacheck.Options{Parties: parties, Judged: [2]bool{false, true}, RealTime: true})
	judge.Agree(0, []sdp.Stream{agreed}, "1")
	judge.Answered(0)
	for _, p := range l.packets {
		judge.Packet(p)
	}
	judge.End(l.loop.Now())
	result := judge.Result()
	if got := result.Flows[1].Phases[0]; len(result.Findings) > 0 || got.Packets < 30 || got.RTCP == 0 {
		l.tb.Errorf("received %+v with findings %+v", got, result.Findings)
	}
	if silence := l.loop.Now() - l.stream.LastHeard(); silence > 3*time.Second {
		l.tb.Errorf("our stream has heard nothing for %v", silence)
	}
	state := &trace.State{Streams: []sdp.Stream{agreed}}
	return recordings(l.tb, &trace.Trace{Parties: parties[:], Packets: l.packets, Entries: []trace.Entry{{State: state}}})
}

func TestWeReceiveFFmpegsAMRWB(t *testing.T) {
	t.Parallel()
	l := newLive(t)
	files := l.sentByFFmpeg(mediaStream(sdp.AMRWB, "octet-align=1", l.ours, l.theirs),
		"-i", "sine=frequency=1000:sample_rate=16000", "-c:a", amrWBEncoder(t), "-b:a", "12650", "-max_delay", "100000")
	wantTone(t, "from ffmpeg", decodeAudio(t, files["ss-received-0.awb"]), 1000)
}

func TestWeReceiveFFmpegsH264(t *testing.T) {
	t.Parallel()
	l := newLive(t)
	files := l.sentByFFmpeg(mediaStream(sdp.H264, "packetization-mode=1", l.ours, l.theirs),
		"-i", "testsrc=size=320x240:rate=10", "-c:v", "libx264", "-pix_fmt", "yuv420p", "-profile:v", "baseline", "-tune", "zerolatency")
	wantMovement(t, "from ffmpeg", decodeVideo(t, files["ss-received-0.h264"]), 65)
}
