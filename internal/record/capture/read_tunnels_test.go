package capture_test

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/record/capture"
)

// tshark reads these only when told to, or not at all, so they are not among the files in testdata.
func TestWrappingsThatTheirContentGivesAway(t *testing.T) {
	messages := fieldMessages(t)
	datagram := func(m []byte) []byte { return udp(5060, m) }
	packet := func(m []byte) []byte { return v4(protoUDP, datagram(m)) }
	for name, wrap := range map[string]func([]byte) []byte{
		"HEP":              func(m []byte) []byte { return outer(protoUDP, udp(9060, hep(1, m))) },
		"a modem log":      func(m []byte) []byte { return outer(protoUDP, udp(47290, packet(m))) },
		"a modem log, ESP": func(m []byte) []byte { return outer(protoUDP, udp(4729, v6(protoESP, esp(protoUDP, 12, datagram(m))))) },
		"VXLAN, Linux's port": func(m []byte) []byte {
			return outer(protoUDP, udp(8472, append([]byte{8, 0, 0, 0, 0, 0, 1, 0}, ethernet(packet(m))...)))
		},
		"GMAC": func(m []byte) []byte {
			return v4(protoESP, esp(protoUDP, 16, append([]byte("an IV..."), datagram(m)...)))
		},
		"ESP with filler":       func(m []byte) []byte { return outer(protoESP, esp(4, 12, append(packet(m), "filler"...))) },
		"ESP in UDP, no tunnel": func(m []byte) []byte { return v4(protoUDP, udp(4500, esp(protoUDP, 24, datagram(m)))) },
		"SIP on ESP's port":     func(m []byte) []byte { return v4(protoUDP, udp(4500, m)) },
	} {
		t.Run(name, func(t *testing.T) { expectRead(t, pcap(linkRaw, each(messages, wrap)), messages) })
	}
	expectRead(t, pcap(239, each(messages, func(m []byte) []byte { return nflog(binary.LittleEndian, packet(m)) })), messages)
}

func TestHEPOverTCP(t *testing.T) {
	messages := fieldMessages(t)
	stream := slices.Concat(hep(1, messages[0]), hep(100, []byte("a log line")), hep(1, messages[1]), hep(1, messages[2]))
	expectRead(t, overTCP(segments(stream, 333)), messages, capture.Skipped{Reason: capture.OtherHEP, Frames: 1})
}

func TestEncryptedESPIsToldFromRTPOnItsPort(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	var frames, rtp [][]byte
	for i := range 50 {
		noise := make([]byte, 92)
		_, _ = random.Read(noise)
		rtp = append(rtp, slices.Concat([]byte{0x80, 0}, be16(i), be32(uint32(160*i)), be32(7), noise))
		frames = append(frames, v4(protoUDP, udp(4500, rtp[i])), v4(protoUDP, udp(4500, slices.Concat(be32(0x80001234), be32(uint32(i+1)), noise))))
	}
	expectRead(t, pcap(linkRaw, frames), rtp, capture.Skipped{Reason: capture.Encrypted, Frames: 50})
}

func TestCopiesFromSeveralInterfacesAreOnePacket(t *testing.T) {
	messages := fieldMessages(t)
	var frames [][]byte
	for i, m := range messages {
		for _, piece := range fragments4(i, protoESP, esp(protoUDP, 12, udp(5060, m))) {
			frames = append(frames, piece, gtp(piece), piece)
		}
	}
	twice := slices.Concat(frames, frames)
	file := timedPcap(linkRaw, twice, func(i int) time.Duration {
		return time.Duration(i)*20*time.Microsecond + time.Duration(i/len(frames))*500*time.Millisecond
	})
	expectRead(t, file, slices.Concat(messages, messages))
}

func TestTimeThatStepsBack(t *testing.T) {
	type seen struct{ MS, Epoch int }
	for name, c := range map[string]struct {
		stamps []int // ms
		want   []seen
		steps  int
	}{
		"two interfaces":   {[]int{0, 100, 90, 200}, []seen{{0, 0}, {100, 0}, {100, 0}, {200, 0}}, 0},
		"the clock is set": {[]int{5000, 5100, 1000, 1200}, []seen{{0, 0}, {100, 0}, {100, 1}, {300, 1}}, 1},
		"one stray frame":  {[]int{5000, 5100, 0, 5200}, []seen{{0, 0}, {100, 0}, {100, 1}, {200, 2}}, 1},
	} {
		var frames [][]byte
		for i := range c.stamps {
			frames = append(frames, v4(protoUDP, udp(9, be16(i))))
		}
		var got []seen
		file := timedPcap(linkRaw, frames, func(i int) time.Duration { return time.Duration(c.stamps[i]) * time.Millisecond })
		summary, _ := capture.Read(bytes.NewReader(file), func(it capture.Item) { got = append(got, seen{int(it.At.Milliseconds()), it.Epoch}) })
		if diff := cmp.Diff(c.want, got); diff != "" || summary.Steps != c.steps {
			t.Errorf("%s: %d steps; (-want +got):\n%s", name, summary.Steps, diff)
		}
	}
}

func FuzzTunnels(f *testing.F) {
	message := []byte("SIP/2.0 200 OK\r\nl: 0\r\n\r\n")
	for _, file := range labCaptures([][]byte{message}) {
		f.Add(file)
	}
	f.Add(pcap(linkRaw, [][]byte{outer(protoUDP, udp(9060, hep(1, message)))}))
	f.Add(overTCP(segments(hep(1, message), 30)))
	f.Fuzz(func(t *testing.T, file []byte) {
		var last time.Duration
		_, _ = capture.Read(bytes.NewReader(file), func(it capture.Item) {
			if it.At < last || !it.From.IsValid() || !it.To.IsValid() {
				t.Errorf("after %v: %+v", last, it)
			}
			last = it.At
		})
	})
}
