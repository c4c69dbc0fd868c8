package capture_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/record/capture"
)

var update = flag.Bool("update", false, "rewrite the captures in testdata, which make interop shows to tshark")

const linkEthernet, linkRaw = 1, 101

func fieldMessages(t testing.TB) (messages [][]byte) {
	t.Helper()
	for _, name := range []string{"invite-ecall-binary-msd.sip", "183-joined-via.sip", "401-aka-res-zero.sip"} {
		raw, err := os.ReadFile("../../../testdata/field/" + name)
		if err != nil {
			t.Fatal(err)
		}
		messages = append(messages, raw)
	}
	return messages
}

// labCaptures holds the same messages in each way that a lab may have captured them.
func labCaptures(messages [][]byte) map[string][]byte {
	datagrams := each(messages, func(m []byte) []byte { return udp(5060, m) })
	over4 := each(datagrams, func(d []byte) []byte { return v4(protoUDP, d) })
	over6 := each(datagrams, func(d []byte) []byte { return v6(protoUDP, d) })
	framed := func(packets [][]byte) []byte {
		return pcap(linkEthernet, each(packets, func(p []byte) []byte { return ethernet(p) }))
	}
	var cut4, cut6, cutESP [][]byte
	for i, d := range datagrams {
		cut4, cut6 = append(cut4, fragments4(i, protoUDP, d)...), append(cut6, fragments6(i, protoUDP, d)...)
		cutESP = append(cutESP, fragments6(i, protoESP, esp(protoUDP, 12, d))...)
	}
	pieces := segments(bytes.Join(messages, nil), 500)
	frames := each(over4, func(p []byte) []byte { return ethernet(p) })
	inUDP := func(port int, header []byte, inner [][]byte) []byte {
		return framed(each(inner, func(p []byte) []byte { return outer(protoUDP, udp(port, slices.Concat(header, p))) }))
	}
	inGRE := func(header []byte, inner [][]byte) []byte {
		return framed(each(inner, func(p []byte) []byte { return outer(protoGRE, slices.Concat(header, p)) }))
	}
	return map[string][]byte{
		"vxlan":      inUDP(4789, []byte{8, 0, 0, 0, 0, 0, 7, 0}, frames),
		"geneve":     inUDP(6081, []byte{1, 0, 0x65, 0x58, 0, 0, 7, 0, 1, 2, 3, 0}, frames),
		"tzsp":       inUDP(37008, []byte{1, 0, 0, 1, 0, 10, 1, 200, 1}, frames),
		"gre":        inGRE([]byte{0x20, 0, 0x86, 0xdd, 0, 0, 0, 7}, over6),
		"gre-bridge": inGRE([]byte{0, 0, 0x65, 0x58}, frames),
		"erspan-1":   inGRE([]byte{0, 0, 0x88, 0xbe}, frames),
		"erspan-2":   inGRE([]byte{0x10, 0, 0x88, 0xbe, 0, 0, 0, 1, 0x10, 1, 0, 1, 0, 0, 0, 0}, frames),
		"erspan-3":   inGRE(slices.Concat([]byte{0x10, 0, 0x22, 0xeb, 0, 0, 0, 1, 0x20, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 1, 0x0c}, make([]byte, 7)), frames),
		"pppoe": pcap(linkEthernet, each(over4, func(p []byte) []byte {
			return slices.Concat(macs, []byte{0x88, 0x64, 0x11, 0, 0, 7}, be16(len(p)+2), be16(0x21), p)
		})),
		"ppp": pcap(9, each(over6, func(p []byte) []byte { return slices.Concat([]byte{0xff, 3, 0, 0x57}, p) })),
		"mpls": pcap(linkEthernet, each(over4, func(p []byte) []byte {
			return slices.Concat(macs, []byte{0x88, 0x47, 0, 2, 0, 64, 0, 3, 1, 64}, p)
		})),
		"nflog":    pcap(239, each(over4, func(p []byte) []byte { return nflog(binary.BigEndian, p) })),
		"ethernet": framed(over4),
		"vlan":     pcap(linkEthernet, each(over6, func(p []byte) []byte { return ethernet(p, 0x88, 0xa8, 0, 1, 0x81, 0, 0, 2) })),
		"cooked-v1": pcap(113, each(over4, func(p []byte) []byte {
			return slices.Concat([]byte{0, 0, 0, 1, 0, 6, 2, 0, 0, 0, 0, 1, 0, 0}, etherType(p), p)
		})),
		"cooked-v2": pcap(276, each(over6, func(p []byte) []byte {
			return slices.Concat(etherType(p), []byte{0, 0, 0, 0, 0, 1, 0, 1, 0, 6, 2, 0, 0, 0, 0, 1, 0, 0}, p)
		})),
		"loopback":       pcap(0, each(over6, func(p []byte) []byte { return append([]byte{30, 0, 0, 0}, p...) })),
		"raw-ip":         pcap(linkRaw, over4),
		"fragments-ipv4": framed(cut4),
		"fragments-ipv6": framed(cut6),
		"tcp-pieces":     framed(each(pieces, func(s []byte) []byte { return v4(protoTCP, s) })),
		"gtp-u":          framed(each(over6, gtp)),
		"esp-udp":        framed(each(datagrams, func(d []byte) []byte { return v4(protoESP, esp(protoUDP, 12, d)) })),
		"esp-tcp":        framed(each(pieces, func(s []byte) []byte { return v6(protoESP, esp(protoTCP, 16, s)) })),
		"esp-tunnel-nat": framed(each(over4, func(p []byte) []byte { return v4(protoUDP, udp(4500, esp(4, 12, p))) })),
		"gtp-u-esp-cut":  framed(each(cutESP, gtp)),
	}
}

