package capture_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/record/capture"
)

var shortMessage = []byte("SIP/2.0 200 OK\r\nl: 0\r\n\r\n")

// atOnce is a capture in which nothing expires.
func atOnce(frames [][]byte) []byte {
	return timedPcap(linkRaw, frames, func(int) time.Duration { return 0 })
}

func TestTheLimitOfHeadersInAFrame(t *testing.T) {
	const ipInIP = 4
	packet := v4(protoUDP, udp(5060, shortMessage))
	for range 24 - 2 {
		packet = outer(ipInIP, packet)
	}
	expectRead(t, atOnce([][]byte{packet}), [][]byte{shortMessage})
	expectRead(t, atOnce([][]byte{outer(ipInIP, packet)}), nil, capture.Skipped{Reason: capture.Malformed, Frames: 1})
}

// inPieces cuts a datagram into fragments of one size.
func inPieces(id int, datagram []byte, size int) (frames [][]byte) {
	for offset := 0; offset < len(datagram); offset += size {
		end := min(offset+size, len(datagram))
		frames = append(frames, ip4(phone4, core4, protoUDP, id, bit(end < len(datagram))<<13|offset/8, datagram[offset:end]))
	}
	return frames
}

func TestTheLimitOfFragmentsOfADatagram(t *testing.T) {
	payload := bytes.Repeat([]byte("x"), 1023*8)
	expectRead(t, atOnce(inPieces(1, udp(9, payload), 8)), [][]byte{payload})
	expectRead(t, atOnce(inPieces(1, udp(9, append(payload, 'x')), 8)), nil,
		capture.Skipped{Reason: capture.Malformed, Frames: 1}, capture.Skipped{Reason: capture.LoneFragment, Frames: 1024})
}

func TestTheLimitOfDatagramsInFragments(t *testing.T) {
	// The first datagram is completed after the others have begun.
	begun := func(n int) (frames [][]byte) {
		for id := range n {
			frames = append(frames, inPieces(id, udp(5060, shortMessage), 24)[0])
		}
		return append(frames, inPieces(0, udp(5060, shortMessage), 24)[1])
	}
	expectRead(t, atOnce(begun(4096)), [][]byte{shortMessage}, capture.Skipped{Reason: capture.LoneFragment, Frames: 4095})
	expectRead(t, atOnce(begun(4097)), nil, capture.Skipped{Reason: capture.LoneFragment, Frames: 4098})
}

func TestTheLimitOfTCPDirections(t *testing.T) {
	pieces := segments(shortMessage, 20)
	among := func(others int) []byte {
		all := slices.Clone(pieces[:2])
		for port := range others {
			all = append(all, tcp(port+1, 80, 0, 0, synFlag, nil))
		}
		return overTCP(append(all, pieces[2]))
	}
	expectRead(t, among(1<<15-1), [][]byte{shortMessage})
	if got, summary := readAll(t, among(1<<15)); got != nil || summary.Skipped[0].Reason != capture.BrokenStream {
		t.Errorf("read %q, skipped %v", got, summary.Skipped)
	}
}

func TestTheLimitOfSegmentsBehindAGap(t *testing.T) {
	for early, lost := range map[int]int{256: 0, 257: 1} {
		var stream []byte
		for i := range early + 1 {
			stream = fmt.Appendf(stream, "SIP/2.0 200 %03d\r\nl: 0\r\n\r\n", i)
		}
		pieces := segments(stream, len(stream)/(early+1))
		if got, _ := readAll(t, overTCP(slices.Concat(pieces[:1], pieces[2:], pieces[1:2]))); len(got) != early+1-lost {
			t.Errorf("with %d segments before the first, %d messages were read", early, len(got))
		}
	}
}
