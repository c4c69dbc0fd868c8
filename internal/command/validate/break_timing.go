package validate

import (
	"slices"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// margin is how far inside a forbidden time a mutant is sent. It is well above the delay of the network in memory.
const margin = 50 * time.Millisecond

// breakNotBefore sends the step's message just before it may be sent.
func breakNotBefore(step *casefile.Step, s *sample) []mutation {
	for _, e := range slices.Backward(s.earlier()) {
		if e.From == trace.SS && e.Step != "" && !e.Retransmission {
			early := runner.Injection{At: e.At + max(step.NotBefore-margin, 0), To: s.entry.Dest, Raw: s.Raw}
			return []mutation{{way: boundary, name: "send " + step.Label() + " too early", untimely: &early}}
		}
	}
	return nil
}

// breakPause has the UE try its last request again, just before the pause is over.
// If the pause tolerates that, the request goes as another method.
func breakPause(step *casefile.Step, s *sample) []mutation {
	for _, e := range slices.Backward(s.earlier()) {
		m, err := sip.Parse(e.Raw)
		if e.From != trace.UE || err != nil || !m.IsRequest() || m.Method == sip.Ack {
			continue
		}
		methods := slices.DeleteFunc([]string{m.Method, sip.Options, "MESSAGE", "PUBLISH"}, func(method string) bool { return slices.Contains(step.Tolerates, method) })
		if len(methods) == 0 {
			return nil
		}
		via := m.TopVia()
		via.Params = via.Params.With("branch", via.Branch()+"again")
		again := sip.Edit(m).Set("Via", via.String()).Set("CSeq", sip.CSeq{Number: m.CSeq().Number + 1, Method: methods[0]}.String())
		again.StartLine = methods[0] + strings.TrimPrefix(m.StartLine, m.Method)
		early := runner.Injection{At: s.entry.At + max(s.entry.Lasts-margin, 0), To: e.Dest, Raw: again.Bytes()}
		return []mutation{{way: boundary, name: "send " + methods[0] + " during the pause", untimely: &early}}
	}
	return nil
}
