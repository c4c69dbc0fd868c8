package pcscf

import (
	"net/netip"
	"time"
)

// refusalLasts is how long a port that has refused TCP in one session is taken to refuse it in the others.
const refusalLasts = time.Second

// refusal is the latest TCP connection that a UE refused. The UEs of a load test share a port,
// and docs/performance.md has what it costs to ask each of them.
type refusal struct {
	in    *Flow
	by    netip.AddrPort
	until time.Duration
}

// NoteRefusal says that the UE has refused a TCP connection to a port.
func (f *Flow) NoteRefusal(by netip.AddrPort) {
	f.refusal = refusal{f, by, f.Loop.Now() + refusalLasts}
}

// RefusedAnother reports whether a port has just refused TCP in another session. Within a session it is asked each time (RFC 3261 18.1.1).
func (f *Flow) RefusedAnother(by netip.AddrPort) bool {
	return f.refusal.by == by && f.refusal.in != f && f.Loop.Now() < f.refusal.until
}
