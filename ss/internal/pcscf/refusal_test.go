package pcscf

import (
	"net/netip"
	"testing"

	"github.com/imsloop/imsloop/internal/sim/clock"
)

func TestAUEThatRefusedTCPIsAskedAgain(t *testing.T) {
	node, port := &Node{Loop: clock.NewVirtual(1)}, netip.MustParseAddrPort("192.0.2.1:5060")
	refuser, other := &Flow{Node: node}, &Flow{Node: node}
	refuser.NoteRefusal(port)
	if refuser.RefusedAnother(port) || !other.RefusedAnother(port) {
		t.Errorf("the refusal counts for its own session: %v; for another: %v", refuser.RefusedAnother(port), other.RefusedAnother(port))
	}
}
