package capture_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/sim/network"
)

var writeStart = time.Date(2026, time.January, 1, 12, 0, 0, 0, time.UTC)

// describeWritten writes packets and gives a line for each frame, as gopacket reads it.
func describeWritten(t *testing.T, packets []network.Packet) (frames []string) {
	t.Helper()
	var file bytes.Buffer
	if err := capture.Write(&file, writeStart, packets); err != nil {
		t.Fatal(err)
	}
	if bytes.Contains(file.Bytes(), []byte(runtime.GOOS)) || bytes.Contains(file.Bytes(), []byte(runtime.GOARCH)) {
		t.Error("the file names the system that wrote it")
	}
	reader, err := pcapgo.NewNgReader(&file, pcapgo.DefaultNgReaderOptions)
	for err == nil {
		var data []byte
		var info gopacket.CaptureInfo
		if data, info, err = reader.ReadPacketData(); err == nil {
			frame := gopacket.NewPacket(data, layers.LayerTypeEthernet, gopacket.Default)
			payload := frame.TransportLayer().LayerPayload()
			line := fmt.Sprintf("%v %v %d", info.Timestamp.Sub(writeStart), frame.NetworkLayer().NetworkFlow().Src(), len(payload))
			if tcp, ok := frame.TransportLayer().(*layers.TCP); ok {
				line += fmt.Sprintf(" seq %d ack %d", tcp.Seq%1e6, tcp.Ack%1e6)
			}
			frames = append(frames, line)
		}
	}
	if !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	return frames
}

func TestWriteLeavesOutWhatWasNeverOnTheWire(t *testing.T) {
	v4, v6 := netip.MustParseAddrPort("192.0.2.1:7000"), netip.MustParseAddrPort("[2001:db8::1]:7000")
	got := describeWritten(t, []network.Packet{
		{At: 1, Transport: network.UDP, From: v4, To: v4, Payload: make([]byte, 65507)},
		{At: 2, Transport: network.UDP, From: v4, To: v4, Payload: make([]byte, 65508)},
		{At: 3, Transport: network.UDP, From: v4, To: v4, Payload: make([]byte, 10), Lost: true},
		{At: time.Hour, Transport: network.UDP, From: v6, To: v6, Payload: make([]byte, 65527)},
	})
	if diff := cmp.Diff([]string{"1ns 192.0.2.1 65507", "1h0m0s 2001:db8::1 65527"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestWriteGivesEachMessageASegmentAndLosesNoByte(t *testing.T) {
	a, b := netip.MustParseAddrPort("192.0.2.1:7000"), netip.MustParseAddrPort("192.0.2.2:7001")
	const message = "BYE x SIP/2.0\r\nl: 7\r\n\r\nseven.." // 30 bytes
	piece := func(second int, from, to netip.AddrPort, text string) network.Packet {
		return network.Packet{At: time.Duration(second) * time.Second, Transport: network.TCP, From: from, To: to, Payload: []byte(text)}
	}
	got := describeWritten(t, []network.Packet{
		piece(1, a, b, message[:10]),
		piece(2, a, b, message[10:]+"\r\n\r\n"+message+message[:5]),
		piece(3, b, a, "BYE x SIP/2.0\r\nl: ?\r\n\r\n"),
		piece(4, b, a, strings.Repeat("x", 70000)),
	})
	want := []string{
		"1s 192.0.2.1 0 seq 0 ack 0", "1s 192.0.2.2 0 seq 0 ack 1", "1s 192.0.2.1 0 seq 1 ack 1",
		"2s 192.0.2.1 30 seq 1 ack 1", "2s 192.0.2.1 4 seq 31 ack 1", "2s 192.0.2.1 30 seq 35 ack 1",
		"3s 192.0.2.2 23 seq 1 ack 65",
		"4s 192.0.2.2 65495 seq 24 ack 65", "4s 192.0.2.2 4505 seq 65519 ack 65",
		"4s 192.0.2.1 5 seq 65 ack 70024",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestWriteReportsItsFailures(t *testing.T) {
	reader, writer := io.Pipe()
	full := errors.New("the disk is full")
	reader.CloseWithError(full)
	if err := capture.Write(writer, writeStart, nil); !errors.Is(err, full) {
		t.Errorf("got %v, want %v", err, full)
	}
	if err := capture.Write(io.Discard, writeStart, []network.Packet{{}}); err == nil || !strings.Contains(err.Error(), "lacks an address") {
		t.Errorf("got %v for a packet without addresses", err)
	}
}
