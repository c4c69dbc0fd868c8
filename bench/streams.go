//go:build bench

package main

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"syscall"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/media"
)

// Each side starts its streams over one second, and sends a packet every 20 ms on each.
const (
	slot          = 20 * time.Millisecond
	streamCount   = 200
	streamLength  = 5 * time.Second
	streamPackets = streamCount * int(streamLength/slot)
)

// senderFlag makes this program the process that sends our streams. No command of imsloop sends media and does nothing else.
// With bareFlag it is the baseline instead.
const (
	senderFlag = "send-streams"
	bareFlag   = "bare"
)

func (b *bench) streams() error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	ours := func(sink portBlock) (usage, error) {
		u, _, err := b.run(self, "-"+senderFlag, sink.addr())
		return u, err
	}
	bare := func(sink portBlock) (usage, error) {
		u, _, err := b.run(self, "-"+bareFlag, "-"+senderFlag, sink.addr())
		return u, err
	}
	took, err := compare(2*b.runs+1,
		contender{"package media, AMR with RTCP", func() (usage, error) { return intoSink(ours, streamCount) }},
		contender{"SIPp, G.711 without RTCP", func() (usage, error) { return intoSink(b.sippStreams, 0) }},
		contender{"a bare loop of the same system calls", func() (usage, error) { return intoSink(bare, streamCount) }})
	if err != nil {
		return err
	}
	b.atMost("200 RTP streams with RTCP, CPU time over SIPp's", cpuRatio(took[0], took[1]), 1)
	b.atMost("the same over a bare loop of the same system calls", cpuRatio(took[0], took[2]), 1.2)
	return nil
}

// intoSink gives a sender a pair of ports to send to, and makes sure that it has done the work.
func intoSink(send func(sink portBlock) (usage, error), leastReports int) (usage, error) {
	sink, _, err := freePorts()
	if err != nil {
		return usage{}, err
	}
	stopRTP, err := countDatagrams(sink)
	if err != nil {
		return usage{}, err
	}
	stopRTCP, err := countDatagrams(sink + 1)
	if err != nil {
		stopRTP()
		return usage{}, err
	}
	u, err := send(sink)
	packets, reports := stopRTP(), stopRTCP()
	if off := packets - streamPackets; err == nil && (max(off, -off) > streamPackets/50 || reports < leastReports) {
		err = fmt.Errorf("%d of %d RTP packets and %d of at least %d RTCP packets arrived", packets, streamPackets, reports, leastReports)
	}
	return u, err
}

func countDatagrams(port portBlock) (stop func() int, err error) {
	socket, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(loopback, uint16(port))))
	if err != nil {
		return nil, err
	}
	_ = socket.SetReadBuffer(4 << 20) // with less, the count shows a loss
	total := make(chan int)
	go func() {
		for count, buffer := 0, make([]byte, 2048); ; count++ {
			if _, err := socket.Read(buffer); err != nil {
				total <- count
				return
			}
		}
	}()
	return func() int {
		_ = socket.Close()
		return <-total
	}, nil
}

// sippStreams measures a SIPp that calls another, whose answers name the sink.
func (b *bench) sippStreams(sink portBlock) (usage, error) {
	calleePorts, callerPorts, err := freePorts()
	if err != nil {
		return usage{}, err
	}
	silence := filepath.Join(b.dir, "silence.ulaw")
	if err := os.WriteFile(silence, make([]byte, 8000), 0o600); err != nil {
		return usage{}, err
	}
	scenario, err := b.fillIn("bench/testdata/stream-caller.xml", "AUDIO-FILE", silence)
	if err != nil {
		return usage{}, err
	}
	callee, err := b.startSIPp("bench/testdata/stream-callee.xml", calleePorts, streamCount, "-key", "sink", fmt.Sprint(sink))
	if err != nil {
		return usage{}, err
	}
	defer callee.close()
	letListen()
	caller, err := b.startSIPp(scenario, callerPorts, streamCount,
		"-r", strconv.Itoa(streamCount), "-d", fmt.Sprint(streamLength.Milliseconds()), calleePorts.addr())
	if err != nil {
		return usage{}, err
	}
	defer caller.close()
	return caller.wait()
}

// sendStreams plays the streams as "imsloop ss" and "imsloop ue" do: on one loop and one thread, each with its own pair of sockets.
func sendStreams(ctx context.Context, sink string, bare bool) error {
	to, err := netip.ParseAddrPort(sink)
	if err != nil || !to.Addr().IsLoopback() {
		return fmt.Errorf("%q is no address and port on loopback", sink)
	}
	runtime.GOMAXPROCS(1)
	if bare {
		return sendBare(to)
	}
	loop := clock.NewWall(1)
	host := network.NewSockets(loop, loopback)
	defer host.Close()
	end := func(rtp netip.AddrPort) sdp.End {
		amr := sdp.Format{Codec: sdp.AMR, PayloadType: 104, ClockRate: 8000}
		return sdp.End{RTP: rtp, RTCP: netip.AddrPortFrom(rtp.Addr(), rtp.Port()+1), Format: amr, AS: 29}
	}
	for i := range streamCount {
		stream, err := media.Open(loop, host, media.Options{})
		if err != nil {
			return err
		}
		// As in the bare loop, streams start and end at the times of packets.
		loop.NewTimer(func() {
			own := netip.AddrPortFrom(loopback, stream.Port())
			stream.Apply(sdp.Stream{Kind: sdp.Audio, Local: end(own), Remote: end(to), Direction: sdp.SendRecv, RS: 600, RR: 2000})
			loop.NewTimer(stream.Close).ResetCoarsely(streamLength-slot/2, slot)
		}).ResetCoarsely(time.Duration(i)*time.Second/streamCount, slot)
	}
	return loop.RunFor(ctx, time.Second+streamLength)
}

// sendBare is the least that the streams can cost: the same sockets, and datagrams of the same sizes and
// number, with one sleep for each 20 ms and nothing in them.
func sendBare(to netip.AddrPort) error {
	const (
		slots             = int(streamLength / slot)
		startSlots        = int(time.Second / slot)
		slotsPerReport    = 4 * startSlots
		rtpSize, rtcpSize = 44, 56
	)
	var sockets [streamCount][2]int
	for i := range 2 * streamCount {
		fd, err := syscall.Socket(syscall.AF_INET, syscall.SOCK_DGRAM, 0)
		if err == nil {
			err = syscall.Bind(fd, &syscall.SockaddrInet4{Addr: loopback.As4()})
		}
		if err != nil {
			return err
		}
		sockets[i/2][i%2] = fd
	}
	rtp := &syscall.SockaddrInet4{Addr: to.Addr().As4(), Port: int(to.Port())}
	rtcp := &syscall.SockaddrInet4{Addr: rtp.Addr, Port: rtp.Port + 1}
	data, start := make([]byte, rtcpSize), time.Now()
	for n := range startSlots + slots {
		time.Sleep(time.Until(start.Add(time.Duration(n) * slot)))
		for i, pair := range sockets {
			age := n - i*startSlots/streamCount
			if age < 0 || age >= slots {
				continue
			}
			_ = syscall.Sendto(pair[0], data[:rtpSize], 0, rtp) // the sink counts what arrives
			if age%slotsPerReport == slotsPerReport/2-1 {
				_ = syscall.Sendto(pair[1], data, 0, rtcp)
			}
		}
	}
	return nil
}
