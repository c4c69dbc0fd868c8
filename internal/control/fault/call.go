package fault

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

// callFaults are about how a phone sets a call up, gives it up, and recovers from a refusal.
var callFaults = []*Fault{
	{
		Name: "ignore-retry-after", Description: "Sends a refused INVITE or SUBSCRIBE again before the time in Retry-After.",
		shownBy: []string{"sequence.unexpected", "sequence.too-early", "sequence.order"}, impatient: true,
	},
	{
		Name: "no-re-register", Description: "Registers once, and never again: neither before the expiry nor when the network asks.",
		withholds: sip.Register,
		message: func(o *outgoing) bool {
			registered := slices.ContainsFunc(o.past.requests, func(m *sip.Message) bool { return m.Method == sip.Subscribe })
			return o.Method == sip.Register && registered && !o.Contact().URI.Params.Has("sos") && o.send()
		},
	},
	{
		Name: "ignore-prack", Description: "Does not respond to a PRACK.",
		withholds: sip.Prack, message: withholdResponseTo(sip.Prack),
	},
	{
		Name: "ignore-bye", Description: "Does not respond to a BYE.",
		withholds: sip.Bye, message: withholdResponseTo(sip.Bye),
	},
	{
		Name: "no-487", Description: "Confirms a CANCEL, and leaves the cancelled INVITE without a final response.",
		withholds: "487",
		message:   func(o *outgoing) bool { return o.Status == 487 && o.send() },
	},
	{
		Name: "no-release-cause", Description: "Does not say why in the CANCEL with which its user gives up a call.",
		shownBy: []string{"header.reason*"},
		message: func(o *outgoing) bool {
			return o.Method == sip.Cancel && strings.HasPrefix(o.Get("Reason"), "RELEASE_CAUSE") && o.remove("Reason")
		},
	},
	{
		Name: "no-unsupported", Description: "Refuses a required extension with 420, and does not name it.",
		shownBy: []string{"header.unsupported*"},
		message: func(o *outgoing) bool { return o.Status == 420 && o.remove("Unsupported") },
	},
	{
		Name: "one-way-video", Description: "Starts video that it sends, but does not want to receive.",
		shownBy: []string{"effect.video-added", "sdp.*.direction"}, message: startVideoOneWay,
	},
}

func withholdResponseTo(method string) func(*outgoing) bool {
	return func(o *outgoing) bool { return !o.IsRequest() && o.CSeq().Method == method && o.send() }
}

func startVideoOneWay(o *outgoing) bool {
	earlier := o.earlierSDP()
	return o.eachStream(func(m *sdp.Media) sdp.Lines {
		running := earlier != nil && m.Index < len(earlier.Media) && !earlier.Media[m.Index].Removed()
		if m.Kind != sdp.Video || running || m.Direction() != sdp.SendRecv {
			return m.Lines
		}
		return m.WithDirection(sdp.SendOnly)
	})
}

// IgnoresRetryAfter makes the injector a faulthook.RetryHook.
func (in *injector) IgnoresRetryAfter() bool {
	return slices.ContainsFunc(in.faults, func(f *Fault) bool { return f.impatient && in.gate(f) })
}
