//go:build bench

package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// inspect reads captures that are made of one case played again and again, with and without its media.
func (b *bench) inspect() error {
	all, signalling, err := b.onePlay()
	if err != nil {
		return err
	}
	return errors.Join(b.inspectRepeated("with media", all, 3), b.inspectRepeated("of SIP alone", signalling, 7))
}

// inspectMemory needs captures of many times the 1000 Call-IDs that inspect keeps open.
func (b *bench) inspectMemory() error {
	_, signalling, err := b.onePlay()
	if err != nil {
		return err
	}
	var contenders []contender
	for _, megabytes := range []int{200, 400} {
		path := filepath.Join(b.dir, fmt.Sprintf("%d.pcapng", megabytes))
		if err := writeRepeated(path, signalling, megabytes*1e6/b.divisor); err != nil {
			return err
		}
		contenders = append(contenders, b.command(fmt.Sprintf("inspect, %d MB of SIP alone", megabytes), b.imsloop, "inspect", path))
	}
	took, err := compare(1, contenders...)
	if err != nil {
		return err
	}
	b.atMost("`inspect`, 400 MB of SIP over 200 MB", peakRatio(took[1], took[0]), twofoldMemoryLimit)
	return nil
}

// onePlay returns the packets of one case, and those of them that are SIP.
func (b *bench) onePlay() (all, signalling []network.Packet, err error) {
	const id = "34.229-5/8.29"
	out := filepath.Join(b.dir, "out")
	if _, _, err := b.run(b.imsloop, "run", id, "--out", out); err != nil {
		return nil, nil, err
	}
	original, err := os.ReadFile(filepath.Join(out, id, "capture.pcapng"))
	if err != nil {
		return nil, nil, err
	}
	_, err = capture.Read(bytes.NewReader(original), func(it capture.Item) {
		it.Payload = bytes.Clone(it.Payload)
		if all = append(all, it.Packet); it.Payload[0] < 0x80 { // RTP and RTCP start with their version, 2
			signalling = append(signalling, it.Packet)
		}
	})
	return all, signalling, err
}

func (b *bench) inspectRepeated(kind string, packets []network.Packet, timesFaster float64) error {
	small, large := filepath.Join(b.dir, "small.pcapng"), filepath.Join(b.dir, "large.pcapng")
	if err := errors.Join(writeRepeated(small, packets, 10e6/b.divisor), writeRepeated(large, packets, 100e6/b.divisor)); err != nil {
		return err
	}
	took, err := compare(b.runs,
		b.command("inspect, 100 MB "+kind, b.imsloop, "inspect", large),
		b.command("inspect, 10 MB "+kind, b.imsloop, "inspect", small))
	if err != nil {
		return err
	}
	peer, err := compare(b.runs, b.command("tshark, 100 MB "+kind, tshark.name,
		"-n", "-r", large, "-Y", "sip", "-T", "fields", "-e", "sip.Call-ID", "-e", "sip.CSeq", "-e", "sip.Status-Code"))
	if err != nil {
		return err
	}
	b.atLeast("100 MB "+kind+", tshark's CPU time over ours", cpuRatio(peer[0], took[0]), timesFaster)
	b.under("our memory over tshark's", peakRatio(took[0], peer[0]), 1)
	b.atMost("100 MB over 10 MB, CPU time", cpuRatio(took[0], took[1]), tenfoldLimit)
	return nil
}

// writeRepeated fills a capture of about this size. Each round has Call-IDs of its own.
func writeRepeated(path string, once []network.Packet, size int) error {
	const frameOverhead = 76 // Ethernet, IP, UDP and the pcapng block
	var all []network.Packet
	for round := 0; size > 0; round++ {
		for _, p := range once {
			p.At += time.Duration(round) * (once[len(once)-1].At + time.Second)
			p.Payload = bytes.Replace(p.Payload, []byte("\nCall-ID: "), fmt.Appendf(nil, "\nCall-ID: %d-", round), 1)
			all, size = append(all, p), size-len(p.Payload)-frameOverhead
		}
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(capture.Write(file, time.Unix(1_700_000_000, 0), all), file.Close())
}
