package mediacheck

import (
	"fmt"
	"time"

	"github.com/pion/rtcp"
)

const (
	// unseenRun is how many packets in a row a real or lossy network may drop at the start or end of a flow.
	unseenRun = 50
	// largestPayload stands for the size of a packet that was not seen.
	largestPayload = 1500
)

// tally counts what has arrived from a source, to hold its sender reports against.
type tally struct {
	broken            bool // the sequence numbers restarted, or the receiver left its port
	numbered          int  // from the first sequence number to the highest
	arrived           int
	smallest, largest int // payloads

	// sure is the value that numbered had at least the in-flight time ago. It is taken from recent, of recentAt.
	sure, recent int
	recentAt     time.Duration

	atLastReport int
	claim        claim
}

// claim is the counts of an SR. They are judged once the packets sent before it must have arrived.
type claim struct {
	open            bool
	at              time.Duration
	packets, octets int
}

func (t *tally) age(now, inFlight time.Duration) {
	if now-t.recentAt >= inFlight {
		t.sure, t.recent, t.recentAt = t.recent, t.numbered, now
	}
}

func (t *tally) add(a *arrival, ahead int) {
	if t.arrived == 0 {
		t.smallest = len(a.Payload)
	}
	t.numbered, t.arrived = t.numbered+ahead, t.arrived+1
	t.smallest, t.largest = min(t.smallest, len(a.Payload)), max(t.largest, len(a.Payload))
}

func (f *flow) checkReport(at time.Duration, report rtcp.Packet) {
	t := &f.source.tally
	f.checkCounts(at)
	t.age(at, f.judge.inFlight)
	sentSinceLast := t.sure > t.atLastReport
	t.atLastReport = t.numbered
	switch r := report.(type) {
	case *rtcp.ReceiverReport:
		if sentSinceLast && r.SSRC == f.source.ssrc {
			f.report(rtcpSenderReport, at, "a party that sends RTP should report with SR", "SR", "RR")
		}
	case *rtcp.SenderReport:
		if t.broken || f.source.known && r.SSRC != f.source.ssrc {
			return
		}
		if int(r.PacketCount) < t.sure {
			f.report(rtcpCounts, at, "the SR counts fewer packets than had arrived", fmt.Sprintf("at least %d", t.sure), fmt.Sprint(r.PacketCount))
		} else if !t.claim.open {
			t.claim = claim{open: true, at: at, packets: int(r.PacketCount), octets: int(r.OctetCount)}
		}
	}
}

func (f *flow) checkCounts(now time.Duration) {
	t, c := &f.source.tally, &f.source.tally.claim
	if !c.open || now-c.at < f.judge.inFlight || t.broken {
		return
	}
	c.open = false
	unseen := f.judge.unplaced
	if !f.judge.exact {
		unseen += unseenRun
	}
	if c.packets > t.numbered+unseen {
		f.report(rtcpCounts, now, "the SR counts more packets than were sent", fmt.Sprintf("at most %d", t.numbered+unseen), fmt.Sprint(c.packets))
		return
	}
	unseen = min(unseen+max(t.numbered-t.arrived, 0), c.packets)
	least, most := int64(c.packets-unseen)*int64(t.smallest), int64(c.packets-unseen)*int64(t.largest)+int64(unseen)*largestPayload
	// The count wraps at 32 bits.
	if octets := int64(c.octets); (octets < least || octets > most) && most < 1<<32 {
		f.report(rtcpCounts, now, "the SR's octet count does not fit the payloads that arrived",
			fmt.Sprintf("%d to %d for %d packets", least, most, c.packets), fmt.Sprint(c.octets))
	}
}
