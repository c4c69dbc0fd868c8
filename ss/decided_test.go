package ss_test

import (
	"testing"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/ss"
)

// Every call differs from the one before it in what a condition asks about.
func TestEachCallIsJudgedByTheRowsThatApplyToIt(t *testing.T) {
	const priorityWithSubject = `
config: {ue: {preconditions: false}}
preamble: [C.2b]
steps:
  - include: C.21c
    except:
      - step: 2
        headers: |
          Priority: urgent  [if has Subject]
`
	r := serve(t, priorityWithSubject, "", ss.Service{Calls: 4, AssumeRegistered: true})
	p := r.phone(firstUE)
	for _, invite := range []*sip.Builder{p.invite(), p.invite().Add("Subject", "a"), p.invite(), p.invite().Add("Subject", "a").Add("Priority", "urgent")} {
		p.send(invite)
		p.hangUp(p.connect(invite))
	}
	r.want("pass", "fail 2:header.priority", "pass", "pass")
}

// The SS's own rows too: A.3.1 gives the 200 for a BYE no Contact, and that for an UPDATE one.
func TestDefaultResponsesDifferByTheirRequest(t *testing.T) {
	r := serve(t, "C.21c", "", ss.Service{Calls: 2, AssumeRegistered: true})
	p := r.phone(firstUE)
	for range 2 {
		ok := p.call()
		refreshed := p.ask(p.within(ok, sip.Update, 3).Add("Contact", p.contact()), 200)
		released := p.ask(p.within(ok, sip.Bye, 4), 200)
		if !refreshed.Has("Contact") || released.Has("Contact") {
			t.Errorf("want a Contact in the first alone:\n%s%s", refreshed, released)
		}
	}
	r.want("pass", "pass")
}
