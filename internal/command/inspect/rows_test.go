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
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// rowsOf reads "outcome, messages" for each row.
func rowsOf(file report.File) (rows []string) {
	for _, c := range file.Calls {
		rows = append(rows, fmt.Sprint(c.Overview.Outcome, ", ", len(c.Entries)))
	}
	return rows
}

func pcmu(host string, version int, direction string) string {
	return fmt.Sprintf("v=0\no=- 1 %d IN IP4 %s\ns=-\nc=IN IP4 %[2]s\nt=0 0\nm=audio 4000 RTP/AVP 0\nb=RS:0\nb=RR:0\na=%s\n", version, host, direction)
}

func answeredCall() *script {
	return new(script).request("INVITE", pcmu("192.0.2.1", 1, "sendrecv")).response("200 OK", pcmu("192.0.2.2", 1, "sendrecv")).request("ACK")
}

func TestAnEndlessRegistrationIsCutBetweenItsRefreshes(t *testing.T) {
	s := new(script)
	for i := range 600 {
		s.request("REGISTER", fmt.Sprint("Expires: ", 600-i)).response("401 Unauthorized", `WWW-Authenticate: Digest realm="r", nonce="n"`)
		s.request("REGISTER", "Expires: soon").response("200 OK")
	}
	file := read(t, written(t, s.packets))
	expect(t, "rows", rowsOf(file), []string{"registered, 1000", "registered, 1000", "registered, 400"})
	expect(t, "notes", file.Calls[1].Notes, []string{
		"this goes on from call 1, which has the same Call-ID", "this Call-ID is too long for one row, and goes on as call 3",
	})
	i := slices.IndexFunc(file.Defects, func(d report.Defect) bool { return d.First.Text == "Expires: soon" })
	expect(t, "breaches counted", file.Defects[i].Count, 600)
}

func TestALaterRowIsJudgedByWhatCameBefore(t *testing.T) {
	for name, end := range map[string]func(*script){
		"the file is whole":             func(*script) {},
		"the file ends in a request":    func(s *script) { s.request("OPTIONS") },
		"a message is missing later on": func(s *script) { s.cseq += 2; s.request("OPTIONS").response("200 OK") },
	} {
		t.Run(name, func(t *testing.T) {
			call := func(fill int) report.File {
				s := answeredCall()
				for range fill {
					s.request("OPTIONS").response("200 OK")
				}
				// The description changes and its version does not.
				end(s.request("UPDATE", pcmu("192.0.2.1", 1, "sendonly")).response("200 OK", pcmu("192.0.2.2", 2, "recvonly")))
				return read(t, written(t, s.packets))
			}
			short, long := call(1), call(1200)
			expect(t, "findings", found(long), found(short))
			expect(t, "the version is found", slices.ContainsFunc(found(long), func(f string) bool { return strings.Contains(f, "o=- 1 1") }), true)
			expect(t, "rows", rowsOf(long)[:2], []string{"answered, 1001", "answered, 1000"})
			expect(t, "the last row", lastCall(long).Overview.Outcome, trace.Answered)
		})
	}
}

func TestEndlessRetransmissionsAreCutToo(t *testing.T) {
	s := new(script).request("OPTIONS", "Expires: soon")
	for range 4500 {
		again := s.packets[0]
		again.At = s.now()
		s.packets = append(s.packets, again)
	}
	file := read(t, written(t, s.packets))
	expect(t, "rows", rowsOf(file), []string{"failed, 2000", "incomplete, 2000", "incomplete, 501"})
	expect(t, "findings", found(file), []string{"syntax.header: Expires: soon"})
	expectText(t, shown(file), "this goes on from call 2")
}

// endlessMedia is a capture of a call whose audio goes on for some packets each way. One near the end has a wrong payload type.
func endlessMedia(t *testing.T, packets int) io.Reader {
	const samples, batch = 1200, 4096
	s := answeredCall()
	start := s.packets[len(s.packets)-1].At
	ends := [2]netip.AddrPort{netip.AddrPortFrom(alice.Addr(), 4000), netip.AddrPortFrom(bob.Addr(), 4000)}
	r, w := io.Pipe()
	go func() {
		defer w.Close()
		for n, some := 0, s.packets; n < packets; n++ {
			for end := range ends {
				rtp := make([]byte, 12+samples)
				rtp[0], rtp[11] = 0x80, byte(end)
				binary.BigEndian.PutUint16(rtp[2:], uint16(n))
				binary.BigEndian.PutUint32(rtp[4:], uint32(n*samples))
				if n == packets-100 && end == 0 {
					rtp[1] = 99
				}
				at := start + time.Duration(n)*samples*time.Second/8000
				some = append(some, network.Packet{At: at, Transport: network.UDP, From: ends[end], To: ends[end^1], Payload: rtp})
			}
			if n%batch == 0 || n == packets-1 { // sections of pcapng may follow each other
				_, _ = io.Copy(w, bytes.NewReader(written(t, some)))
				some = nil
			}
		}
	}()
	return r
}

func TestEndlessMediaIsCutAndStillJudged(t *testing.T) {
	const packets = 110_000
	var files [2]report.File
	for i, n := range []int{1000, packets} {
		var err error
		if files[i], err = inspect.Read("f", endlessMedia(t, n), inspect.Options{}); err != nil {
			t.Fatal(err)
		}
	}
	short, long := files[0], files[1]
	expect(t, "rows", rowsOf(long), []string{"answered, 3", "answered, 0"})
	rulesOf := func(c *trace.Trace) (ids []string) {
		for _, f := range c.Findings {
			ids = append(ids, f.Rule.ID)
		}
		return ids
	}
	isMedia := func(id string) bool { return strings.HasPrefix(id, "media.") }
	inShort := slices.DeleteFunc(rulesOf(lastCall(short)), func(id string) bool { return !isMedia(id) })
	expect(t, "findings of the last row", rulesOf(lastCall(long)), inShort)
	expect(t, "the wrong packet is found", slices.Contains(inShort, "media.payload-type"), true)
	counted := 0
	for _, c := range long.Calls {
		for _, phase := range c.Flows[1].Phases {
			counted += phase.Packets
		}
	}
	expect(t, "packets", counted, packets)
	expectText(t, shown(long), "this goes on from call 1", "not judged here by media.idr-at-start")
}
