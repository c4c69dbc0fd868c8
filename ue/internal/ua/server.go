package ua

import (
	"strconv"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/ue/internal/message"
)

// echoed are the fields that a response repeats (RFC 3261 8.2.6.2).
var echoed = []string{"Via", "From", "To", "Call-ID", "CSeq"}

// Server is a request of the peer with its server transaction.
type Server struct {
	Request *message.Message
	// Malformed is why the request deserves a 400, or nil.
	Malformed error

	agent *Agent
	tx    *transaction.Server
	back  transaction.Hop
}

// Back is the hop that leads to the sender, from the port that the request came to.
func (s *Server) Back() transaction.Hop { return s.back }

// Response starts a response. Outside a dialog it gets a tag of its own.
func (s *Server) Response(status int) *message.Message { return s.TaggedResponse(status, "") }

// TaggedResponse starts a response with the local tag of a dialog.
func (s *Server) TaggedResponse(status int, tag string) *message.Message {
	request := s.Request
	m := message.NewResponse(status, reasonPhrase(status)).Copy(request, echoed...)
	if status > 100 && request.To.Tag() == "" && request.Has("To") {
		if tag == "" {
			tag = s.agent.Token()
		}
		m.Set("To", request.Get("To")+";tag="+tag)
	}
	if request.Method != sip.CANCEL { // TS 24.229 5.1.2A.2
		m.Add("P-Access-Network-Info", s.agent.access)
	}
	return m.Add("Server", product)
}

// Respond sends a response.
func (s *Server) Respond(response *message.Message) { s.tx.Respond(forLayer(response)) }

// Reply sends a response that needs nothing but its status.
func (s *Server) Reply(status int) { s.Respond(s.Response(status)) }

// AskToRetry refuses a request that overlaps another (RFC 3261 14.2).
func (s *Server) AskToRetry() {
	const longest = 10 // seconds
	s.Respond(s.Response(500).Add("Retry-After", strconv.Itoa(s.agent.Random.IntN(longest+1))))
}

// Answered reports whether a final response has been sent.
func (s *Server) Answered() bool { return s.tx.Answered() }

// FindsInvite reports whether this CANCEL or PRACK matches any INVITE transaction.
func (s *Server) FindsInvite() bool { return s.tx.Invite != nil }

// RefersTo reports whether this CANCEL or PRACK matches that INVITE.
func (s *Server) RefersTo(invite *Server) bool { return s.tx.Invite == invite.tx }

// StopRetransmitting treats every response so far as acknowledged.
func (s *Server) StopRetransmitting() { s.tx.StopRetransmitting() }

// Close gives up the transaction without a response.
func (s *Server) Close() { s.tx.Close() }

// DescribePhone answers OPTIONS (RFC 3261 11.2).
func (s *Server) DescribePhone(link Link) {
	a := s.agent
	s.Respond(s.Response(200).Add("Contact", link.Contact()+a.FeatureTags()).
		Add("Allow", a.allow).Add("Accept", Accept).Add("Supported", Supported(a.UE.Preconditions, a.UE.SessionTimer)))
}
