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

// digitsPending is how soon to look again for keys that were pressed, or 0 if none is awaited.
func (j *Judge) digitsPending(now time.Duration) time.Duration {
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
	f := j.audioFor(digits, "digits", from, step)
	if f == nil {
		return
	}
	e := expectation{flow: f, at: at, keys: keys, step: step, from: len(f.record.Digits)}
	for _, earlier := range j.expected {
		if earlier.flow == e.flow {
			e.from = max(e.from, earlier.from+len(earlier.keys))
		}
	}
	j.expected = append(j.expected, e)
}

// audioFor returns a party's audio, on which a step expects something. If there is none, that goes unjudged.
func (j *Judge) audioFor(r rule, what string, from trace.Party, step string) *flow {
	for _, f := range j.flows {
		if f.record.From == from && f.agreed.Kind == sdp.Audio && !f.agreed.Removed && !j.ended {
			return f
		}
	}
	j.unjudged = append(j.unjudged, Unjudged{Rule: r.describe(), Step: step, Kind: sdp.Audio, From: from, What: what, Reason: "the call had no audio stream"})
	return nil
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
			e.flow.reportAt(e.step, digits, end, "the telephone-events are not the keys that were pressed", strconv.Quote(e.keys), strconv.Quote(got))
		}
	}
}
