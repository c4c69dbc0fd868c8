//go:build bench

package main

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"strconv"
	"sync/atomic"
	"time"
)

var loopback = netip.AddrFrom4([4]byte{127, 0, 0, 1})

// portBlock is ten ports in a row on loopback, for a program that cannot pick its own. SIP has the first.
type portBlock uint16

const blockSize = 10

// pairsTried keeps measurements that run side by side from finding the same blocks.
var pairsTried atomic.Int32

// freePorts finds two blocks below the range that the system hands out.
func freePorts() (callee, caller portBlock, err error) {
	const lowest, pairs = 12000, 1000
	for range pairs {
		first := portBlock(lowest + (os.Getpid()+int(pairsTried.Add(1)))%pairs*2*blockSize)
		if first.isFree() && (first + blockSize).isFree() {
			return first, first + blockSize, nil
		}
	}
	return 0, 0, errors.New("no ports are free")
}

func (p portBlock) isFree() bool {
	for port := p; port < p+blockSize; port++ {
		socket, err := net.ListenPacket("udp", port.addr())
		if err != nil {
			return false
		}
		_ = socket.Close()
	}
	listener, err := net.Listen("tcp", p.addr())
	return err == nil && listener.Close() == nil
}

func (p portBlock) addr() string { return netip.AddrPortFrom(loopback, uint16(p)).String() }

// startSIPp plays a scenario for a number of calls, with every socket on loopback. SIPp exits with 0 only if no call failed.
func (b *bench) startSIPp(scenario string, ports portBlock, calls int, more ...string) (*process, error) {
	own := loopback.String()
	return b.start(sipp.name, append([]string{
		"-sf", scenario, "-m", strconv.Itoa(calls), "-i", own, "-ci", own, "-mi", own, "-bind_local",
		"-p", fmt.Sprint(ports), "-cp", fmt.Sprint(ports + 1), "-mp", fmt.Sprint(ports + 2),
		"-nostdin", "-buff_size", "4194304", "-timeout", "150s", "-timeout_error",
	}, more...)...)
}

// letListen gives a callee the time to bind its port. Should that not do, the first INVITEs are repeated.
func letListen() { time.Sleep(500 * time.Millisecond) }

// fillIn copies a scenario with a word replaced, for the places in which SIPp takes no keyword.
func (b *bench) fillIn(scenario, word, value string) (string, error) {
	text, err := os.ReadFile(scenario)
	if err != nil {
		return "", err
	}
	path := filepath.Join(b.dir, filepath.Base(scenario))
	return path, os.WriteFile(path, bytes.ReplaceAll(text, []byte(word), []byte(value)), 0o600)
}

// join writes a scenario with the steps of one and then those of another.
func (b *bench) join(first, second string) (string, error) {
	head, err := os.ReadFile(first)
	if err != nil {
		return "", err
	}
	rest, err := os.ReadFile(second)
	if err != nil {
		return "", err
	}
	head, _, _ = bytes.Cut(head, []byte("</scenario>"))
	_, rest, _ = bytes.Cut(rest, []byte("<scenario"))
	_, rest, _ = bytes.Cut(rest, []byte(">"))
	path := filepath.Join(b.dir, "joined-"+filepath.Base(second))
	return path, os.WriteFile(path, append(head, rest...), 0o600)
}
