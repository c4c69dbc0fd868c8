package inspect

import (
	"fmt"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/record/trace"
)

const (
	// crowd is how many Call-IDs may be open before registrations and others that could yet go on get closed.
	crowd = 1000
	// minSweep is how many Call-IDs open between two looks for those that are over.
	minSweep = 32
	// A Call-ID is over when nothing has come for this long: a short while if every request has had its response,
	// as long as a transaction can last if not, and longer than any usual session timer if a call is in progress.
	settledLinger   = 2 * time.Second
	unsettledLinger = 40 * time.Second
	inCallLinger    = 2 * time.Hour
)

func (in *inspection) openCall(m *sip.Message, it capture.Item) *call {
	if len(in.open) >= in.sweepAt {
		crowded := len(in.open) >= crowd
		in.closeCalls(func(c *call) bool {
			return (crowded || c.released && c.idle(in.now) >= transactionTimeout) && c.isOver(in.now)
		})
		in.sweepAt = len(in.open) + max(minSweep, len(in.open)/8)
	}
	return in.newCall(m, it.Start.Add(it.At), it.At, it.Frame > 0)
}

// newCall opens a row for the Call-ID that a message began.
func (in *inspection) newCall(m *sip.Message, start time.Time, at time.Duration, timed bool) *call {
	in.rows++
	t := &trace.Trace{
		ID:       fmt.Sprintf("%s/call-%d", in.Name, in.rows),
		Title:    fmt.Sprintf("%.32s, Call-ID %.100s", m.CSeq().Method, m.CallID()),
		Start:    start,
		Waived:   trace.NewWaivers(in.options.Waive),
		Overview: &trace.Overview{Number: in.rows, CallID: m.CallID(), At: at, Timed: timed},
	}
	room := 4 // for a request that is challenged
	if m.Method == sip.Invite {
		room = 24 // for a call with preconditions, a hold and a resumption
	}
	c := &call{
		row: row{Trace: t, keepsAll: in.options.Everything}, opening: m, past: newHistory(room),
		way:      hopTable{options: rules.Options{KeepChecks: in.options.Everything, Capture: true, Sound: &in.sound}},
		auth:     registration{keys: in.keys},
		findings: findingList{waived: t.Waived},
	}
	c.media = callMedia{row: &c.row, ports: in.ports}
	in.inOrder, in.open[m.CallID()] = append(in.inOrder, c), c
	return c
}

// bounced marks the message that an ICMP error quotes. That comes at once, so only the latest messages are looked at.
func (in *inspection) bounced(it capture.Item) {
	const latest = 64
	for _, c := range slices.Backward(in.inOrder[max(len(in.inOrder)-latest, 0):]) {
		if c.past.markUnreachable(it, latest) {
			return
		}
	}
}

func (c *call) isOver(now time.Duration) bool {
	linger := settledLinger
	for _, h := range c.way.hops {
		if !c.released && (h.dialog == rules.Early || h.dialog == rules.Confirmed) {
			linger = inCallLinger
		} else if h.exchange.Waiting() {
			linger = max(linger, unsettledLinger)
		}
	}
	return c.idle(now) >= linger
}

func (c *call) idle(now time.Duration) time.Duration { return now - c.Overview.At - c.Duration }

func (in *inspection) closeCalls(over func(*call) bool) {
	in.inOrder = slices.DeleteFunc(in.inOrder, func(c *call) bool {
		if !over(c) {
			return false
		}
		delete(in.open, c.Overview.CallID)
		c.finish(in.now)
		in.file(c)
		return true
	})
}

func (in *inspection) closeAll() {
	in.closeCalls(func(*call) bool { return true })
	for _, foremost := range in.closed.foremost {
		in.Calls = append(in.Calls, foremost...)
	}
	slices.SortFunc(in.Calls, byNumber)
}
