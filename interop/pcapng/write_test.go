//go:build interop

// Package pcapng_test has tshark judge the capture writer on traffic that no case produces.
package pcapng_test

import (
	"bytes"
	"fmt"
	"net/netip"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/sim/network"
)

const (
	rtp  = "\x80\x00\x00\x01\x00\x00\x00\xa0\x00\x00\x00\x07" + "speech"
	rtcp = "\x80\xc9\x00\x01\x00\x00\x00\x07" + "\x81\xca\x00\x02\x00\x00\x00\x07\x01\x01a\x00"
)

func message(startLine string, transport network.Transport, media netip.AddrPort, padding int) string {
	family := "IP4"
	if media.Addr().Is6() {
		family = "IP6"
	}
	body := fmt.Sprintf("v=0\r\no=- 1 1 IN %[1]s %[2]s\r\ns=-\r\nc=IN %[1]s %[2]s\r\nt=0 0\r\nm=audio %[3]d RTP/AVP 0\r\n",
		family, media.Addr(), media.Port())
	return fmt.Sprintf("%s\r\nVia: SIP/2.0/%s a.example;branch=z9hG4bK1\r\nFrom: <sip:a@example>;tag=1\r\nTo: <sip:b@example>\r\n"+
		"Call-ID: 1\r\nCSeq: 1 INVITE\r\nSubject: x%s\r\nContent-Type: application/sdp\r\nContent-Length: %d\r\n\r\n%s",
		startLine, transport, strings.Repeat("x", padding), len(body), body)
}

// call is an offer, an answer, RTP and RTCP between free ports of one address. TCP comes in small pieces.
func call(addr netip.Addr, transport network.Transport, padding int) (packets []network.Packet) {
	at := func(port uint16) netip.AddrPort { return netip.AddrPortFrom(addr, port) }
	add := func(transport network.Transport, from, to uint16, text string) {
		size := len(text)
		if transport == network.TCP {
			size = 7
		}
		for piece := range slices.Chunk([]byte(text), size) {
			packets = append(packets, network.Packet{
				At: time.Duration(len(packets)) * time.Microsecond, Transport: transport, From: at(from), To: at(to), Payload: piece,
			})
		}
	}
	add(transport, 40001, 50001, message("INVITE sip:b@example SIP/2.0", transport, at(41000), padding))
	add(transport, 50001, 40001, message("SIP/2.0 200 OK", transport, at(51000), padding))
	add(network.UDP, 41000, 51000, rtp)
	add(network.UDP, 51001, 41001, rtcp)
	return packets
}

func TestWiresharkDissectsACallOnAnyPort(t *testing.T) {
	if _, err := exec.LookPath("tshark"); err != nil {
		t.Fatal("tshark is missing: install the Debian package tshark")
	}
	for _, addr := range []string{"127.0.0.1", "::1"} {
		for _, transport := range []network.Transport{network.UDP, network.TCP} {
			for _, padding := range []int{0, 60_000} {
				t.Run(fmt.Sprint(addr, " ", transport, " ", padding), func(t *testing.T) {
					want := []string{"sip:sdp", "sip:sdp", "rtp", "rtcp"}
					if diff := cmp.Diff(want, dissect(t, call(netip.MustParseAddr(addr), transport, padding))); diff != "" {
						t.Error(diff)
					}
				})
			}
		}
	}
}

// dissect returns the protocols above UDP or TCP, and any complaint, for each frame that has either.
func dissect(t *testing.T, packets []network.Packet) (frames []string) {
	var file bytes.Buffer
	if err := capture.Write(&file, time.Unix(1e9, 0), packets); err != nil {
		t.Fatal(err)
	}
	tshark := exec.CommandContext(t.Context(), "tshark", "-r", "-",
		"-o", "ip.check_checksum:TRUE", "-o", "udp.check_checksum:TRUE", "-o", "tcp.check_checksum:TRUE",
		"-Y", "udp || tcp.len > 0 || _ws.expert.severity > chat", "-T", "fields", "-e", "frame.protocols", "-e", "_ws.expert.message")
	tshark.Stdin = &file
	out, err := tshark.Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(out)) {
		const lowerLayers = 4 // eth:ethertype:ip:udp
		parts := strings.SplitN(strings.TrimSpace(line), ":", lowerLayers+1)
		frames = append(frames, parts[len(parts)-1])
	}
	return frames
}