func readAll(t testing.TB, file []byte) (payloads [][]byte, summary capture.Summary) {
	t.Helper()
	summary, err := capture.Read(bytes.NewReader(file), func(it capture.Item) {
		if from := it.From.Addr(); from != phone4 && from != phone6 {
			t.Errorf("frame %d is from %s", it.Frame, from)
		}
		payloads = append(payloads, bytes.Clone(it.Payload))
	})
	if err != nil {
		t.Fatal(err)
	}
	return payloads, summary
}

func expectRead(t *testing.T, file []byte, want [][]byte, skipped ...capture.Skipped) {
	t.Helper()
	got, summary := readAll(t, file)
	if !slices.EqualFunc(got, want, bytes.Equal) {
		t.Errorf("read %.40q, want %.40q", got, want)
	}
	if diff := cmp.Diff(skipped, summary.Skipped); diff != "" || summary.Damage != nil {
		t.Errorf("damage %v; skipped (-want +got):\n%s", summary.Damage, diff)
	}
}

func TestEveryKindOfCaptureIsRead(t *testing.T) {
	messages := fieldMessages(t)
	for name, file := range labCaptures(messages) {
		t.Run(name, func(t *testing.T) {
			expectRead(t, file, messages)
			path := filepath.Join("testdata", name+".pcap")
			if *update {
				if err := os.WriteFile(path, file, 0o644); err != nil {
					t.Fatal(err)
				}
			}
			if kept, _ := os.ReadFile(path); !bytes.Equal(kept, file) {
				t.Errorf("%s is out of date; run go test ./internal/record/capture -update", path)
			}
		})
	}
}

func TestACompressedCapture(t *testing.T) {
	messages := fieldMessages(t)
	var file bytes.Buffer
	w := gzip.NewWriter(&file)
	_, _ = w.Write(labCaptures(messages)["vlan"])
	_ = w.Close()
	expectRead(t, file.Bytes(), messages)
}

func overTCP(pieces [][]byte) []byte {
	return pcap(linkRaw, each(pieces, func(s []byte) []byte { return v4(protoTCP, s) }))
}

func TestTCPInAnyPiecesRepeatedAndOutOfOrder(t *testing.T) {
	messages := fieldMessages(t)
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range []int{1, 7, 100, 1460, 9000} {
		pieces := segments(bytes.Join(messages, []byte("\r\n\r\n")), size)
		for i := 1; i+1 < len(pieces); i += 1 + random.IntN(4) {
			pieces[i], pieces[i+1] = pieces[i+1], pieces[i]
			pieces = slices.Insert(pieces, i+1, pieces[1+random.IntN(i)])
		}
		expectRead(t, overTCP(pieces), messages)
	}
}

func TestTCPWithAPieceMissing(t *testing.T) {
	messages := fieldMessages(t)
	pieces := segments(bytes.Join(messages, nil), 500)
	expectRead(t, overTCP(pieces[2:]), messages[1:], capture.Skipped{Reason: capture.BrokenStream, Frames: 2})
	expectRead(t, overTCP(slices.Delete(slices.Clone(pieces), 2, 3)), messages[1:], capture.Skipped{Reason: capture.BrokenStream, Frames: 2})
}

func TestAnAcknowledgedGapHoldsNothingBack(t *testing.T) {
	message := fieldMessages(t)[2]
	frames := [][]byte{
		v4(protoTCP, tcp(40000, 5060, 100, 1, ackFlag, message[:50])),
		ip4(core4, phone4, protoTCP, 0, 0, tcp(5060, 40000, 1, 2000, ackFlag, nil)),
		v4(protoTCP, tcp(40000, 5060, 2000, 1, ackFlag, message)),
		v4(protoUDP, udp(5060, []byte("later"))),
	}
	expectRead(t, pcap(linkRaw, frames), [][]byte{message, []byte("later")}, capture.Skipped{Reason: capture.BrokenStream, Frames: 1})
}

func TestWhatIsNotReadIsCounted(t *testing.T) {
	datagram := udp(5060, fieldMessages(t)[0])
	noise := make([]byte, 200)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	nested := v4(protoUDP, datagram)
	for range 30 {
		nested = v4(4, nested)
	}
	frames := [][]byte{
		{0, 1}, v4(1, noise), v4(protoESP, noise), v4(protoUDP, datagram)[:96], v4(protoUDP, datagram)[:200], nested,
		fragments4(1, protoUDP, datagram)[0], v4(protoTCP, tcp(40000, 443, 1, 1, ackFlag, noise)),
	}
	expectRead(t, pcap(linkRaw, frames), nil, []capture.Skipped{
		{capture.NotIP, 1}, {capture.OtherProtocol, 1}, {capture.Encrypted, 1}, {capture.Snapped, 2},
		{capture.Malformed, 1}, {capture.LoneFragment, 1}, {capture.OtherTCP, 1},
	}...)
	expectRead(t, pcap(105, frames), nil, capture.Skipped{Reason: capture.UnknownLink, Frames: len(frames)})
}

func TestAFileThatIsCutShort(t *testing.T) {
	file := labCaptures(fieldMessages(t))["ethernet"]
	if got, summary := readAll(t, file[:len(file)-10]); len(got) != 2 || summary.Damage == nil {
		t.Errorf("%d messages, damage %v", len(got), summary.Damage)
	}
	if _, err := capture.Read(bytes.NewReader(file[:10]), nil); err == nil {
		t.Error("half a file header was accepted")
	}
}
