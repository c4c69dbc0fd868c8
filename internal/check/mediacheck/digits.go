package mediacheck

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/proto/payload/dtmf"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// slowestDigit is the time in which one digit and its pause have surely been sent.
const slowestDigit = 300 * time.Millisecond

type expectation struct {
	flow *flow
	at   time.Duration
	keys string
	step string
	from int // in the flow's digits
}

func (e expectation) due(inFlight time.Duration) time.Duration {
	return e.at + time.Duration(len(e.keys))*slowestDigit + inFlight
}

// actionsPending is how soon to look again for what an action should bring about, or 0 if nothing is awaited.
func (j *Judge) actionsPending(now time.Duration) time.Duration {
	var longest time.Duration
	for _, e := range j.expected {
		if len(e.flow.record.Digits) < e.from+len(e.keys) {
			longest = max(longest, min(e.due(j.inFlight)-now, lookAgain))
		}
	}
	return longest
}

// ExpectDigits marks that a party's user has pressed keys, which must arrive as telephone-events before End.
func (j *Judge) ExpectDigits(at time.Duration, from trace.Party, keys, step string) {
	i := slices.IndexFunc(j.flows, func(f *flow) bool { return f.record.From == from && f.agreed.Kind == sdp.Audio && !f.agreed.Removed })
	if i < 0 {
		j.unjudged = append(j.unjudged, Unjudged{
			Rule: digits.describe(), Step: step, Kind: sdp.Audio, From: from, What: "digits", Reason: "the call had no audio stream",
		})
		return
	}
	e := expectation{flow: j.flows[i], at: at, keys: keys, step: step, from: len(j.flows[i].record.Digits)}
	for _, earlier := range j.expected {
		if earlier.flow == e.flow {
			e.from = max(e.from, earlier.from+len(earlier.keys))
		}
	}
	j.expected = append(j.expected, e)
}

func (f *flow) checkEvent(a *arrival) {
	if f.agreed.Encrypted {
		return
	}
	event, err := dtmf.Parse(a.Payload)
	if err != nil {
		f.reportFraming(a, "a telephone-event", err.Error())
		return
	}
	isNew := (f.record.Digits == "" || a.order != late) && f.presses.Begins(event, a.Timestamp)
	if key, ok := event.Key(); ok && isNew && len(f.record.Digits) < maxMarks {
		f.record.Digits += string(key)
	}
}

func (j *Judge) checkDigits(end time.Duration) {
	for i, e := range j.expected {
		all := e.flow.record.Digits
		got := all[min(e.from, len(all)):]
		if later := slices.IndexFunc(j.expected[i+1:], func(l expectation) bool { return l.flow == e.flow }); later >= 0 {
			got = got[:min(len(got), j.expected[i+1+later].from-e.from)]
		}
		switch {
		case got == e.keys:
		case strings.HasPrefix(e.keys, got) && end < e.due(j.inFlight):
			e.flow.leaveUnjudged(digits, e.step, "digits", "the call ended before all were due")
		default:
			j.step = e.step
			e.flow.report(digits, end, "the telephone-events are not the keys that were pressed", strconv.Quote(e.keys), strconv.Quote(got))
		}
	}
}
