package inspect_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/command/inspect"
	"github.com/imsloop/imsloop/internal/sim/network"
)

func TestTheLimitOfForeignLinesInAMessage(t *testing.T) {
	message := string(new(script).request("OPTIONS", "Expires: soon").packets[0].Payload)
	for foreign, want := range map[int][]string{200: {"syntax.header: Expires: soon"}, 201: nil} {
		log := eachLine(func(_ int, line string) string {
			if line = "pcscf-1  | " + line + "\n"; strings.Contains(line, "Expires") {
				return strings.Repeat("hss-1    | ready\n", foreign) + line
			}
			return line
		})(message)
		file := read(t, []byte(log))
		expect(t, "findings", found(file), want)
		expect(t, "says that it was cut", strings.Contains(file.Unjudged, "cut messages short"), want == nil)
	}
}

func TestTheLimitOfALog(t *testing.T) {
	log := io.MultiReader(strings.NewReader("CSeq CSeq"), bytes.NewReader(make([]byte, 64<<20)))
	_, err := inspect.Read("f", log, inspect.Options{})
	expectText(t, fmt.Sprint(err), "larger than the limit of 64 MiB for a log")
}

func TestTheLimitOfHops(t *testing.T) {
	s := new(script)
	for i := range 70 {
		s.request("OPTIONS").packets[i].To = netip.AddrPortFrom(netip.AddrFrom4([4]byte{198, 51, 100, byte(i)}), 5060)
	}
	call := lastCall(read(t, written(t, s.packets)))
	expect(t, "parties and messages", []int{len(call.Parties), len(call.Entries)}, []int{1 + 64, 70})
}

func TestTheLimitOfDefects(t *testing.T) {
	var packets []network.Packet
	for i, p := range repeated(new(script).request("OPTIONS", "Expires: soon").packets, 1010, time.Second) {
		p.From = netip.AddrPortFrom(netip.AddrFrom4([4]byte{10, 0, byte(i >> 8), byte(i)}), 5060)
		packets = append(packets, p)
	}
	file := read(t, written(t, packets))
	expect(t, "defects, calls of the last, findings", []int{len(file.Defects), file.Defects[1000].Calls, len(found(file))}, []int{1001, 10, 1010})
}

func TestTheLimitOfUnreadableMessages(t *testing.T) {
	var packets []network.Packet
	for i := range 101 {
		packets = append(packets, network.Packet{Transport: network.UDP, From: alice, To: bob, Payload: fmt.Appendf(nil, "SIP/2.0 x%d\r\n\r\n", i)})
	}
	file := read(t, written(t, packets))
	expect(t, "findings", len(file.Findings), 100)
	expectText(t, shown(file), "only the first 100 messages that could not be read are listed")
}

func TestTheLimitOfStreamsWithoutSDP(t *testing.T) {
	var packets []network.Packet
	for ssrc := range uint32(10_001) {
		for sequence := range byte(9) {
			rtp := binary.BigEndian.AppendUint32([]byte{0x80, 0, 0, sequence, 0, 0, 0, 0}, ssrc)
			packets = append(packets, network.Packet{Transport: network.UDP, From: alice, To: bob, Payload: rtp})
		}
	}
	file := read(t, written(t, packets))
	expect(t, "streams", len(file.Streams), 10_000)
	expectText(t, shown(file), "not judged: 9 UDP datagrams")
}

func TestTheLimitOfSecurityAssociations(t *testing.T) {
	registration := protectedRegistration(t, aesCBC, `, ck="`+setCK+`", ik="`+setIK+`"`, setResponse)
	// Each of the others agrees on 128 associations, and its keys push the right ones out of those that are tried anyway.
	for others, want := range map[int]int{511: 2, 512: 0} {
		s := new(script)
		for i := range others {
			var mechanisms []string
			for spi := 1<<20 + 128*i; len(mechanisms) < 64; spi += 2 {
				mechanisms = append(mechanisms, fmt.Sprintf("ipsec-3gpp;alg=hmac-md5-96;port-c=1;port-s=2;spi-c=%d;spi-s=%d", spi, spi+1))
			}
			s.request("REGISTER").response("401 Unauthorized", "Security-Server: "+strings.Join(mechanisms, ","),
				fmt.Sprintf(`WWW-Authenticate: Digest realm="r", nonce="%d", ck="%s", ik="%[2]s"`, i, setK))
		}
		file := readWith(t, slices.Concat(registration[:2], replaced(s.packets, "scripted", "other"), registration[2:]), inspect.Options{})
		expect(t, "messages in ESP", file.Messages-2-2*others, want)
	}
}
