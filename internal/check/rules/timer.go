package rules

import (
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
)

var (
	timerInterval = shall("session-timer.interval", finding.Read, "RFC 4028 4, 5, 7.1, 9",
		"Session-Expires is at least 90 s and at least Min-SE, and a response does not lengthen it.")
	timerRefresher = shall("session-timer.refresher", finding.Read, "RFC 4028 9",
		"A 2xx with Session-Expires names the refresher, keeps the caller's choice, and requires timer if the caller refreshes.")
)

// shortestInterval is the floor of Min-SE, in seconds.
const shortestInterval = 90

// interval is the value of Session-Expires or Min-SE.
type interval struct {
	seconds   int
	refresher string
	line      int // 0 if the field is absent or unreadable
}

func intervalOf(m *sip.Message, header string) interval {
	h, ok := m.Find(header)
	if !ok {
		return interval{}
	}
	v, _ := sip.ParseValue(h.Value)
	seconds, ok := sdp.Number(v.Token)
	if !ok {
		return interval{}
	}
	return interval{seconds, strings.ToLower(v.Params.Get("refresher")), h.Line}
}

func (j *judge) sessionInterval(m *sip.Message) {
	floor := intervalOf(m, "Min-SE")
	j.atLeast("Min-SE", floor, shortestInterval)
	j.atLeast("Session-Expires", intervalOf(m, "Session-Expires"), max(floor.seconds, shortestInterval))
}

func (j *judge) atLeast(header string, i interval, floor int) {
	if b := j.check(timerInterval, i.line, i.line == 0 || i.seconds >= floor); b != nil {
		b.say(header+" is too short").want("at least "+strconv.Itoa(floor), strconv.Itoa(i.seconds))
	}
}

func (o *observer) answeredInterval(request *sip.Message) {
	granted := intervalOf(o.m, "Session-Expires")
	if granted.line == 0 || !isSuccess(o.m) || request.Method != sip.Invite && request.Method != sip.Update {
		return
	}
	asked := intervalOf(request, "Session-Expires")
	if floor := intervalOf(request, "Min-SE").seconds; floor > shortestInterval {
		o.atLeast("Session-Expires", granted, floor)
	}
	if asked.line > 0 && granted.seconds > asked.seconds && request.HasToken("Supported", "timer") {
		o.fail(timerInterval, granted.line).say("the response lengthens the session interval").
			want("at most "+strconv.Itoa(asked.seconds), strconv.Itoa(granted.seconds))
	}
	switch {
	case asked.refresher != "" && !isRefresher(asked.refresher):
		// The mistake is the request's, and no response to it is right.
	case !isRefresher(granted.refresher):
		o.fail(timerRefresher, granted.line).say("the response must name the refresher").want("uac or uas", orAbsent(granted.refresher))
	case asked.refresher != "" && granted.refresher != asked.refresher:
		o.fail(timerRefresher, granted.line).say("the response must keep the refresher that the request chose").want(asked.refresher, granted.refresher)
	case granted.refresher == "uac" && !o.m.HasToken("Require", "timer"):
		o.fail(timerRefresher, granted.line).say("the response has the caller refresh, so it must require timer").want("Require: timer", absent)
	default:
		o.check(timerRefresher, granted.line, true)
	}
}

func isRefresher(value string) bool { return value == "uac" || value == "uas" }
